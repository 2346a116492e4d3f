"""The review of axioms."""
