"""The user's ontology: opening it, reasoning over it, adding to its file."""
