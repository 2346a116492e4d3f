"""The schema of a workspace, and the diagram, page and ShEx made from it."""
