"""Axioms and shapes as English sentences."""
