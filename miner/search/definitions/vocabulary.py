"""The terms that a definition may use."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from miner.evidence.extract import is_ignored
from miner.evidence.typed_graph import TypedGraph
from miner.graph.nodesets import intersect
from miner.model import expressions as ex
from miner.model.terms import Term
from miner.model.vocabulary import is_reserved
from miner.search.definitions.settings import DefinitionSettings

_SHARED_BY_SYNONYMS = 0.95


class Allowed(NamedTuple):
    """What OWL 2 DL and the ontology allow."""

    properties: Sequence[ex.Property]
    uncountable: frozenset[Term] = frozenset()  # no cardinality may be put on these


class Vocabulary(NamedTuple):
    """The classes and properties that one search may use."""

    classes: frozenset[Term]
    properties: Sequence[ex.Property]  # with the inverses
    uncountable: frozenset[Term]


def vocabulary_for(typed: TypedGraph, settings: DefinitionSettings, allowed: Allowed) -> Vocabulary:
    """Return the allowed terms, without the ignored ones and those that beg the question."""
    # A subclass would beg the question too: its instances are members because it says so.
    circular = set(typed.hierarchy.descendants(settings.defined))
    circular.update(_with_the_same_instances(typed, settings.defined))
    classes = frozenset(term for term in typed.classes if not is_reserved(term)) - circular
    properties = [
        property
        for property in allowed.properties
        if property.iri not in (typed.typing.type_property, typed.typing.subclass_property)
        if not is_ignored(property.iri, settings.ignored)
        if property.iri not in typed.implications.unfinished
    ]
    return Vocabulary(classes, [*properties, *_inverses(typed, properties)], allowed.uncountable)


def _with_the_same_instances(typed: TypedGraph, term: Term) -> Iterator[Term]:
    """Yield the classes that have nearly the same instances, and so are only other names."""
    members = typed.instances(term)
    for number in typed.types.starting_in(members).range.tolist():
        others = typed.instances(typed.classes[number])
        shared = len(intersect(members, others))
        # A wider class is the one to narrow down, if only by a little.
        is_wider = shared == len(members) < len(others)
        if not is_wider and shared >= _SHARED_BY_SYNONYMS * max(len(members), len(others)):
            yield typed.classes[number]


def _inverses(typed: TypedGraph, properties: Sequence[ex.Property]) -> Iterator[ex.Property]:
    """Yield the inverse of each object property, unless the data has a name for that inverse."""
    relations = {
        property: typed.implied.relation(property.iri)
        for property in properties
        if isinstance(property, ex.ObjectProperty)
    }
    for property, relation in relations.items():
        alike = (other for other in relations.values() if len(other) == len(relation))
        if not any(relation.inverse.among(other).all() for other in alike):
            yield property.inverted()
