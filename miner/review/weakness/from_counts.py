"""Absence and breadth for data on a server, judged by what the other candidates have counted."""

from collections import defaultdict
from collections.abc import Iterable

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Basis, Candidate, Counts, Statement
from miner.model.hierarchy import Hierarchy
from miner.model.terms import Term
from miner.model.vocabulary import is_reserved
from miner.review.confidence import holds
from miner.review.reasons import Hidden, Objection, Wording, weak
from miner.review.weakness import chance
from miner.review.weakness.absence import CLEARLY_EXPECTED, by_chance, disjointness_objection
from miner.review.weakness.breadth import FEWEST_OF_A_WIDER_CLASS, NEARLY_EVERYTHING

_TRIALS_WITHOUT_SIZES = 100  # where chance cannot be worked out, so many stand in for it
_CANNOT_TELL = weak("It rests on absence, which cannot be compared with chance on a server's data.")


class FromCounts:
    def __init__(
        self,
        candidates: Iterable[Candidate],
        hierarchy: Hierarchy,
        wording: Wording,
        error_rate: float,
    ) -> None:
        self._counts = {one.statement: one.counts for one in candidates if one.counts.known}
        self._hierarchy = hierarchy
        self._name = wording.name
        self._error_rate = error_rate
        self._population = max((one.reference for one in self._counts.values()), default=0)
        self._sizes: dict[Term, int] = {}
        self._covering: dict[Term, set[Term]] = defaultdict(set)  # nearly all its instances
        self._domains: dict[ex.Property, list[Term]] = defaultdict(list)
        self._usual: set[tuple[ex.Expression, ex.Property]] = set()  # nearly all members have it
        for statement, counts in self._counts.items():
            self._learn(statement, counts)

    def objection(self, candidate: Candidate) -> Objection | None:
        counts = candidate.counts
        match candidate.statement:
            case ax.DisjointClasses(operands) if counts.smaller_side is not None:
                return self._by_sides(counts, counts.smaller_side) or self._not_general(operands)
            case ax.Characteristic(ax.Trait.FUNCTIONAL, property):
                return _unless_flawless(counts) or self._rarely_used(property, counts)
            case ax.Characteristic(ax.Trait.INVERSE_FUNCTIONAL):
                return _unless_flawless(counts)
            case ax.SubClassOf(sub, ex.Cardinality(ex.Bound.MAX, 1, property)):
                # An instance without the property is within any bound, and shows nothing.
                return _unless_flawless(counts) if (sub, property) in self._usual else _CANNOT_TELL
            case (
                ax.Characteristic(ax.Trait.ASYMMETRIC | ax.Trait.IRREFLEXIVE)
                | ax.DisjointClasses()
                | ax.DisjointProperties()
                | ax.HasKey()
                | ax.SubClassOf(_, ex.ComplementOf() | ex.Cardinality(ex.Bound.MAX))
            ):
                return _CANNOT_TELL
            case (
                ax.PropertyDomain(_, ex.Class(term))
                | ax.PropertyRange(_, ex.Class(term))
                | ax.SubClassOf(_, ex.AllValuesFrom(_, ex.Class(term)))
            ) if not is_reserved(term):
                return self._fits_wider(candidate, term) or self._narrow_by_chance(counts, term)
            # A miss that is no exception may be of the class too, for all that is known.
            case ax.SubClassOf(_, ex.Class(term)) if counts.exceptions >= FEWEST_OF_A_WIDER_CLASS:
                return self._fits_wider(candidate, term)
        return None

    def _learn(self, statement: Statement, counts: Counts) -> None:
        match statement:
            case ax.SubClassOf(ex.Class(term)) if counts.basis == Basis.EXACT:
                self._sizes[term] = counts.reference
        if not counts.reference or not self._holds(counts):
            return
        match statement:
            case ax.SubClassOf(ex.Class(sub), ex.Class(sup)):
                self._covering[sub].add(sup)
            case ax.SubClassOf(sub, ex.SomeValuesFrom(property) | ex.HasValue(property)):
                self._usual.add((sub, property))
            case ax.PropertyDomain(property, ex.Class(term)):
                self._domains[property].append(term)

    def _holds(self, counts: Counts) -> bool:
        return holds(counts.confirmations, counts.reference, self._error_rate)

    def _above(self, term: Term) -> set[Term]:
        return {term, *self._hierarchy.ancestors(term), *self._covering[term]}

    def _wider_than(self, term: Term) -> list[Term]:
        """Narrowest first."""
        wider = [
            one
            for one in self._above(term)
            if not is_reserved(one)
            and (self._hierarchy.is_strictly_below(term, one) or term not in self._above(one))
        ]
        return sorted(wider, key=lambda one: (-len(self._above(one)), self._sizes.get(one, 0), one))

    def _by_sides(self, counts: Counts, smaller: int) -> Objection | None:
        larger = counts.reference + counts.exceptions - smaller
        share = larger / self._population
        return disjointness_objection(smaller, share, counts.misses, self._error_rate)

    def _not_general(self, operands: frozenset[ex.Expression]) -> Objection | None:
        names = sorted(one.iri for one in operands if isinstance(one, ex.Class))
        if len(names) != 2 or len(operands) != 2:
            return None
        for term, other in (names, names[::-1]):
            for wider in reversed(self._wider_than(term)):
                if wider not in self._above(other):
                    general = ax.DisjointClasses(frozenset({ex.Class(wider), ex.Class(other)}))
                    told = (
                        f"The more general question is whether {self._name(wider)} and "
                        f"{self._name(other)} are disjoint."
                    )
                    return Objection(Hidden.NOT_GENERAL, told, (general,))
        return None

    def _rarely_used(self, property: ex.Property, counts: Counts) -> Objection | None:
        sizes = [self._sizes[one] for one in self._domains[property] if one in self._sizes]
        pool = max(min(sizes, default=0), counts.reference)
        expected = chance.nodes_with_more(1, counts.reference, pool)
        return by_chance(expected, counts.misses, "subjects with several values")

    def _fits_wider(self, candidate: Candidate, term: Term) -> Objection | None:
        counts = candidate.counts
        for wider in self._wider_than(term):
            rival = self._counts.get(_naming(candidate.statement, ex.Class(wider)))
            if not rival or self._sizes.get(wider, 0) >= self._population * NEARLY_EVERYTHING:
                continue
            fitting = counts.misses - rival.misses
            if fitting >= FEWEST_OF_A_WIDER_CLASS and fitting * 2 > counts.misses:
                return weak(f"It is too narrow: {fitting:,} of its misses fit {self._name(wider)}.")
        return None

    def _narrow_by_chance(self, counts: Counts, term: Term) -> Objection | None:
        wider = next(iter(self._wider_than(term)), None)
        if wider is None:
            return None
        if term in self._sizes and self._sizes.get(wider):
            others = 1 - self._sizes[term] / self._sizes[wider]
            if counts.reference * others >= CLEARLY_EXPECTED:
                return None
        elif counts.reference >= _TRIALS_WITHOUT_SIZES:
            return None
        return weak(
            f"It may be narrow only because the data is: {counts.reference:,} trials are too few "
            f"to tell {self._name(term)} from {self._name(wider)}."
        )


def _unless_flawless(counts: Counts) -> Objection | None:
    return _CANNOT_TELL if counts.misses or counts.reference < _TRIALS_WITHOUT_SIZES else None


def _naming(statement: Statement, other: ex.Class) -> Statement:
    """An inclusion, `only`, domain or range, with another class in place of the one it expects."""
    match statement:
        case ax.SubClassOf(sub, ex.AllValuesFrom(property)):
            return ax.SubClassOf(sub, ex.AllValuesFrom(property, other))
        case ax.SubClassOf(sub):
            return ax.SubClassOf(sub, other)
    assert isinstance(statement, ax.PropertyDomain | ax.PropertyRange)
    return type(statement)(statement.property, other)
