"""Editing the ontology: removing, replacing, and the small edits of a term."""
