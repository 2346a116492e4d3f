"""Axioms to and from Manchester syntax."""
