"""Browsing the ontology and the data: the trees, the search and the page of an entity."""
