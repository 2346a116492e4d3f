"""What a run leaves behind: run files, shapes graphs, tables and reports."""
