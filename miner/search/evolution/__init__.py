"""Grammatical evolution of axioms and shapes (Felin 2024, chapters 3 and 5)."""
