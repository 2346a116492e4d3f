"""Conditions joined by `and` and `or`, each condition known by its row in a table."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial, reduce
from typing import NamedTuple, TypeAlias

from miner.graph.nodesets import Mask
from miner.model import expressions as ex


class Junction(NamedTuple):
    """The `and` or the `or` of some formulas."""

    is_and: bool
    operands: frozenset[Formula]


Formula: TypeAlias = int | Junction


class Gap(NamedTuple):
    """A formula with one part left open, which `filled` puts in.

    It holds for the `settled` nodes whatever that part is, and for the `open` ones if the part
    does.
    """

    settled: Mask
    open: Mask
    filled: Callable[[Formula], Formula]

    def beside(self, is_and: bool, others: Sequence[Formula], table: Mask) -> Gap:
        """Return the gap that is left when these are joined to whatever fills this one."""
        holds = evaluate(joined(is_and, others), table)
        settled = self.settled if is_and else self.settled | (self.open & holds)
        filled = partial(_filled, self.filled, is_and, others)
        return Gap(settled, self.open & (holds == is_and), filled)


def _filled(
    outer: Callable[[Formula], Formula], is_and: bool, others: Sequence[Formula], part: Formula
) -> Formula:
    return outer(joined(is_and, [*others, part]))


def joined(is_and: bool, operands: Iterable[Formula]) -> Formula:
    """Join formulas by `and` or by `or`, flattening those that are joined in the same way."""
    flat: set[Formula] = set()
    for operand in operands:
        if isinstance(operand, Junction) and operand.is_and == is_and:
            flat.update(operand.operands)
        else:
            flat.add(operand)
    return flat.pop() if len(flat) == 1 else Junction(is_and, frozenset(flat))


def rows_in(formula: Formula) -> list[int]:
    if isinstance(formula, int):
        return [formula]
    return sorted(row for operand in formula.operands for row in rows_in(operand))


def evaluate(formula: Formula, table: Mask) -> Mask:
    """Return the nodes that the formula holds for, given those of each condition."""
    if isinstance(formula, int):
        return table[formula]
    values = (evaluate(operand, table) for operand in formula.operands)
    return reduce((lambda a, b: a & b) if formula.is_and else (lambda a, b: a | b), values)


def parts(formula: Formula, around: Gap, table: Mask) -> Iterator[tuple[Formula, Gap, bool | None]]:
    """Yield each part, the gap that it leaves, and whether it is an operand of `and`.

    That last is None for the whole formula.
    """
    yield formula, around, None
    if isinstance(formula, Junction):
        operands = sorted(formula.operands, key=rows_in)
        for operand in operands:
            others = [other for other in operands if other != operand]
            gap = around.beside(formula.is_and, others, table)
            for part, inner, in_and in parts(operand, gap, table):
                yield part, inner, formula.is_and if in_and is None else in_and


def shortened(formula: Formula) -> Iterator[Formula]:
    """Yield the formula without one of its parts, in every way."""
    if isinstance(formula, Junction):
        for operand in sorted(formula.operands, key=rows_in):
            others = formula.operands - {operand}
            yield joined(formula.is_and, others)
            yield from (joined(formula.is_and, [*others, rest]) for rest in shortened(operand))


def expression_of(formula: Formula, conditions: Sequence[ex.Expression]) -> ex.Expression:
    if isinstance(formula, int):
        return conditions[formula]
    operands = (expression_of(operand, conditions) for operand in formula.operands)
    return ex.intersection_of(operands) if formula.is_and else ex.union_of(operands)
