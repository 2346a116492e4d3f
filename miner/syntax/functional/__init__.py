"""OWL 2 functional syntax, for single axioms and whole ontologies."""
