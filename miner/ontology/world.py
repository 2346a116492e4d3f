"""An ontology's declarations and named hierarchy, as owlready2 holds them.

owlready2 downloads imports, runs the Python module that an annotation names, and refuses ill-typed
literals. So it is only ever given declarations and inclusions between names.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from io import BytesIO
from itertools import islice
from typing import NamedTuple

from miner.jobs import Job
from miner.model.terms import Term, Triple, is_iri
from miner.model.vocabulary import OWL, RDF, RDFS, is_reserved

_BASE = "urn:axiomine:ontology#"
_TRIPLE = re.compile(r"(<[^>]*>) (<[^>]*>) (<[^>]*>)")
_BATCH_SIZE = 10_000  # loading one cannot be stopped


class NamedSchema(NamedTuple):
    typed: dict[Term, set[Term]]  # the named things of each built-in type, such as owl:Class
    subclass_edges: frozenset[tuple[Term, Term]]


def named_schema(triples: Iterable[Triple], job: Job) -> NamedSchema:
    import owlready2

    lines = (f"{s} {p} {o} .\n" for s, p, o in job.stoppable(triples) if _is_named_schema(s, p, o))
    world = owlready2.World()
    try:
        # `load` would also build a Python class for each property, which fails on punning.
        store = world.get_ontology(_BASE).graph
        while batch := "".join(islice(lines, _BATCH_SIZE)):
            store.parse(BytesIO(batch.encode()), "ntriples", False, _BASE)
        # Read back as triples: as Python classes, a cycle of subclasses loses an edge.
        world.save(stored := BytesIO(), "ntriples")
    finally:
        world.close()
    typed, edges = defaultdict(set), set()
    for subject, predicate, value in job.stoppable(_TRIPLE.findall(stored.getvalue().decode())):
        if predicate == RDF.type:
            typed[value].add(subject)
        else:
            edges.add((subject, value))
    return NamedSchema(typed, frozenset(edges))


def _is_named_schema(subject: Term, predicate: Term, value: Term) -> bool:
    declares = predicate == RDF.type and is_reserved(value) and value != OWL.Ontology
    return (declares or predicate == RDFS.subClassOf) and is_iri(subject) and is_iri(value)
