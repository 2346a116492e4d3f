"""What the rules may ask about the data. Any answer may be None, which means unknown."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping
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
    """Some nodes, as how many there are in all and in each class."""

    total: int
    by_class: Mapping[Term, int]


class Contrast(NamedTuple):
    """How a conditional claim fares, and how it would if one of its conditions did nothing."""

    trials: int
    misses: int
    expected_misses: float


class Facts(ABC):
    """Facts about classes and their instances, from an index or from a run's counts."""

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
    def size(self, term: Term) -> int | None:
        """Return the number of the class's instances."""

    @abstractmethod
    def overlaps(self, term: Term) -> Mapping[Term, int]:
        """Return the classes that are known to share instances with this one, and how many."""

    @abstractmethod
    def shared(self, first: Term, second: Term) -> int | None:
        """Return how many instances the two classes have in common."""

    @abstractmethod
    def count(self, statement: Statement) -> Counts | None: ...

    @abstractmethod
    def trials(self, claim: Claim) -> Nodes | None:
        """Return the nodes that put the claim to a test."""

    @abstractmethod
    def expected(self, claim: Claim) -> Nodes | None:
        """Return the nodes that the claim expects a class of: values, or in a domain subjects."""

    @abstractmethod
    def breaches(self, statement: Statement, claim: Claim) -> int | None:
        """Return how many nodes miss although they have a value of the claim's property."""

    def misses(self, statement: Statement) -> Nodes | None:
        """Return the nodes that do not confirm the statement."""
        return None

    def mark_of_misses(self, statement: Statement, claim: Claim) -> ex.Property | None:
        """Return a property that nearly all the misses have, and hardly any of the other trials."""
        return None

    @property
    def as_written(self) -> "Facts":
        """The facts as a validator sees them, without the values that the ontology implies."""
        return self

    def pairs(self, property: ex.Property, subject: ex.Expression | None = None) -> Relation | None:
        """Return the property's triples, or those of the subject's members."""
        return None

    def links(self, restriction: ex.Restriction, subject: ex.Expression) -> Relation | None:
        """Return the triples of the subject's members whose values the restriction asks for."""
        return None

    def linked(self, restriction: ex.Restriction, subject: ex.Expression) -> Nodes | None:
        """Return the values of the triples that `links` gives."""
        return None

    def contrast(self, claim: Claim, condition: ex.Expression) -> Contrast | None:
        """Compare the claim's subjects with nodes of the same classes that lack this condition."""
        return None

    def companions(self, subject: ex.Expression, restriction: ex.Restriction) -> Iterable[Term]:
        """Return the properties that pick out just the members that meet the restriction.

        A property may do so by being there at all, or by having a value of some class.
        """
        return ()

    def literals(self, claim: Claim) -> list[Term] | None:
        """Return a fair sample of the claim's values, if they are mostly literals."""
        return None

    @abstractmethod
    def targeted_within(self, term: Term) -> Mapping[Term, bool] | None:
        """Return the classes in which a validator finds nearly all of this one, and whether all.

        The answer is None if it finds no instance, as of a class that only the ontology gives any.
        """

    def nearly_all(self, count: int, total: int) -> bool:
        """Tell whether the count falls short of the total by no more than stray errors."""
        return holds(count, total, self._slack)

    def covering(self, nodes: Nodes) -> list[Term]:
        """Return the classes that have nearly all of the nodes, smallest first."""
        least = nodes.total * (1 - self._slack) - 1
        covering = [
            term
            for term, count in nodes.by_class.items()
            if count > least and self.nearly_all(count, nodes.total)
        ]
        return sorted(covering, key=self._narrowest_first)

    def instances(self, term: Term) -> Nodes | None:
        return None if (size := self.size(term)) is None else Nodes(size, self.overlaps(term))

    def are_twins(self, first: Term, second: Term) -> bool:
        """Tell whether the two classes are twins: whether they have nearly the same instances."""
        smaller, larger = sorted((self.size(first) or 0, self.size(second) or 0))
        if not smaller or not self.nearly_all(smaller, larger):
            return False
        return self.nearly_all(self.shared(first, second) or 0, larger)

    def twins(self, term: Term) -> list[Term]:
        if term not in self._twins:
            others = (other for other in self._including(term) if other != term)
            self._twins[term] = [other for other in others if self.are_twins(term, other)]
        return self._twins[term]

    def wider(self, term: Term) -> list[Term]:
        """Return the classes above it, by statement or by their instances, but not its twins."""
        if term not in self._wider:
            below = self.hierarchy.descendants(term)
            above = self.hierarchy.ancestors(term).union(self._including(term)) - below
            least_size = max(self.size(term) or 0, 1)
            wider = (
                upper
                for upper in above
                if not is_reserved(upper) and not self.are_twins(term, upper)
                if (size := self.size(upper)) is None or size >= least_size
            )
            self._wider[term] = sorted(wider, key=self._narrowest_first)
        return self._wider[term]

    def is_below(self, lower: Term, upper: Term) -> bool:
        """Tell whether the ontology, or failing that the data, makes the first more specific."""
        if upper in self.hierarchy.ancestors(lower) or lower in self.hierarchy.ancestors(upper):
            return self.hierarchy.is_strictly_below(lower, upper)
        size = self.size(lower) or 0
        is_nested = self.shared(lower, upper) == size and 0 < size < (self.size(upper) or 0)
        return is_nested or upper in self.wider(lower)

    def _including(self, term: Term) -> list[Term]:
        """Return the classes that have nearly all of this one's instances."""
        nodes = self.instances(term)
        return self.covering(nodes) if nodes and nodes.total else []

    def _narrowest_first(self, term: Term) -> tuple[float, int, Term]:
        size = self.size(term)
        return float("inf") if size is None else size, -len(self.hierarchy.ancestors(term)), term
