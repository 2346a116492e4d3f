"""Inclusions between named classes or properties. Cycles are allowed."""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from miner.model.terms import Term
from miner.model.vocabulary import RDF, RDFS, is_reserved

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Typing:
    """How the data says what is an instance of what."""

    type_property: Term = RDF.type
    subclass_property: Term = RDFS.subClassOf
    asserted_only: bool = False


class Step(NamedTuple):
    """Along a predicate, or against it."""

    iri: Term
    inverse: bool = False

    def inverted(self) -> "Step":
        return Step(self.iri, not self.inverse)


Followed = Mapping[Term, tuple[Step, ...]]  # all the steps that are values of a property


class Hierarchy:
    def __init__(
        self, edges: Iterable[tuple[Term, Term]] = (), steps: Iterable[tuple[Step, Step]] = ()
    ) -> None:
        """Each edge is a child and its parent. `steps` are those of the properties that link the
        classes' instances, which counting follows in the same way."""
        self.steps = frozenset(steps)
        self.edges = frozenset(edge for edge in edges if edge[0] != edge[1])
        self._parents: dict[Term, list[Term]] = defaultdict(list)
        self._children: dict[Term, list[Term]] = defaultdict(list)
        for child, parent in self.edges:
            self._parents[child].append(parent)
            self._children[parent].append(child)
        for terms in (*self._parents.values(), *self._children.values()):
            terms.sort()
        self._ancestors: dict[Term, frozenset[Term]] = {}
        self._descendants: dict[Term, frozenset[Term]] = {}

    def __or__(self, other: "Hierarchy") -> "Hierarchy":
        for larger, smaller in ((self, other), (other, self)):
            if smaller.edges <= larger.edges and smaller.steps <= larger.steps:
                return larger
        return Hierarchy(self.edges | other.edges, self.steps | other.steps)

    def followed(self, used: Container[Term], typing: Typing) -> Followed:
        """For each property that some other used step implies: itself, and then all of those."""
        below: dict[Step, list[Step]] = defaultdict(list)
        for lower, upper in () if typing.asserted_only else self.steps:
            below[upper].append(lower)
            below[upper.inverted()].append(lower.inverted())
        found = {}
        for own in sorted(below):
            if not (own.inverse or is_reserved(own.iri) or own.iri == typing.type_property):
                others = (one for one in _reachable(own, below) - {own} if one.iri in used)
                if steps := sorted(one for one in others if one.iri != typing.type_property):
                    found[own.iri] = (own, *steps)
        return found

    def parents(self, term: Term) -> list[Term]:
        return self._parents.get(term, [])

    def children(self, term: Term) -> list[Term]:
        return self._children.get(term, [])

    def ancestors(self, term: Term) -> frozenset[Term]:
        """The term and everything above it."""
        if term not in self._ancestors:
            self._ancestors[term] = _reachable(term, self._parents)
        return self._ancestors[term]

    def descendants(self, term: Term) -> frozenset[Term]:
        """The term and everything below it."""
        if term not in self._descendants:
            self._descendants[term] = _reachable(term, self._children)
        return self._descendants[term]

    def is_strictly_below(self, lower: Term, upper: Term) -> bool:
        return upper in self.ancestors(lower) and lower not in self.ancestors(upper)


def steps_of(term: Term, inverse: bool, followed: Followed) -> tuple[Step, ...]:
    steps = followed.get(term) or (Step(term),)
    return tuple(one.inverted() for one in steps) if inverse else steps


def _reachable(start: T, steps: Mapping[T, list[T]]) -> frozenset[T]:
    seen, frontier = {start}, [start]
    while frontier:
        for term in steps.get(frontier.pop(), ()):
            if term not in seen:
                seen.add(term)
                frontier.append(term)
    return frozenset(seen)
