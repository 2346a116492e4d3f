"""Ruling out most of a subspace at once: one sparse product counts every overlap of its sides."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from miner.errors import InputError
from miner.evidence import possibility
from miner.evidence.local import LocalDataset
from miner.evidence.probability import assess
from miner.graph.nodesets import Mask, NodeSet, distinct, paired
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import shapes as sh
from miner.model.candidates import Counts, Statement, Tolerance
from miner.model.terms import Term
from miner.search.evolution.grammars.builders import builder_of
from miner.search.evolution.search_space import Subspace

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_ROWS_AT_ONCE = 1_000


class _Side(NamedTuple):
    """One side of a statement: whom it is about, or what it claims."""

    part: Any  # of the template
    nodes: Callable[[Any], NodeSet]  # of that part, once it is filled


class Pruner:
    """Finds the few phenotypes of a subspace that could be accepted.

    It works for statements that hold for a trial exactly when it is in a second set of nodes.
    """

    def __init__(self, data: LocalDataset, tolerance: Tolerance) -> None:
        self._data = data
        self._typed = data.typed
        self._tolerance = tolerance

    def survivors(
        self, subspace: Subspace, template: Statement, job: Job
    ) -> Iterator[tuple[int, tuple[Term, ...]]] | None:
        """Return the terms of all that could be accepted, or None if pruning cannot tell.

        Each comes after the number of the subspace's phenotypes that are then done.
        """
        if (sides := self._sides(template)) is None:
            return None
        subject, claim = sides
        try:
            rows, trials = self._matrix(subspace, subject, job, as_trials=True)
            columns, members = self._matrix(subspace, claim, job, as_trials=False)
        except InputError:  # scoring them one by one will say which and why
            return None
        sizes = np.diff(trials.indptr)
        if self._may_pass(template, sizes, np.zeros_like(sizes)).any():
            return None  # a product lists only the pairs that overlap
        slots = [slot for side in sides for slot in sorted(builder_of(side.part).slots)]
        order = [slots.index(slot) for slot in range(len(slots))]
        in_order = order == sorted(order)
        members = members.T.tocsr()

        def passing() -> Iterator[tuple[int, tuple[Term, ...]]]:
            for start in range(0, len(rows), _ROWS_AT_ONCE):
                overlaps = (trials[start : start + _ROWS_AT_ONCE] @ members).tocoo()
                kept = self._may_pass(template, sizes[overlaps.row + start], overlaps.data)
                places = (overlaps.row[kept] + start).astype(np.int64) * len(columns)
                for place in np.sort(places + overlaps.col[kept]).tolist():
                    terms = rows[place // len(columns)] + columns[place % len(columns)]
                    yield place + 1, terms if in_order else tuple([terms[at] for at in order])

        return passing()

    def _sides(self, template: Statement) -> tuple[_Side, _Side] | None:
        if isinstance(template, ax.SubClassOf):
            nodes = self._data.for_axioms.extensions.of
            return _Side(template.sub, nodes), _Side(template.sup, nodes)
        if not isinstance(template, sh.Shape) or template.path or template.deactivated:
            return None
        match list(template.targets), list(template.constraints):
            case [sh.Target(sh.TargetKind.CLASS, subject)], [sh.Class(claimed)]:
                return _Side(subject, self._typed.instances), _Side(claimed, self._typed.instances)
            case [sh.Target(sh.TargetKind.CLASS, subject)], [sh.Property(sh.Shape() as inner)]:
                match inner.path, list(inner.constraints), inner.deactivated:
                    case str(path), [sh.HasValue(value)], False:
                        holders = _Side((path, value), lambda pair: self._data.graph.holders(*pair))
                        return _Side(subject, self._typed.instances), holders
        return None

    def _matrix(
        self, subspace: Subspace, side: _Side, job: Job, as_trials: bool
    ) -> tuple[list[tuple[Term, ...]], csr_array]:
        """Return every way to fill the side, and a matrix with a row of nodes for each."""
        from scipy.sparse import csr_array

        builder = builder_of(side.part)
        slots = sorted(builder.slots)
        fillings = list(product(*[subspace.domains[slot].values for slot in slots]))
        terms, sets = [""] * len(subspace.domains), []
        for filling in fillings:
            job.check()
            for slot, term in zip(slots, filling, strict=True):
                terms[slot] = term
            nodes = side.nodes(builder.build(terms))
            sets.append(self._typed.in_scope(nodes) if as_trials else nodes)
        ids, ends = np.concatenate(sets), np.cumsum([0, *map(len, sets)])
        shape = (len(sets), len(self._data.graph.terms))
        return fillings, csr_array((np.ones(len(ids), np.int32), ids, ends), shape)

    def _may_pass(self, template: Statement, trials: NDArray, confirmations: NDArray) -> Mask:
        """Tell which counts could be accepted. Each distinct pair of them is judged once."""
        keys = paired(trials, confirmations)
        cases = distinct(keys)
        sizes, confirmed = cases >> 32, cases & 0xFFFF_FFFF  # the two halves of each key
        if isinstance(template, sh.Shape):
            passes = assess(sizes, sizes - confirmed, self._tolerance).accepted
        else:  # at best, none of the others is an exception
            counts = map(Counts, sizes.tolist(), confirmed.tolist())
            passes = np.array(list(map(possibility.ari, counts))) >= possibility.ACCEPTED_FROM_ARI
        return passes[cases.searchsorted(keys)]
