"""The client of a SPARQL endpoint, which never takes a cut reply for a whole one."""
