"""The class tree, and what the ontology says of the selected class."""
