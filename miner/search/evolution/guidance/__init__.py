"""Guided search, which builds phenotypes around examples from the data."""
