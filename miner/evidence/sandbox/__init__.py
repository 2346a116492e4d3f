"""Running the SPARQL that a user wrote, in shapes or in grammars, on indexed data."""
