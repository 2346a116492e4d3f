"""SHACL on the index."""
