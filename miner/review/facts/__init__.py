"""What review knows of the data, beyond the counts of the candidate in hand."""
