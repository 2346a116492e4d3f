"""Checking the data: validating it with shapes, and listing its suspects."""
