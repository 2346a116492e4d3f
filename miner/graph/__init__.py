"""The integer index, the readers that fill it, and the endpoint client."""
