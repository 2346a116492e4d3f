"""Checking the data: against the ontology, with shapes, and listing its suspects."""
