"""An ontology in owlready2, which only ever sees N-Triples that were cleaned here."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import Any, NamedTuple

from miner.model.terms import Term, Triple, address_of, datatype_of, is_literal, lexical_form
from miner.model.vocabulary import OWL, RDF, RDFS, Namespace, is_reserved

# Its own annotations make owlready2 import Python modules, and owl:imports makes it download.
_OWLREADY = Namespace("http://www.lesfleursdunormal.fr/static/_downloads/owlready_ontology.owl#")
_BASE = "urn:axiomine:ontology#"


class Outline(NamedTuple):
    typed: dict[Term, set[Term]]  # the named things of each built-in type, such as owl:Class
    subclass_edges: frozenset[tuple[Term, Term]]


@contextmanager
def private_world(triples: Iterable[Triple]) -> Iterator[Any]:
    """An `owlready2.World` that only the calling thread may use, and that is never saved over a
    user's file. Imports, ontology headers and numbers that are not numbers are left out."""
    import owlready2

    lines = "".join([f"{s} {p} {o} .\n" for s, p, o in triples if _is_harmless(p, o)])
    world = owlready2.World()
    try:
        ontology = world.get_ontology(_BASE)
        # `load` would also build a Python class for each property, which fails on punning.
        ontology.graph.parse(BytesIO(lines.encode()), format="ntriples", default_base=_BASE)
        yield world
    finally:
        world.close()


def outline_of(triples: Iterable[Triple]) -> Outline:
    """The declared entities and the named hierarchy, as owlready2 holds them."""
    wanted = (
        (subject, predicate, value)
        for subject, predicate, value in triples
        if predicate == RDFS.subClassOf or (predicate == RDF.type and is_reserved(value))
    )
    with private_world(wanted) as world:
        typed = defaultdict(set)
        for entity, kind in _named_pairs(world, RDF.type):
            typed[kind].add(entity)
        return Outline(typed, frozenset(_named_pairs(world, RDFS.subClassOf)))


def _named_pairs(world: Any, predicate: Term) -> Iterator[tuple[Term, Term]]:
    # Read from the quadstore: as Python classes, a cycle of subclasses loses an edge.
    name = world._unabbreviate
    for subject, _, value in world.get_triples(p=world._abbreviate(address_of(predicate))):
        if isinstance(value, int) and subject > 0 and value > 0:  # not a literal or a blank node
            yield f"<{name(subject)}>", f"<{name(value)}>"


def _is_harmless(predicate: Term, value: Term) -> bool:
    if predicate == OWL.imports or predicate in _OWLREADY or value == OWL.Ontology:
        return False
    return not is_literal(value) or _is_loadable(value)


def _is_loadable(value: Term) -> bool:
    from owlready2.driver import FLOAT_DATATYPES, INT_DATATYPES

    datatype = address_of(datatype_of(value))
    if datatype in INT_DATATYPES or datatype in FLOAT_DATATYPES:
        try:
            number = (int if datatype in INT_DATATYPES else float)(lexical_form(value))
        except ValueError:
            return False
        return "\\" not in value and (isinstance(number, float) or abs(number) < 2**63)
    return True
