"""Properties whose values, or whose languages, come from a short list."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from miner.evidence.data_ranges import language_matches
from miner.model import shapes as sh
from miner.model.vocabulary import XSD
from miner.search.survey.census import Census
from miner.search.survey.placement import Findings
from miner.search.survey.sparse import row, with_entries
from miner.search.survey.usage import Usage

_LONGEST_LIST = 10
_USES_OF_A_MEMBER = 5  # on average; fewer, and the list may only be short because the data is


class Listed(NamedTuple):
    """A constraint on the values of a cell, which is a class with a property."""

    cell: int
    constraint: sh.Constraint
    confirmed: int | None = None  # of the cell's values, where the tally can tell


def enumerations(usage: Usage) -> Iterator[Listed]:
    """Propose sh:in where the values come from a short list."""
    census = usage.tally.census
    for cell, places in short_lists(usage, usage.holders):
        ids = usage.tally.values[places]
        required = len(ids) == 1 and usage.placement.usual[cell]  # which sh:hasValue says
        if not required and _is_code_list(census, ids):
            columns, counts = row(usage.holders, cell)
            confirmed = int(counts[np.isin(columns, places)].sum())
            yield Listed(cell, sh.In(frozenset(census.graph.terms.decode(ids))), confirmed)


def _is_code_list(census: Census, ids: NDArray) -> bool:
    """Tell whether the values can be listed with sh:in.

    Blank nodes cannot, nor can booleans, nor some instances of a class that has more.
    """
    graph = census.graph
    if graph.literals.have_datatype(ids, XSD.boolean).all() or graph.terms.is_blank[ids].any():
        return False
    classes, counts = np.unique(census.types_of(ids).indices, return_counts=True)
    return not len(classes) or bool((census.typed.sizes[classes] == counts).any())


def language_lists(usage: Usage) -> Iterator[Listed]:
    """Propose sh:languageIn where the values are in a few languages."""
    tally = usage.tally
    tags, of_slots = tally.languages
    uses = tally.summed(usage.placement.constrained, tally.by_group @ of_slots)
    for cell, places in short_lists(usage, uses):
        ranges = frozenset(tags[place] for place in places)
        confirmed = sum(
            int(count)
            for column, count in zip(*row(uses, cell), strict=True)
            if any(language_matches(tags[column], wanted) for wanted in ranges)
        )
        yield Listed(cell, sh.LanguageIn(ranges), confirmed)


def unique_languages(usage: Usage) -> Findings:
    """Find the cells where no node has two values in one language.

    That is so even where each has one value: a translation would break sh:maxCount 1, not this.
    """
    tally, placement = usage.tally, usage.placement
    _, of_slots = tally.languages
    tagged = tally.cutoffs.plausible(tally.totals(of_slots.sum(axis=1)), tally.value_counts)
    unique = with_entries(of_slots, of_slots.data > 1).sum(axis=1) == 0
    confirmed = csr_array(tally.totals(unique.astype(np.int32))[:, None])
    findings = placement.respected(confirmed, tally.having)
    return placement.tightest(findings.where(tagged[findings.cells]))


def short_lists(usage: Usage, uses: csr_array) -> Iterator[tuple[int, NDArray]]:
    """Return the most general cells whose values a few members account for, with the members.

    `uses` is a matrix of cells by members. What is used only once is put down to error, if the
    error rate and a gap above it allow.
    """
    cutoffs, totals, placement = usage.tally.cutoffs, usage.tally.value_counts, usage.placement
    members = np.diff(uses.indptr)
    once = with_entries(uses, uses.data == 1).sum(axis=1)
    used = uses.sum(axis=1)
    short = placement.constrained & (members > once) & (members - once <= _LONGEST_LIST)
    lists = {}
    for cell in np.flatnonzero(short & cutoffs.plausible(used - once, totals)).tolist():
        columns, counts = row(uses, cell)
        repeated = counts > 1
        gap = counts[repeated].min() >= _USES_OF_A_MEMBER
        if gap and cutoffs.holds(used[cell] - once[cell], totals[cell]):
            lists[cell] = columns[repeated]
        elif len(columns) <= min(_LONGEST_LIST, used[cell] / _USES_OF_A_MEMBER):
            lists[cell] = columns
    repeats = placement.inheriting(placement.marked(list(lists)))
    return ((cell, columns) for cell, columns in lists.items() if not repeats[cell])
