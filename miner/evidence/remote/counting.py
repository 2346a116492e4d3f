"""Counting a statement with aggregate queries."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from itertools import combinations, permutations
from typing import NamedTuple

from miner.evidence.possibility import weakest
from miner.evidence.remote.exclusion import excluding_types, types_of_members
from miner.evidence.remote.queries.shape_trials import focus_trials, shape_trials
from miner.evidence.remote.queries.trials import (
    NODE,
    Trials,
    disjointness_trials,
    inclusion_trials,
    property_trials,
)
from miner.evidence.remote.spelling import RemoteSpelling
from miner.graph.endpoint.faults import QueryFailed
from miner.graph.endpoint.querier import Querier, distinct
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Basis, ConstraintCounts, Counts, Statement, Witnesses
from miner.model.shapes import Shape
from miner.model.terms import Term, is_iri
from miner.syntax.functional.writer import two_or_more
from miner.syntax.sparql.expressions import Patterns
from miner.syntax.sparql.logic import (
    FALSE,
    TRUE,
    among,
    any_of,
    either,
    exists,
    joined,
    negated,
    where,
)
from miner.syntax.sparql.terms import NotCompilable, values, written

_CLEARING_NODES = 500  # confirmations whose types are looked at, to rule those types out


class _Counted(NamedTuple):
    """The counts of an axiom, and the queries that find the nodes behind them."""

    counts: Counts
    trials: Trials | None  # with its exclusion worked into `exception`; None if there are none


@dataclass(frozen=True)
class ServerCount:
    """Counts statements on the server, and lists the nodes behind the counts."""

    querier: Querier
    spelling: RemoteSpelling
    sample: Sequence[Term] | None = None  # the only focus nodes of a subclass axiom or a shape

    def counts(self, statement: Statement) -> Counts:
        if isinstance(statement, Shape):
            return self._shape(statement)
        return self._axiom(statement).counts

    def witnesses(self, statement: Statement, limit: int | None) -> Witnesses:
        trials: Trials | None
        if isinstance(statement, Shape):
            compiler = self.spelling.shape_patterns(self._patterns(), self.querier)
            tried = [part.trials.pattern for part in shape_trials(compiler, statement)]
            focus = focus_trials(compiler, statement)
            trials = replace(focus, pattern=either(tried))
        else:
            trials = self._axiom(statement).trials
        if trials is None:
            return Witnesses()
        terms = self.querier.terms
        exceptions = terms(NODE, where(trials.misses, trials.exception), limit)
        room = None if limit is None else limit - len(exceptions)
        undecided = []
        if trials.exception != TRUE and room != 0:
            undecided = terms(NODE, where(trials.misses, negated(trials.exception)), room)
        return Witnesses(
            tuple(terms(NODE, trials.confirmations, limit)),
            (*exceptions, *undecided),
            frozenset(exceptions),
            self.querier.checked_count(NODE, trials.misses),
        )

    def seeking_exceptions(self) -> AbstractContextManager[None]:
        """Return the context for a search of exceptions, which stops trying once it has failed.

        Even the exceptions of a sample take the whole graph to find.
        """
        return self.querier.server.patience.trying("exceptions")

    def without_exceptions(self, counts: Counts, error: QueryFailed) -> Counts:
        """Return the counts marked as lacking their exceptions, and warn of that."""
        self.querier.job.warn(
            "The server could not tell which misses are exceptions, so those are marked ?. "
            "The other counts stand."
        )
        return replace(counts, remark=f"exceptions unknown: {error}")

    def _patterns(self) -> Patterns:
        return self.spelling.patterns(self.querier if self.sample is None else None)

    def _axiom(self, axiom: ax.Axiom) -> _Counted:
        patterns = self._patterns()
        match axiom:
            case ax.SubClassOf(sub, sup):
                return self._count(inclusion_trials(patterns, sub, sup))
            case ax.EquivalentClasses():
                ways = permutations(two_or_more(axiom.operands), 2)
                return self._weakest([ax.SubClassOf(sub, sup) for sub, sup in ways])
            case ax.DisjointClasses():
                return self._disjointness(two_or_more(axiom.operands))
            case ax.DisjointUnion():
                return self._weakest(ax.halves(axiom))
            case ax.OtherAxiom():
                raise NotCompilable("axioms of this kind are not scored")
        return self._count(property_trials(patterns, axiom))

    def _weakest(self, axioms: Sequence[ax.Axiom]) -> _Counted:
        """Count several axioms, and return the one with the lowest score."""
        parts = [self._axiom(axiom) for axiom in axioms]
        standing = weakest([part.counts for part in parts])
        return next(part for part in parts if part.counts is standing)

    def _disjointness(self, operands: list[ex.Expression]) -> _Counted:
        spelling, querier = self.spelling, self.querier
        sides = [
            querier.checked_count(NODE, self._patterns().members(operand, NODE))
            for operand in operands
        ]
        if sum(map(bool, sides)) < 2:
            return _Counted(Counts(smaller_side=0), None)
        trials = disjointness_trials(self._patterns(), operands)
        named = [
            operand for operand in operands if isinstance(operand, ex.Class) and operand != ex.THING
        ]
        by_size = sorted(named, key=lambda operand: sides[operands.index(operand)])
        # Named classes that share no instance need no more counting than their sizes.
        if named == operands and all(
            types_of_members(querier, spelling, smaller).isdisjoint(
                spelling.asserted_classes(larger.iri)
            )
            for smaller, larger in combinations(by_size, 2)
        ):
            return _Counted(Counts(sum(sides), sum(sides), smaller_side=min(sides)), trials)
        return _Counted(replace(self._count(trials).counts, smaller_side=min(sides)), trials)

    def _shape(self, shape: Shape) -> Counts:
        parts = []
        for path, constraint, trials in shape_trials(
            self.spelling.shape_patterns(self._patterns(), self.querier), shape
        ):
            counts = self._count(trials).counts
            parts.append(ConstraintCounts(path, constraint, counts.reference, counts.exceptions))
        tried = sum(part.trials for part in parts)
        violations = sum(part.violations for part in parts)
        return Counts(tried, tried - violations, violations, self._basis, tuple(parts))

    def _count(self, trials: Trials) -> _Counted:
        """Count the trials, then the misses among them, then the exceptions among those."""
        if self.sample is not None:
            trials = replace(trials, pattern=joined(values(NODE, self.sample), trials.pattern))
        reference = self.querier.checked_count(trials.variables, trials.pattern)
        misses = self._count_misses(trials, reference)
        counts = Counts(reference, reference - misses, 0, self._basis)
        suspects = trials.misses
        if misses and trials.exclusion:
            if not trials.exclusion.link:  # whoever has an excluding type is a miss
                suspects = trials.pattern
            try:
                with nullcontext() if self.sample is None else self.seeking_exceptions():
                    excluded = self._excluded(trials)
            except QueryFailed as error:
                if self.sample is None:
                    raise
                return _Counted(self.without_exceptions(counts, error), trials)
            trials = replace(trials, exception=any_of(trials.exception, excluded))
        exceptions = self._count_exceptions(trials, suspects, misses)
        return _Counted(replace(counts, exceptions=exceptions), trials)

    def _count_misses(self, trials: Trials, reference: int) -> int:
        if not reference or trials.miss == FALSE:
            return 0
        if trials.miss == TRUE:
            return reference
        misses = self.querier.count(trials.variables, trials.misses)
        # Both sides are counted, since a server may cut a count short without saying so.
        if misses + self.querier.count(trials.variables, trials.confirmations) != reference:
            raise QueryFailed("the server's counts do not add up")
        return misses

    def _count_exceptions(self, trials: Trials, suspects: str, misses: int) -> int:
        """Count the exceptions among the nodes that the pattern `suspects` finds."""
        if not misses or trials.exception == FALSE:
            return 0
        if trials.exception == TRUE:
            return misses
        exceptions = self.querier.checked_count(trials.variables, where(suspects, trials.exception))
        if exceptions > misses:
            raise QueryFailed("the server's counts do not add up")
        return exceptions

    def _excluded(self, trials: Trials) -> str:
        """Find the excluding types of the misses, and return the condition of having one."""
        assert trials.exclusion
        expected, node, link = trials.exclusion
        typed = f"{node} {written(self.spelling.type_property)} ?type ."
        # A class clears the types of its members at once, so the misses need not be picked out.
        is_cleared = not link and isinstance(expected, ex.Class) and expected != ex.THING
        of_misses = joined(trials.pattern if is_cleared else trials.misses, link, typed)
        in_order = self.querier.joining_in_order()
        types = set(filter(is_iri, in_order.terms("?type", of_misses)))
        if types and not link and not isinstance(expected, ex.Class):
            # A few confirmations clear most types, each of which would take a scan.
            few = f"SELECT {NODE} WHERE {{ {trials.confirmations} }} LIMIT {_CLEARING_NODES}"
            rows = in_order.reply(distinct("?type", f"{{ {few} }} {typed}"))
            shared = {row["type"] for row in rows}
            types = {
                term for term in types if shared.isdisjoint(self.spelling.asserted_classes(term))
            }
        excluding = excluding_types(self.querier, self.spelling, types, expected)
        # Nested, or a server may start from all the instances of an excluding type.
        is_excluded = exists(typed, among("?type", map(written, excluding)))
        return exists(link, is_excluded) if link else is_excluded

    @property
    def _basis(self) -> Basis:
        return Basis.EXACT if self.sample is None else Basis.SAMPLED
