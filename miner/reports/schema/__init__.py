"""The schema as classes with their properties: one description for the diagram and the page."""
