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
    """A move along a predicate, or against it."""

    iri: Term
    inverse: bool = False

    def inverted(self) -> "Step":
        return Step(self.iri, not self.inverse)


class Chain(NamedTuple):
    """Steps that, taken one after another, imply the result. Transitivity is such a chain."""

    steps: tuple[Step, ...]
    result: Step

    @property
    def is_transitivity(self) -> bool:
        return self.steps == (self.result, self.result)


Followed = Mapping[Term, tuple[Step, ...]]  # all the steps that are values of a property


class Hierarchy:
    """The inclusions between classes, and those between properties, that counting follows."""

    def __init__(
        self,
        edges: Iterable[tuple[Term, Term]] = (),
        steps: Iterable[tuple[Step, Step]] = (),
        chains: Iterable[Chain] = (),
    ) -> None:
        """Take each edge as a class and its parent, and each pair of steps likewise."""
        self.steps = frozenset(steps)
        self.chains = frozenset(chains)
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
            if larger.includes(smaller):
                return larger
        return Hierarchy(
            self.edges | other.edges, self.steps | other.steps, self.chains | other.chains
        )

    def includes(self, other: "Hierarchy") -> bool:
        """Tell whether this states all that the other does."""
        return (
            other.edges <= self.edges and other.steps <= self.steps and other.chains <= self.chains
        )

    def followed(self, used: Container[Term], typing: Typing) -> Followed:
        """Return each property that another used step implies, with itself and all those steps."""
        if typing.asserted_only:
            return {}
        below: dict[Step, list[Step]] = defaultdict(list)
        for lower, upper in self.steps:
            below[upper].append(lower)
            below[upper.inverted()].append(lower.inverted())
        followed = {}
        for upper in sorted(below):
            if upper.inverse or is_reserved(upper.iri) or upper.iri == typing.type_property:
                continue
            others = (step for step in _reachable(upper, below) - {upper} if step.iri in used)
            if steps := sorted(step for step in others if step.iri != typing.type_property):
                followed[upper.iri] = (upper, *steps)
        return followed

    def parents(self, term: Term) -> list[Term]:
        return self._parents.get(term, [])

    def children(self, term: Term) -> list[Term]:
        return self._children.get(term, [])

    def ancestors(self, term: Term) -> frozenset[Term]:
        """Return the term and everything above it."""
        if term not in self._ancestors:
            self._ancestors[term] = _reachable(term, self._parents)
        return self._ancestors[term]

    def descendants(self, term: Term) -> frozenset[Term]:
        """Return the term and everything below it."""
        if term not in self._descendants:
            self._descendants[term] = _reachable(term, self._children)
        return self._descendants[term]

    def is_strictly_below(self, lower: Term, upper: Term) -> bool:
        return upper in self.ancestors(lower) and lower not in self.ancestors(upper)


def steps_of(term: Term, inverse: bool, followed: Followed) -> tuple[Step, ...]:
    """Return all the steps that give values of a property, or of its inverse."""
    steps = followed.get(term) or (Step(term),)
    return tuple(step.inverted() for step in steps) if inverse else steps


def _reachable(start: T, steps: Mapping[T, list[T]]) -> frozenset[T]:
    seen, frontier = {start}, [start]
    while frontier:
        for term in steps.get(frontier.pop(), ()):
            if term not in seen:
                seen.add(term)
                frontier.append(term)
    return frozenset(seen)
