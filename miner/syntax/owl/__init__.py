"""Whole ontologies in OWL's own syntaxes, and OWL to and from RDF triples."""
