"""Counting on the index or on a server, and the scores of those counts."""
