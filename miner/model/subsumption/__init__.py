"""What follows from the structure of values alone. For a kind that it does not know: nothing."""
