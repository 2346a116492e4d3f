"""Finding the nodes that are surprising among their peers, and saying why."""
