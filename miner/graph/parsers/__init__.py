"""The parser of each RDF syntax, and what they share."""
