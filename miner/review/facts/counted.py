"""The facts that a run's own counts give away. They serve where no index is at hand."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Basis, Candidate, Counts, Statement
from miner.model.claims import (
    Claim,
    Claims,
    disjoint_pair,
    expected_of,
    is_domain,
    is_of_values,
    owner_of,
    upper_bound,
)
from miner.model.hierarchy import Hierarchy
from miner.model.terms import Term
from miner.review.facts.facts import Facts, Nodes

_Key = tuple[ex.Expression | None, Term, bool]


class CountedFacts(Facts):
    """Facts pieced together from the counts of candidates. Whatever they do not show is unknown."""

    def __init__(
        self,
        candidates: Iterable[Candidate],
        claims: Claims,
        hierarchy: Hierarchy,
        populated: Collection[Term],
        error_rate: float,
    ) -> None:
        super().__init__(hierarchy, populated, error_rate)
        self._counts = {
            candidate.statement: candidate.counts
            for candidate in candidates
            if candidate.counts.known
        }
        self._sizes: dict[Term, int] = {}
        self._overlaps: dict[Term, dict[Term, int]] = defaultdict(dict)
        self._within: dict[Term, set[Term]] = defaultdict(set)  # also as samples show it
        self._holders: dict[_Key, int] = {}
        self._domains: dict[ex.Property, dict[Term, int]] = defaultdict(dict)
        self._ranges: dict[ex.Property, dict[Term, int]] = defaultdict(dict)
        for statement, counts in self._counts.items():
            first, *others = claims.of(statement)
            if not others:
                self._learn(statement, first, counts)

    @cached_property
    def total(self) -> int | None:
        """A lower bound on the typed nodes: those of the topmost classes, or of a disjoint pair."""
        tops = (term for term in self._sizes if min([term, *self.twins(term)]) == term)
        apart = sum(self._sizes[term] for term in tops if not self.wider(term))
        exact = (counts for counts in self._counts.values() if counts.basis == Basis.EXACT)
        of_pairs = (counts.reference for counts in exact if counts.smaller_side is not None)
        return max([apart, *of_pairs]) or None

    def size(self, term: Term) -> int | None:
        return self._sizes.get(term)

    def overlaps(self, term: Term) -> Mapping[Term, int]:
        size = self._sizes.get(term)
        stated = {} if size is None else dict.fromkeys(self.hierarchy.ancestors(term), size)
        return stated | {other: count for other, count in self._overlaps[term].items() if count}

    def shared(self, first: Term, second: Term) -> int | None:
        return self._overlaps[first].get(second, self.overlaps(first).get(second))

    def count(self, statement: Statement) -> Counts | None:
        return self._counts.get(statement)

    def trials(self, claim: Claim) -> Nodes | None:
        if claim.property and (claim.subject is None or is_of_values(claim)):
            if (holders := self._holders.get(_key(claim))) is None:
                return None
            if claim.subject is None:
                classes = self._ranges if claim.property.inverse else self._domains
                by_class = classes[ex.ObjectProperty(claim.property.iri)].items()
                return Nodes(holders, {term: min(count, holders) for term, count in by_class})
            return Nodes(holders, {})
        return self.instances(owner) if (owner := owner_of(claim)) else None

    def expected(self, claim: Claim) -> Nodes | None:
        """Return the subjects of a domain or a range. In a range they stand in for their values."""
        if claim.subject or not claim.property or (trials := self.trials(claim)) is None:
            return None
        ranges = self._ranges[ex.ObjectProperty(claim.property.iri)]
        return trials if is_domain(claim) else Nodes(trials.total, ranges)

    def breaches(self, statement: Statement, claim: Claim) -> int | None:
        counts = self._counts[statement]
        if not counts.misses or claim.subject is None or upper_bound(claim) is not None:
            return counts.misses
        holders = self._holders.get(_key(claim), 0) if claim.property else 0
        return holders - counts.confirmations if holders > counts.confirmations else None

    def targeted_within(self, term: Term) -> Mapping[Term, bool]:
        size, shared = self.size(term), self.overlaps(term)
        counted = {
            upper: size is not None and shared.get(upper) == size for upper in self._including(term)
        }
        return counted | dict.fromkeys(self.hierarchy.ancestors(term), True)

    def are_twins(self, first: Term, second: Term) -> bool:
        is_mutual = second in self._within[first] and first in self._within[second]
        return is_mutual or super().are_twins(first, second)

    def _including(self, term: Term) -> list[Term]:
        return sorted(self._within[term].union(super()._including(term)))

    def _learn(self, statement: Statement, claim: Claim, counts: Counts) -> None:
        """Note what the counts of a statement with one claim show."""
        self._learn_of_classes(statement, claim, counts)
        if claim.property:
            self._learn_of_the_property(statement, claim, counts)

    def _learn_of_classes(self, statement: Statement, claim: Claim, counts: Counts) -> None:
        owner, is_exact = owner_of(claim), counts.basis == Basis.EXACT
        is_met = counts.reference and self.nearly_all(counts.confirmations, counts.reference)
        if owner and is_met and isinstance(claim.test, ex.Class):
            self._within[owner].add(claim.test.iri)
        if not is_exact:
            return
        if owner and _tries_every_instance(claim):
            self._sizes[owner] = counts.reference
            if isinstance(claim.test, ex.Class):
                self._note_overlap(owner, claim.test.iri, counts.confirmations)
        elif isinstance(statement, ax.Axiom) and (pair := disjoint_pair(statement, claim)):
            self._note_overlap(*pair, counts.exceptions)

    def _learn_of_the_property(self, statement: Statement, claim: Claim, counts: Counts) -> None:
        assert claim.property
        is_property_axiom = isinstance(statement, ax.Axiom) and claim.subject is None
        holders = 0
        if _tries_every_instance(claim):
            holders = counts.confirmations
        elif claim.test and (is_property_axiom or (claim.subject and _bounds_a_shape(claim))):
            holders = counts.reference
        if holders:
            self._holders[_key(claim)] = max(self._holders.get(_key(claim), 0), holders)
        if is_property_axiom and isinstance(wanted := expected_of(claim), ex.Class):
            classes = self._domains if is_domain(claim) else self._ranges
            classes[ex.ObjectProperty(claim.property.iri)][wanted.iri] = counts.confirmations

    def _note_overlap(self, first: Term, second: Term, count: int) -> None:
        self._overlaps[first][second] = self._overlaps[second][first] = count


def _key(claim: Claim) -> _Key:
    assert claim.property
    return claim.subject, claim.property.iri, claim.property.inverse


def _tries_every_instance(claim: Claim) -> bool:
    return bool(owner_of(claim) and claim.test and not is_of_values(claim))


def _bounds_a_shape(claim: Claim) -> bool:
    """Tell whether it is an sh:maxCount, which has one trial for each node with a value."""
    return claim.constraint is not None and upper_bound(claim) is not None
