"""One readable shapes graph from the shapes of many candidates."""
