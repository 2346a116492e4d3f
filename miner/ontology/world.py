"""The outline of an ontology, as owlready2 holds it.

owlready2 downloads imports, runs the Python module that an annotation names, and refuses ill-typed
literals. So it is only ever given declarations and inclusions between names.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from io import BytesIO
from itertools import islice
from typing import Any, NamedTuple

from miner.jobs import Job
from miner.model.terms import Term, Triple, address_of, is_iri
from miner.model.vocabulary import OWL, RDF, RDFS, is_reserved

_BASE = "urn:axiomine:ontology#"
_BATCH_SIZE = 10_000  # loading one cannot be stopped


class Outline(NamedTuple):
    typed: dict[Term, set[Term]]  # the named things of each built-in type, such as owl:Class
    subclass_edges: frozenset[tuple[Term, Term]]


def outline_of(triples: Iterable[Triple], job: Job) -> Outline:
    import owlready2

    lines = (f"{s} {p} {o} .\n" for s, p, o in job.stoppable(triples) if _is_outline(s, p, o))
    world = owlready2.World()
    try:
        # `load` would also build a Python class for each property, which fails on punning.
        store = world.get_ontology(_BASE).graph
        while batch := "".join(islice(lines, _BATCH_SIZE)):
            store.parse(BytesIO(batch.encode()), "ntriples", False, _BASE)
        typed = defaultdict(set)
        for entity, kind in job.stoppable(_pairs(world, RDF.type)):
            typed[kind].add(entity)
        return Outline(typed, frozenset(job.stoppable(_pairs(world, RDFS.subClassOf))))
    finally:
        world.close()


def _is_outline(subject: Term, predicate: Term, value: Term) -> bool:
    declares = predicate == RDF.type and is_reserved(value) and value != OWL.Ontology
    return (declares or predicate == RDFS.subClassOf) and is_iri(subject) and is_iri(value)


def _pairs(world: Any, predicate: Term) -> Iterator[tuple[Term, Term]]:
    # Read from the quadstore: as Python classes, a cycle of subclasses loses an edge.
    name = world._unabbreviate
    for subject, _, value in world.get_triples(p=world._abbreviate(address_of(predicate))):
        yield f"<{name(subject)}>", f"<{name(value)}>"
