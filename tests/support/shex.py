"""Validating with rudof, which shares no code with us."""

import re

import pyrudof

from tests.support.graphs import ntriples


def failing_in_rudof(schema, triples):
    """The nodes that the schema's own shape map selects and that fail. Blank ones are all `_:`."""
    rudof = pyrudof.Rudof(pyrudof.RudofConfig())
    prefixes = "".join(re.findall(r"^PREFIX .*\n", schema, re.MULTILINE))
    rudof.read_data(prefixes + ntriples(triples), pyrudof.RDFFormat.Turtle)
    rudof.read_shex(schema)
    rudof.read_shapemap("\n".join(re.findall(r"^#map (.*)", schema, re.MULTILINE)))
    return {comparable(one.node) for one in rudof.validate_shex().violations}


def comparable(node):
    return "_:" if node.startswith("_:") else node.removeprefix("<").removesuffix(">")
