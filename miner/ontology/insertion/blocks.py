"""Additions as trees of RDF descriptions, gathered by the subject that they are about."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from miner.model.terms import Term, Triple, is_blank
from miner.model.vocabulary import OWL, RDF, RDFS
from miner.ontology.insertion.additions import Addition, subject_of
from miner.syntax.owl.rdf_writer import ENTITY_TYPES
from miner.syntax.triple_index import TripleIndex
from miner.syntax.turtle import Collection, Resource, Value

T = TypeVar("T")

_LOGICAL = {RDF.type, RDFS.subClassOf, RDFS.subPropertyOf, RDFS.domain, RDFS.range} | {
    OWL[name]
    for name in ("equivalentClass", "equivalentProperty", "disjointWith", "inverseOf", "hasKey")
}


@dataclass
class Block:
    """All that is to be added about one subject."""

    subject: Term | None
    properties: list[tuple[Term, Value]] = field(default_factory=list)
    others: list[Resource] = field(default_factory=list)  # such as the annotations of its axioms

    def resources(self, with_own: bool) -> list[Resource]:
        """Return the other resources, after the subject's own if `with_own` and it has any."""
        if with_own and self.properties:
            return [Resource(self.properties, self.subject), *self.others]
        return list(self.others)


def blocks_of(additions: Iterable[Addition]) -> list[Block]:
    blocks: dict[Term | None, Block] = {}
    for addition in additions:
        subject = None if addition.stands_apart else subject_of(addition.call)
        block = blocks.setdefault(subject, Block(subject))
        resources = [addition.description] if addition.description else _trees(addition.triples())
        for resource in resources:
            if subject and resource.subject == subject:
                block.properties += resource.properties
            else:
                block.others.append(resource)
    for block in blocks.values():
        block.properties.sort(key=_types_first)
    return [block for block in blocks.values() if block.resources(with_own=True)]


def _types_first(pair: tuple[Term, Value]) -> bool:
    predicate, _ = pair
    return predicate != RDF.type


class Neighbours:
    """The file's last entity of each kind, after which a new one of that kind belongs."""

    def __init__(self, triples: Iterable[Triple], subjects: Iterable[Term]) -> None:
        declared = set(ENTITY_TYPES.values())
        kinds = {
            subject: kind
            for subject, predicate, kind in triples
            if predicate == RDF.type and kind in declared
        }
        self.last = {kinds[subject]: subject for subject in subjects if subject in kinds}

    def site(self, block: Block, sites: Mapping[Term, T]) -> T | None:
        """Return the place of the block's subject in the file, or else that of its neighbour."""
        if block.subject and block.subject in sites:
            return sites[block.subject]
        if not block.properties:
            return None
        _, kind = block.properties[0]  # its type, if it has one
        return sites[self.last[kind]] if isinstance(kind, str) and kind in self.last else None


def place_among(predicate: Term, existing: Sequence[Term]) -> int:
    """Return the index of the existing property after which a new one belongs."""
    for wanted in ({predicate}, {RDF.type} if predicate == RDF.type else _LOGICAL):
        if places := [place for place, other in enumerate(existing) if other in wanted]:
            return places[-1]
    return 0 if predicate == RDF.type else len(existing) - 1


def _trees(triples: list[Triple]) -> list[Resource]:
    """Return the triples as trees.

    A blank node is nested where it is used, unless it is used twice and needs its label.
    """
    index = TripleIndex(triples)
    uses = Counter(value for _, _, value in triples)

    def is_nested(term: Term) -> bool:
        return is_blank(term) and uses[term] == 1 and bool(index.about(term))

    def value_of(term: Term) -> Value:
        if not is_nested(term):
            return term
        members = index.members(term)
        return Collection(list(map(value_of, members))) if members else described(term, None)

    def described(term: Term, label: Term | None) -> Resource:
        about = index.about(term).items()
        return Resource(
            [(key, value_of(value)) for key, values in about for value in values], label
        )

    roots = [
        term for term in dict.fromkeys(subject for subject, _, _ in triples) if not is_nested(term)
    ]
    return [described(term, None if is_blank(term) and not uses[term] else term) for term in roots]
