"""Writing axioms and shapes into the ontology or into files of their own."""
