"""Guided search, which builds phenotypes around witnesses from the data."""
