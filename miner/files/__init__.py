"""Bytes on disk: archives, encodings, limits and safe replacement."""
