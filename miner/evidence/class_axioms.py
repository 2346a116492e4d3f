"""Trials, confirmations and exceptions of class axioms, on the index."""

from itertools import permutations
from typing import NamedTuple, assert_never

import numpy as np

from miner.evidence.exclusion import Exclusion
from miner.evidence.extensions import Extensions
from miner.evidence.possibility import weakest
from miner.evidence.typed_graph import TypedGraph
from miner.graph.nodesets import EMPTY, NodeSet, contains, distinct, run_starts
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Counts
from miner.syntax.functional.writer import two_or_more


class Outcome(NamedTuple):
    """The counts of a statement, and the nodes behind them."""

    counts: Counts
    examples: NodeSet
    misses: NodeSet
    exceptions: NodeSet


class ClassAxioms:
    """Counts axioms between class expressions."""

    def __init__(self, typed: TypedGraph, extensions: Extensions) -> None:
        self._typed = typed
        self._extensions = extensions
        self._exclusion = Exclusion(typed, extensions)

    def outcome(self, axiom: ax.ClassAxiom) -> Outcome:
        """Count an axiom. One that makes several claims is counted by the weakest of them."""
        match axiom:
            case ax.SubClassOf(sub, sup):
                return self.inclusion(self._trials(sub), sup)
            case ax.EquivalentClasses(operands):
                ways = permutations(two_or_more(operands), 2)
                return _weakest([self.inclusion(self._trials(sub), sup) for sub, sup in ways])
            case ax.DisjointClasses(operands):
                return self._disjointness(
                    [self._trials(operand) for operand in two_or_more(operands)]
                )
            case ax.DisjointUnion():
                return _weakest([self.outcome(half) for half in ax.halves(axiom)])
        assert_never(axiom)

    def inclusion(self, trials: NodeSet, sup: ex.Expression) -> Outcome:
        """Count how many of the trials are in `sup`.

        A miss is an exception if it has a named type that shares no instance with `sup`.
        """
        confirms = self._extensions.contain(sup, trials)
        examples, misses = trials.compress(confirms), trials.compress(~confirms)
        exceptions = self._exclusion.excluded(misses, sup) if len(misses) else EMPTY
        counts = Counts(len(trials), len(examples), len(exceptions), self._typed.basis)
        return Outcome(counts, examples, misses, exceptions)

    def _disjointness(self, sides: list[NodeSet]) -> Outcome:
        """Count the members of all the sides. Those that are in several are the exceptions."""
        smallest = min(map(len, sides))
        if sum(len(side) > 0 for side in sides) < 2:
            return Outcome(Counts(basis=self._typed.basis, smaller_side=0), EMPTY, EMPTY, EMPTY)
        members = np.sort(np.concatenate(sides))
        is_first = run_starts(members)
        everyone, shared = members[is_first], distinct(members[~is_first])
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
