"""Manchester syntax, for single axioms and whole ontologies."""
