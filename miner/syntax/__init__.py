"""The model's values to and from text and RDF."""
