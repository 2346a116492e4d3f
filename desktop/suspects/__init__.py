"""The list of suspects in the Validate tab."""
