"""Trials, confirmations and exceptions of class axioms, on the index."""

from itertools import permutations
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from miner.evidence.extensions import Extensions
from miner.evidence.memo import Memo
from miner.evidence.possibility import weakest
from miner.evidence.typed_graph import TypedGraph
from miner.graph.nodesets import EMPTY, Ids, Mask, NodeSet, contains, distinct, run_starts
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Counts
from miner.syntax.functional.writer import in_order

ClassAxiom: TypeAlias = ax.SubClassOf | ax.EquivalentClasses | ax.DisjointClasses | ax.DisjointUnion

FIRST_LOOK = 2048
_UNKNOWN, _SHARES, _EXCLUDES = 0, 1, 2


class Outcome(NamedTuple):
    """The counts of a statement, and the nodes behind them."""

    counts: Counts
    examples: NodeSet
    misses: NodeSet
    exceptions: NodeSet


class ClassAxioms:
    def __init__(self, typed: TypedGraph, extensions: Extensions) -> None:
        self._typed = typed
        self._extensions = extensions
        self._memo = Memo(32 << 20)

    def outcome(self, axiom: ClassAxiom) -> Outcome:
        if isinstance(axiom, ax.SubClassOf):
            return self.inclusion(self._trials(axiom.sub), axiom.sup)
        if isinstance(axiom, ax.DisjointUnion):
            covered = ax.EquivalentClasses(frozenset({axiom.whole, ex.union_of(axiom.operands)}))
            return _weakest(
                [self.outcome(ax.DisjointClasses(axiom.operands)), self.outcome(covered)]
            )
        operands = in_order(axiom.operands)
        operands *= 2 if len(operands) == 1 else 1
        if isinstance(axiom, ax.DisjointClasses):
            return self._disjointness([self._trials(operand) for operand in operands])
        ways = permutations(operands, 2)
        return _weakest([self.inclusion(self._trials(sub), sup) for sub, sup in ways])

    def inclusion(self, trials: NodeSet, sup: ex.Expression) -> Outcome:
        """An exception has a named type that shares no instance with `sup`."""
        confirms = contains(self._extensions.of(sup), trials)
        examples, misses = trials[confirms], trials[~confirms]
        exceptions = EMPTY
        if len(misses):
            types = self._typed.types.starting_in(misses)
            excluded = types.sources[self._exclude(types.targets, sup)]
            exceptions = excluded[run_starts(excluded)]
        counts = Counts(len(trials), len(examples), len(exceptions), self._typed.basis)
        return Outcome(counts, examples, misses, exceptions)

    def _exclude(self, types: Ids, expression: ex.Expression) -> Mask:
        """For each class number, whether none of its instances is in the expression."""
        members, typed = self._extensions.of(expression), self._typed

        def first_look() -> NDArray[np.int8]:
            """A few members settle the common types, which spares a scan of a large expression."""
            stride = len(members) // FIRST_LOOK + 1
            verdicts = np.full(len(typed.classes), _EXCLUDES if stride == 1 else _UNKNOWN, np.int8)
            verdicts[typed.types.starting_in(members[::stride]).targets] = _SHARES
            return verdicts

        verdicts = self._memo.get(expression, first_look)
        found = verdicts[types]
        if not found.all():
            unknown = distinct(types[found == _UNKNOWN])
            sharing = typed.types.inverse.starting_in(unknown).ending_in(members).domain
            verdicts[unknown] = np.where(contains(sharing, unknown), _SHARES, _EXCLUDES)
            found = verdicts[types]
        return found == _EXCLUDES

    def _disjointness(self, sides: list[NodeSet]) -> Outcome:
        smallest = min(map(len, sides))
        if sum(len(side) > 0 for side in sides) < 2:
            return Outcome(Counts(basis=self._typed.basis, smaller_side=0), EMPTY, EMPTY, EMPTY)
        members = np.sort(np.concatenate(sides))
        first = run_starts(members)
        everyone, shared = members[first], distinct(members[~first])
        alone = everyone[~contains(shared, everyone)]
        counts = Counts(
            len(everyone), len(alone), len(shared), self._typed.basis, smaller_side=smallest
        )
        return Outcome(counts, alone, shared, shared)

    def _trials(self, expression: ex.Expression) -> NodeSet:
        return self._typed.in_scope(self._extensions.of(expression))


def _weakest(outcomes: list[Outcome]) -> Outcome:
    standing = weakest([outcome.counts for outcome in outcomes])
    return next(outcome for outcome in outcomes if outcome.counts is standing)
