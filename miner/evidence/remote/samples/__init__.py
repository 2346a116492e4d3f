"""Samples of an endpoint, fetched into an index."""
