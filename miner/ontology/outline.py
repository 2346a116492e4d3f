"""Choosing which of a file's triples are needed to open it, and which only to browse it.

The first are its outline: declarations, axioms, facts, shapes, labels, and the few other
annotations that review reads.
"""

from array import array
from collections.abc import Iterable, Sequence
from itertools import chain, count
from typing import Final

from miner.model.terms import Term, Triple, is_iri
from miner.model.vocabulary import OWL, RDF, SH
from miner.ontology.annotations import BUILT_IN_ANNOTATIONS, LABELS, READ_BY_REVIEW, may_annotate

_ABOUT_STATEMENTS = (OWL.Axiom, OWL.Annotation)
_SUBJECT: Final = 0
_PREDICATE: Final = 1
_VALUE: Final = 2


def outline_and_stored(triples: Sequence[Triple]) -> tuple[list[Triple], list[Triple]]:
    """Return the outline, and the triples for the quadstore.

    The quadstore has the outline, and the annotations of named things other than labels.
    Annotations of axioms, which are half of a file like the Gene Ontology, are in neither.
    The outline has the triples with a literal last.
    """
    # Triples are indexed and not unpacked, so that both lists share them instead of copying them.
    typing = RDF.type
    typings = [triple for triple in triples if triple[_PREDICATE] == typing]
    reified = {node for node, _, kind in typings if kind in _ABOUT_STATEMENTS and node[0] == "_"}
    annotating = _mere_annotation_properties(typings)
    stored = list(dict.fromkeys([triple for triple in triples if triple[_SUBJECT] not in reified]))
    outline = [
        triple
        for triple in stored
        if triple[_PREDICATE] not in annotating or not is_iri(triple[_SUBJECT])
    ]
    outline.sort(key=lambda triple: triple[_VALUE][0] == '"')
    return outline, stored


def packed(triples: Sequence[Triple]) -> bytes:
    """Return the triples as bytes that are several times as quick to read as the quadstore.

    They hold a count, the number of each term in turn, and then the distinct terms, one to a line.
    No term has a line break.
    """
    terms = list(chain.from_iterable(triples))
    numbers = dict(zip(dict.fromkeys(terms), count(), strict=False))
    places = array("I", [len(terms), *map(numbers.__getitem__, terms)])
    return places.tobytes() + "\n".join(numbers).encode()


def unpacked(content: bytes) -> list[Triple]:
    """Return the triples that `packed` was given."""
    size = array("I").itemsize
    (term_count,) = array("I", content[:size])
    end = size * (term_count + 1)
    terms = map(content[end:].decode().split("\n").__getitem__, array("I", content[size:end]))
    return list(zip(terms, terms, terms, strict=True))


def _mere_annotation_properties(typings: Iterable[Triple]) -> set[Term]:
    """Return the annotation properties that only the browser shows."""
    annotating, logical = set(BUILT_IN_ANNOTATIONS), {*LABELS, *READ_BY_REVIEW}
    kinds = {
        OWL.AnnotationProperty: annotating,
        OWL.ObjectProperty: logical,
        OWL.DatatypeProperty: logical,
    }
    for name, _, kind in typings:
        if kind in kinds:
            kinds[kind].add(name)
    return {name for name in annotating - logical if may_annotate(name) and name not in SH}
