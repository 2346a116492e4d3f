"""Domains and ranges: every class that fits, or else a union of a few."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.search.survey.census import Census, takes_axioms
from miner.search.survey.proposals import Proposal, proposed_axiom
from miner.search.survey.sparse import row
from miner.search.survey.tally import Tally
from miner.search.survey.value_kinds import Category, ValueKinds


def domains(tally: Tally, kinds: ValueKinds) -> Iterator[Proposal]:
    size = (len(tally.paths), len(kinds.terms))
    confirming = csr_array((tally.having, (tally.cell_paths, tally.cell_classes)), size)
    classes = kinds.among(Category.CLASS)
    for number, path, subjects in _properties(tally):
        found = _plausible(tally, *row(confirming, number), subjects)
        for column, count in _nearest(tally.census, found):
            yield proposed_axiom(ax.PropertyDomain(path, kinds.expression(column)), count, subjects)
        if _none_holds(tally, found, subjects) and (
            cover := kinds.cover(confirming, number, subjects, classes)
        ):
            yield Proposal(
                ax.PropertyDomain(path, ex.union_of(map(kinds.expression, cover.columns)))
            )


def ranges(tally: Tally, kinds: ValueKinds) -> Iterator[Proposal]:
    confirming = kinds.by_path @ kinds.of_all_values
    values, totals = kinds.by_path @ kinds.of_mixes, kinds.by_path @ kinds.degrees
    classes, datatypes = kinds.among(Category.CLASS), kinds.among(Category.WRITTEN_DATATYPE)
    for number, path, subjects in _properties(tally):
        is_data = isinstance(path, ex.DataProperty)
        columns, counts = row(confirming, number)
        kept = kinds.categories[columns] == (Category.DATA_RANGE if is_data else Category.CLASS)
        if is_data:
            kept &= ~kinds.too_narrow(confirming, np.full(len(columns), number), columns)
        found = _plausible(tally, columns[kept], counts[kept], subjects)
        for column, count in _narrowest(kinds, found) if is_data else _nearest(tally.census, found):
            yield proposed_axiom(ax.PropertyRange(path, kinds.expression(column)), count, subjects)
        if _none_holds(tally, found, subjects) and (
            cover := kinds.cover(values, number, totals[number], datatypes if is_data else classes)
        ):
            yield Proposal(
                ax.PropertyRange(path, ex.union_of(map(kinds.expression, cover.columns)))
            )


def _properties(tally: Tally) -> Iterator[tuple[int, ex.Property, int]]:
    for number, subjects in enumerate(tally.subjects.tolist()):
        if takes_axioms(tally.paths[number]) and subjects >= tally.cutoffs.min_trials:
            yield number, tally.paths[number], subjects


def _plausible(tally: Tally, columns: NDArray, counts: NDArray, of: int) -> list[tuple[int, int]]:
    kept = tally.cutoffs.plausible(counts, of)
    return sorted(zip(columns[kept].tolist(), counts[kept].tolist(), strict=True))


def _none_holds(tally: Tally, found: list[tuple[int, int]], subjects: int) -> bool:
    return not found or not tally.cutoffs.holds(max(count for _, count in found), subjects)


def _nearest(census: Census, found: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """Without aliases, and classes that fit no more than one stated to be far below them."""
    terms, is_below = census.typed.classes, census.typed.hierarchy.is_strictly_below
    found = [(column, count) for column, count in found if not census.aliases[column]]
    looser = {
        (upper, count)
        for column, count in found
        for upper in census.far_above(terms[column])
        if is_below(terms[column], upper)
    }
    return [(column, count) for column, count in found if (terms[column], count) not in looser]


def _narrowest(kinds: ValueKinds, found: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """Without the datatypes that fit no more than one below them."""
    looser = {
        (upper, count)
        for column, count in found
        for upper in kinds.weaker.targets_of(column).tolist()
    }
    return [entry for entry in found if entry not in looser]
