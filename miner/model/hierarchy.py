"""Inclusions between named classes or properties. Cycles are allowed."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from miner.model.terms import Term
from miner.model.vocabulary import RDF, RDFS


@dataclass(frozen=True, slots=True)
class Typing:
    """How the data says what is an instance of what."""

    type_property: Term = RDF.type
    subclass_property: Term = RDFS.subClassOf
    asserted_only: bool = False


class Hierarchy:
    def __init__(self, edges: Iterable[tuple[Term, Term]] = ()) -> None:
        """Each edge is a child and its parent."""
        self.edges = frozenset(edge for edge in edges if edge[0] != edge[1])
        self._parents: dict[Term, list[Term]] = defaultdict(list)
        self._children: dict[Term, list[Term]] = defaultdict(list)
        for child, parent in sorted(self.edges):
            self._parents[child].append(parent)
            self._children[parent].append(child)
        self._ancestors: dict[Term, frozenset[Term]] = {}
        self._descendants: dict[Term, frozenset[Term]] = {}

    def __or__(self, other: "Hierarchy") -> "Hierarchy":
        return Hierarchy(self.edges | other.edges)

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


def _reachable(start: Term, steps: Mapping[Term, list[Term]]) -> frozenset[Term]:
    seen, frontier = {start}, [start]
    while frontier:
        for term in steps.get(frontier.pop(), ()):
            if term not in seen:
                seen.add(term)
                frontier.append(term)
    return frozenset(seen)
