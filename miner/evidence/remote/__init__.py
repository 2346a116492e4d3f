"""Evidence from a SPARQL endpoint: samples to search, and aggregates to count."""
