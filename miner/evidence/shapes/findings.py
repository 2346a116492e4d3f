"""What testing a constraint finds."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from miner.graph.nodesets import NodeSet
from miner.model import shapes as sh
from miner.model.terms import Term


class Trial(NamedTuple):
    """A focus node or one of its values, as a result reports it. No `path` means the shape's."""

    focus: Term
    value: Term | None = None
    path: Term | None = None
    messages: tuple[Term, ...] = ()


class ConstraintOutcome(NamedTuple):
    """The counts of one constraint. The nodes behind them are listed only on request."""

    trials: int
    violations: int
    tried: Callable[[], NodeSet]  # the focus nodes with a trial
    failing: Callable[[], NodeSet]  # the focus nodes with a violation
    failures: Callable[[], Iterable[Trial]]


class Result(NamedTuple):
    """A result of the standard validation report."""

    focus: Term
    value: Term | None
    path: sh.Path | None
    constraint: sh.Constraint
    shape: sh.Shape  # the one that states the constraint, and gives the severity
    messages: tuple[Term, ...]
