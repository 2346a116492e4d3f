"""The schema as a picture, in the place of the table."""
