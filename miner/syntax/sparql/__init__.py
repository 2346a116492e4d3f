"""Writing SPARQL queries."""
