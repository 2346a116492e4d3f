"""The list of suspects as a table, a page and a file of repairs."""
