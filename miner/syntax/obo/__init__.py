"""The OBO flat file format, read as the triples of its mapping to OWL."""
