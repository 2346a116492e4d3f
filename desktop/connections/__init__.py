"""Choosing a SPARQL endpoint."""
