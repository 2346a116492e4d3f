"""Each check counts one thing over the whole table of triples, and yields anomalies."""
