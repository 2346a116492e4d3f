"""What holds in the data, but on evidence too weak to recommend it."""
