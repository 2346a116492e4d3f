"""The review of shapes."""
