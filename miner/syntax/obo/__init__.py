"""The OBO flat file format, read as the triples of its mapping to OWL.

py-horned-owl reads every qualified relationship as `some`, drops `owl-axioms`, and takes several
times the time and memory.
"""
