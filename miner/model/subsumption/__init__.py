"""What follows from the structure of values alone. Nothing follows from an unknown kind."""
