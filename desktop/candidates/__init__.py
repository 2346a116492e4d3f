"""The table that every method fills."""
