"""What follows from an ontology: a fast structural reasoner, and HermiT."""
