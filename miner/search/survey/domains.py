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

Fit = tuple[int, int]  # a column of `ValueKinds`, and how many subjects confirm it


def domains(tally: Tally, kinds: ValueKinds) -> Iterator[Proposal]:
    size = (len(tally.paths), len(kinds.terms))
    confirming = csr_array((tally.having, (tally.cell_paths, tally.cell_classes)), size)
    classes = kinds.among(Category.CLASS)
    for number, path, subjects in _properties(tally):
        fits = _plausible(tally, *row(confirming, number), subjects)
        for column, count in _nearest(tally.census, fits):
            yield proposed_axiom(ax.PropertyDomain(path, kinds.expression(column)), count, subjects)
        if _any_holds(tally, fits, subjects):
            continue
        if cover := kinds.cover(confirming, number, subjects, classes):
            union = ex.union_of(map(kinds.expression, cover.columns))
            yield Proposal(ax.PropertyDomain(path, union))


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
        fits = _plausible(tally, columns[kept], counts[kept], subjects)
        tightest = _narrowest(kinds, fits) if is_data else _nearest(tally.census, fits)
        for column, count in tightest:
            yield proposed_axiom(ax.PropertyRange(path, kinds.expression(column)), count, subjects)
        if _any_holds(tally, fits, subjects):
            continue
        if cover := kinds.cover(values, number, totals[number], datatypes if is_data else classes):
            union = ex.union_of(map(kinds.expression, cover.columns))
            yield Proposal(ax.PropertyRange(path, union))


def _properties(tally: Tally) -> Iterator[tuple[int, ex.Property, int]]:
    """Yield the number, the property and the count of subjects of each that may get an axiom."""
    for number, subjects in enumerate(tally.subjects.tolist()):
        if takes_axioms(tally.paths[number]) and subjects >= tally.cutoffs.min_trials:
            yield number, tally.paths[number], subjects


def _plausible(tally: Tally, columns: NDArray, counts: NDArray, subjects: int) -> list[Fit]:
    kept = tally.cutoffs.plausible(counts, subjects)
    return sorted(zip(columns[kept].tolist(), counts[kept].tolist(), strict=True))


def _any_holds(tally: Tally, fits: list[Fit], subjects: int) -> bool:
    return bool(fits and tally.cutoffs.holds(max(count for _, count in fits), subjects))


def _nearest(census: Census, fits: list[Fit]) -> list[Fit]:
    """Leave out aliases, and classes that fit no more than one stated to be far below them."""
    terms, is_below = census.typed.classes, census.typed.hierarchy.is_strictly_below
    fits = [(column, count) for column, count in fits if not census.aliases[column]]
    looser = {
        (upper, count)
        for column, count in fits
        for upper in census.far_above(terms[column])
        if is_below(terms[column], upper)
    }
    return [(column, count) for column, count in fits if (terms[column], count) not in looser]


def _narrowest(kinds: ValueKinds, fits: list[Fit]) -> list[Fit]:
    """Leave out the datatypes that fit no more than one below them."""
    looser = {
        (upper, count)
        for column, count in fits
        for upper in kinds.weaker.targets_of(column).tolist()
    }
    return [fit for fit in fits if fit not in looser]
