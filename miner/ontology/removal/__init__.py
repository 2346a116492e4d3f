"""Taking statements out of the text of an ontology: which triples go, and where they stand."""
