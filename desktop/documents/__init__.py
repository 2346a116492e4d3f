"""Opening, saving and exporting: the steps between a command and a workflow."""
