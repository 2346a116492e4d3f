"""Which of a file's triples are needed to open it, and which only to browse it."""

from array import array
from collections.abc import Iterable, Sequence
from itertools import chain, count

from miner.model.terms import Term, Triple
from miner.model.vocabulary import OWL, RDF, SH
from miner.ontology.annotations import BUILT_IN_ANNOTATIONS, LABELS, may_annotate

_ABOUT_STATEMENTS = (OWL.Axiom, OWL.Annotation)


def outline_and_stored(triples: Sequence[Triple]) -> tuple[list[Triple], list[Triple]]:
    """The quadstore has the outline, and the annotations of named things other than labels.

    Annotations of axioms, which are half of a file like the Gene Ontology, are in neither.
    The outline has the triples with a literal last.
    """
    typing = RDF.type
    typings = [triple for triple in triples if triple[1] == typing]
    reified = {node for node, _, kind in typings if kind in _ABOUT_STATEMENTS and node[0] == "_"}
    remarking = _remarking(typings)
    stored = list(dict.fromkeys([one for one in triples if one[0] not in reified]))
    outline = [one for one in stored if one[1] not in remarking or one[0][0] != "<"]
    outline.sort(key=lambda one: one[2][0] == '"')
    return outline, stored


def packed(triples: Sequence[Triple]) -> bytes:
    """Several times as quick to read back as the quadstore is. No term has a line break."""
    terms = list(chain.from_iterable(triples))
    numbers = dict(zip(dict.fromkeys(terms), count(), strict=False))
    places = array("I", [len(terms), *map(numbers.__getitem__, terms)])
    return places.tobytes() + "\n".join(numbers).encode()


def unpacked(content: bytes) -> list[Triple]:
    size = array("I").itemsize
    end = size * (array("I", content[:size])[0] + 1)
    terms = map(content[end:].decode().split("\n").__getitem__, array("I", content[size:end]))
    return list(zip(terms, terms, terms, strict=True))


def _remarking(typings: Iterable[Triple]) -> set[Term]:
    annotating, logical = set(BUILT_IN_ANNOTATIONS), set(LABELS)
    kinds = {
        OWL.AnnotationProperty: annotating,
        OWL.ObjectProperty: logical,
        OWL.DatatypeProperty: logical,
    }
    for name, _, kind in typings:
        if kind in kinds:
            kinds[kind].add(name)
    return {name for name in annotating - logical if may_annotate(name) and name not in SH}
