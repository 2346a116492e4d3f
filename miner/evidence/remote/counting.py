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

_CLEARING_NODES = 500


class _Counted(NamedTuple):
    counts: Counts
    trials: Trials | None  # with its exclusion worked into `exception`; None if there are none


@dataclass(frozen=True)
class ServerCount:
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
        """Even those of a sample take the whole graph to find."""
        return self.querier.server.patience.trying("exceptions")

    def without_exceptions(self, counts: Counts, error: QueryFailed) -> Counts:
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
        parts = [self._axiom(axiom) for axiom in axioms]
        standing = weakest([part.counts for part in parts])
        return next(part for part in parts if part.counts is standing)

    def _disjointness(self, operands: list[ex.Expression]) -> _Counted:
        spelling, querier = self.spelling, self.querier
        sides = [
            querier.checked_count(NODE, self._patterns().members(one, NODE)) for one in operands
        ]
        if sum(map(bool, sides)) < 2:
            return _Counted(Counts(smaller_side=0), None)
        trials = disjointness_trials(self._patterns(), operands)
        named = [one for one in operands if isinstance(one, ex.Class) and one != ex.THING]
        by_size = sorted(named, key=lambda one: sides[operands.index(one)])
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
        tried, violations = sum(one.trials for one in parts), sum(one.violations for one in parts)
        return Counts(tried, tried - violations, violations, self._basis, tuple(parts))

    def _count(self, trials: Trials) -> _Counted:
        if self.sample is not None:
            trials = replace(trials, pattern=joined(values(NODE, self.sample), trials.pattern))
        count, variables = self.querier.count, trials.variables
        reference = self.querier.checked_count(variables, trials.pattern)
        misses = reference if trials.miss == TRUE else 0
        if reference and trials.miss not in (TRUE, FALSE):
            misses = count(variables, trials.misses)
            # Both sides are counted, since a server may cut a count short without saying so.
            if misses + count(variables, trials.confirmations) != reference:
                raise QueryFailed("the server's counts do not add up")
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
        exceptions = misses if trials.exception == TRUE else 0
        if misses and trials.exception not in (TRUE, FALSE):
            exceptions = self.querier.checked_count(variables, where(suspects, trials.exception))
            if exceptions > misses:
                raise QueryFailed("the server's counts do not add up")
        return _Counted(replace(counts, exceptions=exceptions), trials)

    def _excluded(self, trials: Trials) -> str:
        """The condition that a miss has an excluding type."""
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
            types = {one for one in types if shared.isdisjoint(self.spelling.asserted_classes(one))}
        excluding = excluding_types(self.querier, self.spelling, types, expected)
        # Nested, or a server may start from all the instances of an excluding type.
        is_excluded = exists(typed, among("?type", map(written, excluding)))
        return exists(link, is_excluded) if link else is_excluded

    @property
    def _basis(self) -> Basis:
        return Basis.EXACT if self.sample is None else Basis.SAMPLED
