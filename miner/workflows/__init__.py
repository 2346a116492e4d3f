"""Whole jobs, as the window, the command line and the Python API run them."""
