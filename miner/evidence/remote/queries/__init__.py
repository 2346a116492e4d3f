"""The trials of axioms and shapes, written as SPARQL."""
