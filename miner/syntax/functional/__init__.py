"""Axioms to and from OWL 2 functional syntax, and the calls that it is made of."""
