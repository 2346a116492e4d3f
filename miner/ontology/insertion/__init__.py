"""Adding axioms to the text of an ontology by insertion only: one module for each syntax."""
