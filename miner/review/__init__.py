"""Status, redundancy and ranking of candidates."""
