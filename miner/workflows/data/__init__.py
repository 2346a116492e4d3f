"""Choosing the data: files, endpoints, saved connections and their secrets."""
