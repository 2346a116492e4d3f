"""Literals that are wrong by themselves, codes that break their pattern, and far-off numbers."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
from numpy.typing import NDArray

from miner.graph.nodesets import Mask, contains, distinct, paired
from miner.model import texts
from miner.model.terms import Term, datatype_of, lexical_form
from miner.model.values import value_of
from miner.model.vocabulary import XSD
from miner.search.survey.value_codes import code_form
from miner.suspects.anomalies import Anomalies
from miner.suspects.counting import surprise
from miner.suspects.findings import Fault, Repair
from miner.suspects.peers import ENOUGH
from miner.suspects.retyping import retyped
from miner.suspects.triple_table import TripleTable
from miner.suspects.wording import Words, share

_EVIDENT_BITS = 11.0  # for what needs no peers to be wrong
_WIDEST = 1e9  # values that differ by more than this factor have no usual size
# How far out an outlier is, in spans of the middle nine tenths: as numbers, and as logarithms.
_FAR, _FAR_BY_FACTORS = 3, 1
# The bytes that can follow the opening quote of an empty literal. C2 starts a no-break space.
_STARTS_OF_EMPTY = b'" \\\xc2'


def evident_defects(table: TripleTable, words: Words) -> Iterator[Anomalies]:
    """Yield the literals that are empty, ill-formed, or dates written as strings."""
    is_empty = table.literals_passing(texts.is_empty, 1, _STARTS_OF_EMPTY)
    is_ill_formed = table.is_literal & (table.datatypes == 0) & ~is_empty
    totals = np.bincount(table.properties)

    def anomalies(
        fault: Fault, marked: Mask, opening: str, wanted: Callable[[int], Term] | None = None
    ) -> Anomalies:
        rows = np.flatnonzero(marked)
        properties = table.properties[rows]
        counts, trials = np.bincount(properties)[properties], totals[properties]

        def reason(at: int) -> str:
            name = words.property(properties[at])
            return f"{opening}: {share(counts[at], trials[at])} values of {name}."

        def repair(at: int) -> Repair | None:
            return retyped(table, rows[at], wanted(table.cells[rows[at]])) if wanted else None

        bits = np.full(len(rows), _EVIDENT_BITS)
        return Anomalies.on_rows(
            fault, table, rows, bits, properties, trials, reason, repair, is_evident=True
        )

    yield anomalies(Fault.EMPTY, is_empty, "Empty")
    usual = cache(lambda cell: _usual_date_type(table, cell))
    yield anomalies(Fault.DATATYPE, table.is_date_string, "A date written as a string", usual)
    ill_formed = distinct(table.values[is_ill_formed])
    claimed = np.array(list(map(datatype_of, table.terms.decode(ill_formed))))
    for datatype in np.unique(claimed).tolist():
        marked = contains(ill_formed[claimed == datatype], table.values)
        yield anomalies(Fault.DATATYPE, marked, f"Not a valid {words.names.short(datatype)}")


def _usual_date_type(table: TripleTable, cell: int) -> Term:
    """Return the datatype that a cell's dates should have.

    That is the usual one in the cell, or else of its property, or else what most of them spell.
    """
    in_cell = table.cells == cell
    of_property = table.properties == table.properties[in_cell.argmax()]
    for rows in (in_cell, of_property):
        if len(codes := table.datatypes[rows & table.is_ordered]):
            return table.graph.literals.datatypes[np.bincount(codes).argmax()]
    dates = table.terms.decode(table.values[in_cell & table.is_date_string])
    spelt = Counter(XSD.dateTime if "T" in lexical_form(date) else XSD.date for date in dates)
    return spelt.most_common(1)[0][0]


def broken_patterns(table: TripleTable, words: Words) -> Iterator[Anomalies]:
    """Yield the codes that break a pattern which nearly all values of their cell match."""
    is_string = table.graph.literals.are_strings(table.values)
    for rows in _rows_by_cell(table, is_string & ~table.is_wording):
        values, places = np.unique(table.values[rows], return_inverse=True)
        if len(values) >= ENOUGH:
            regex, fits = code_form(table.terms, values, np.ones(len(values), bool))
            odd = rows[~fits[places]]
            if regex and 0 < len(odd) <= table.error_rate * len(rows):
                example = words.term(values[fits][0])
                habit = f"match {regex}, such as {example}"
                yield _in_cell(
                    Fault.PATTERN, table, words, odd, len(rows), "Breaks the pattern", habit
                )


def outliers(table: TripleTable, words: Words) -> Iterator[Anomalies]:
    """Yield the numbers and dates that lie far outside the rest of their cell."""
    for rows in _rows_by_cell(table, table.is_ordered):
        values, places = np.unique(table.values[rows], return_inverse=True)
        parsed = [value_of(term) for term in table.terms.decode(values)]
        families = np.array([value.family if value else "" for value in parsed])[places]
        numbers = np.array([float(value.magnitude) if value else np.nan for value in parsed])[
            places
        ]
        names, counts = np.unique(families, return_counts=True)
        family = names[counts.argmax()]
        kept = (families == family) & np.isfinite(numbers)
        rows, numbers = rows[kept], numbers[kept]
        if len(rows) < ENOUGH:
            continue
        with np.errstate(over="ignore", invalid="ignore"):
            scaled = _by_factors(numbers) if family == "number" else None
            is_far = (
                _are_far(numbers, _FAR) if scaled is None else _are_far(scaled, _FAR_BY_FACTORS)
            )
        if 0 < is_far.sum() <= table.error_rate * len(rows):
            rest = table.values[rows[~is_far]][np.argsort(numbers[~is_far])]
            low, high = map(lexical_form, table.terms.decode(rest[[0, -1]]))
            opening, habit = "Far outside the rest", f"lie between {low} and {high}"
            yield _in_cell(Fault.OUTLIER, table, words, rows[is_far], len(rows), opening, habit)


def _by_factors(numbers: NDArray) -> NDArray | None:
    """Return the numbers on a logarithmic scale, or None if they do not differ by factors.

    Sizes such as populations do, and are compared by their logarithms.
    """
    low, middle, high = np.quantile(numbers, [0.05, 0.5, 0.95], method="nearest")
    if middle <= 0 or high <= 4 * middle:
        return None
    # Where several are zero or less, as with elevations, the scale is even around zero.
    unit = middle if (numbers <= 0).sum() > 1 + len(numbers) / 500 else low / 1000
    if high > _WIDEST * abs(low) > 0:
        return np.zeros(len(numbers))
    return np.arcsinh(np.where(numbers == 0, middle, numbers) / unit)


def _are_far(numbers: NDArray, reach: float) -> Mask:
    """Mark the numbers far from the middle and past a gap. The end of a long tail is no outlier."""
    ordered = np.sort(numbers)
    edge = len(ordered) // 20
    low, high = ordered[[edge, -1 - edge]]
    if (span := high - low) == 0:
        return np.zeros(len(numbers), bool)
    gaps = np.flatnonzero(np.diff(ordered) > span / 2)
    before, after = ordered[gaps], ordered[gaps + 1]
    below = before[before < low - reach * span].max(initial=-np.inf)
    above = after[after > high + reach * span].min(initial=np.inf)
    return (numbers <= below) | (numbers >= above)


def _in_cell(
    fault: Fault,
    table: TripleTable,
    words: Words,
    rows: NDArray,
    trials: int,
    opening: str,
    habit: str,
) -> Anomalies:
    """Return the anomalies of some rows of one cell, which break the `habit` of the others."""
    peers = words.peers(table.cell_groups[table.cells[rows[0]]])
    reason = f"{opening}; {share(trials - len(rows), trials)} values on {peers} {habit}."
    totals = np.full(len(rows), trials)
    bits = surprise(np.array(len(rows)), totals)
    return Anomalies.on_rows(fault, table, rows, bits, table.cells[rows], totals, lambda _: reason)


def _rows_by_cell(table: TripleTable, marked: Mask) -> Iterator[NDArray]:
    """Yield the marked rows of each cell that has enough of them."""
    rows = np.flatnonzero(marked)
    rows = rows[np.bincount(table.cells[rows])[table.cells[rows]] >= ENOUGH]
    keys = np.sort(paired(table.cells[rows], rows))  # the cell in the high half, the row in the low
    if len(keys):
        yield from np.split(keys.astype(np.int32), np.flatnonzero(np.diff(keys >> 32)) + 1)
