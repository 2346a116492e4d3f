"""The evidence for the selected candidate."""
