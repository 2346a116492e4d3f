"""Which of a file's triples are needed to open it, and which only to browse it."""

from collections.abc import Iterable, Sequence

from miner.model.terms import Term, Triple
from miner.model.vocabulary import OWL, RDF, SH
from miner.ontology.annotations import BUILT_IN_ANNOTATIONS, LABELS, may_annotate

_ABOUT_STATEMENTS = (OWL.Axiom, OWL.Annotation)


def outline_and_remarks(triples: Sequence[Triple]) -> tuple[list[Triple], list[Triple]]:
    """The remarks are the annotations of named things, other than labels.

    Annotations of axioms, which are half of a file like the Gene Ontology, are in neither.
    The outline has the order in which the quadstore gives it back.
    """
    typings = [triple for triple in triples if triple[1] == RDF.type]
    reified = {node for node, _, kind in typings if kind in _ABOUT_STATEMENTS and node[0] == "_"}
    remarking = _remarking(typings)
    links: dict[Triple, None] = {}
    texts: dict[Triple, None] = {}
    remarks = []
    for triple in triples:
        subject, predicate, value = triple
        if subject in reified:
            continue
        if predicate in remarking and subject[0] == "<":
            remarks.append(triple)
        else:
            (texts if value[0] == '"' else links)[triple] = None
    return [*links, *texts], remarks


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
