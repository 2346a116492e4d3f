"""The shapes that an ontology holds."""

from collections.abc import Iterable

from miner.model.shapes import Shape
from miner.model.terms import Triple
from miner.model.vocabulary import SH
from miner.syntax.shacl.reader import read_shapes


def shapes_among(triples: Iterable[Triple]) -> list[Shape]:
    """`triples` is gone through twice. An ill-formed shape is left to validation to report."""
    if not any(predicate in SH for _, predicate, _ in triples):
        return []
    return read_shapes(triples).shapes
