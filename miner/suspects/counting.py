"""Counting outcomes within contexts, on arrays."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from miner.graph.nodesets import paired, run_starts


def numbered(keys: NDArray) -> tuple[NDArray, NDArray, NDArray]:
    """Each key's rank among the distinct keys; and for each of those its count, and one place."""
    order = np.argsort(keys)
    starts = run_starts(keys[order])
    numbers = np.empty(len(keys), np.int32)
    numbers[order] = starts.cumsum() - 1
    return numbers, np.diff(np.append(np.flatnonzero(starts), len(keys))), order[starts]


def best_of_each(keys: NDArray, merits: NDArray) -> NDArray:
    """For each distinct key in turn, the place with the highest merit."""
    order = np.lexsort((-merits, keys))
    return order[run_starts(keys[order])]


def spread(starts: NDArray, lengths: NDArray) -> tuple[NDArray, NDArray]:
    """For every position in the spans: the number of its span, and the position."""
    owners = np.arange(len(starts)).repeat(lengths)
    return owners, np.arange(len(owners)) + (starts - lengths.cumsum() + lengths)[owners]


def surprise(exceptions: NDArray, trials: NDArray) -> NDArray:
    return np.log2(trials / np.maximum(exceptions, 1))


class OutcomeCounts(NamedTuple):
    """Each array has an entry for each trial."""

    same: NDArray  # trials of its context with its outcome
    as_rare: NDArray  # those with an outcome that is no more common: in a long tail, many
    trials: NDArray
    usual: NDArray  # the most common outcome of its context
    usual_count: NDArray

    @classmethod
    def of(cls, contexts: NDArray, outcomes: NDArray) -> "OutcomeCounts":
        numbers, counts, places = numbered(paired(contexts, outcomes))
        owners = run_starts(contexts[places]).cumsum() - 1
        trials = np.bincount(owners, counts).astype(np.int64)
        keys = paired(owners, counts)
        order = np.argsort(keys, kind="stable")
        up_to = counts[order].cumsum()[keys[order].searchsorted(keys, "right") - 1]
        as_rare = up_to - (trials.cumsum() - trials)[owners]
        top = best_of_each(owners, counts)[owners]
        columns = (counts, as_rare, trials[owners], outcomes[places[top]], counts[top])
        return cls(*(column[numbers] for column in columns))

    def at(self, places: NDArray) -> "OutcomeCounts":
        return OutcomeCounts(*(column[places] for column in self))

    def is_rare(self, rate: float) -> NDArray:
        return self.as_rare <= rate * self.trials

    @property
    def bits(self) -> NDArray:
        return surprise(self.as_rare, self.trials)
