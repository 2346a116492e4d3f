"""The one source of facts about classes. Any answer may be None, which means unknown."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from typing import NamedTuple

from miner.evidence.sufficiency import NEARLY_ALL, holds
from miner.graph.relation import Relation
from miner.model import expressions as ex
from miner.model.candidates import Counts, Statement
from miner.model.claims import Claim
from miner.model.hierarchy import Hierarchy
from miner.model.terms import Term
from miner.model.vocabulary import is_reserved


class Nodes(NamedTuple):
    """Some nodes, as numbers."""

    total: int
    by_class: Mapping[Term, int]


class Contrast(NamedTuple):
    """How a conditional claim fares, and how it would if one of its conditions did nothing."""

    trials: int
    misses: int
    expected_misses: float


class Facts(ABC):
    def __init__(
        self, hierarchy: Hierarchy, populated: Collection[Term], error_rate: float
    ) -> None:
        self.hierarchy = hierarchy  # as the ontology and the data state it
        self.populated = populated  # the classes that have instances
        self._slack = min(error_rate, 1 - NEARLY_ALL)
        self._wider: dict[Term, list[Term]] = {}
        self._twins: dict[Term, list[Term]] = {}

    @property
    @abstractmethod
    def total(self) -> int | None:
        """The number of nodes that have a class."""

    @abstractmethod
    def size(self, term: Term) -> int | None: ...

    @abstractmethod
    def overlaps(self, term: Term) -> Mapping[Term, int]:
        """The classes that are known to share instances with this one, and how many."""

    @abstractmethod
    def shared(self, first: Term, second: Term) -> int | None: ...

    @abstractmethod
    def count(self, statement: Statement) -> Counts | None: ...

    @abstractmethod
    def trials(self, claim: Claim) -> Nodes | None:
        """The nodes that put the claim to a test."""

    @abstractmethod
    def expected(self, claim: Claim) -> Nodes | None:
        """The nodes that the claim expects a class of: the values, or in a domain the subjects."""

    @abstractmethod
    def breaches(self, statement: Statement, claim: Claim) -> int | None:
        """The nodes that miss although they have a value of the claim's property."""

    def misses(self, statement: Statement) -> Nodes | None:
        return None

    def mark_of_misses(self, statement: Statement, claim: Claim) -> ex.Property | None:
        """Return a property that nearly all the misses have, and hardly any of the other trials."""
        return None

    @property
    def as_written(self) -> "Facts":
        """Without the values that inverses and subproperties imply, which no validator sees."""
        return self

    def pairs(self, property: ex.Property, subject: ex.Expression | None = None) -> Relation | None:
        """The property's triples, or those of the subject's members."""
        return None

    def links(self, restriction: ex.Restriction, subject: ex.Expression) -> Relation | None:
        """The triples of the subject's members whose values are those that the restriction asks."""
        return None

    def linked(self, restriction: ex.Restriction, subject: ex.Expression) -> Nodes | None:
        """The values of those triples."""
        return None

    def contrast(self, claim: Claim, condition: ex.Restriction) -> Contrast | None:
        """Against the nodes that lack only this condition, and have just the same classes."""
        return None

    def literals(self, claim: Claim) -> list[Term] | None:
        """A fair sample of the values that the claim is about, if they are mostly literals."""
        return None

    @abstractmethod
    def targeted_within(self, term: Term) -> Mapping[Term, bool] | None:
        """The classes in which a validator finds nearly all of this one, and whether all.

        None if it finds no instance, as of a class that only the ontology gives any.
        """

    def nearly_all(self, count: int, total: int) -> bool:
        return holds(count, total, self._slack)

    def covering(self, nodes: Nodes) -> list[Term]:
        """The classes that have nearly all of the nodes, smallest first."""
        least = nodes.total * (1 - self._slack) - 1
        found = [
            term
            for term, count in nodes.by_class.items()
            if count > least and self.nearly_all(count, nodes.total)
        ]
        return sorted(found, key=self._narrowest_first)

    def instances(self, term: Term) -> Nodes | None:
        return None if (size := self.size(term)) is None else Nodes(size, self.overlaps(term))

    def are_twins(self, first: Term, second: Term) -> bool:
        """Whether the two have nearly the same instances."""
        one, other = self.size(first), self.size(second)
        if not one or not other or not self.nearly_all(min(one, other), max(one, other)):
            return False
        return self.nearly_all(self.shared(first, second) or 0, max(one, other))

    def twins(self, term: Term) -> list[Term]:
        if term not in self._twins:
            others = (one for one in self._including(term) if one != term)
            self._twins[term] = [one for one in others if self.are_twins(term, one)]
        return self._twins[term]

    def wider(self, term: Term) -> list[Term]:
        """The classes above it, by statement or by their instances, but not its twins."""
        if term not in self._wider:
            below = self.hierarchy.descendants(term)
            above = self.hierarchy.ancestors(term).union(self._including(term)) - below
            size = self.size(term) or 0
            self._wider[term] = sorted(
                (
                    one
                    for one in above
                    if not is_reserved(one) and not self.are_twins(term, one)
                    if (self.size(one) is None or (self.size(one) or 0) >= max(size, 1))
                ),
                key=self._narrowest_first,
            )
        return self._wider[term]

    def is_below(self, lower: Term, upper: Term) -> bool:
        """Whether the ontology, or failing that the data, makes the first the more specific."""
        if upper in self.hierarchy.ancestors(lower) or lower in self.hierarchy.ancestors(upper):
            return self.hierarchy.is_strictly_below(lower, upper)
        size = self.size(lower) or 0
        is_nested = self.shared(lower, upper) == size and 0 < size < (self.size(upper) or 0)
        return is_nested or upper in self.wider(lower)

    def _including(self, term: Term) -> list[Term]:
        nodes = self.instances(term)
        return self.covering(nodes) if nodes and nodes.total else []

    def _narrowest_first(self, term: Term) -> tuple[float, int, Term]:
        size = self.size(term)
        return float("inf") if size is None else size, -len(self.hierarchy.ancestors(term)), term
