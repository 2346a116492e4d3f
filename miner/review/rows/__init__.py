"""One fact, one row: the candidates that the user decides on together."""
