"""Shapes to and from RDF, from axioms, and in short for reading."""
