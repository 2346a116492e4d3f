"""Frozen values: terms, class expressions, axioms, shapes and candidates."""
