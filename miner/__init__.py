"""Mine OWL axioms and SHACL shapes from RDF data."""
