"""Counting outcomes within contexts, on arrays."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from miner.graph.nodesets import paired, run_starts


def numbered(keys: NDArray) -> tuple[NDArray, NDArray, NDArray]:
    """Number the distinct keys in their order.

    It returns each key's number, and for each number its count and one place where it occurs.
    """
    order = np.argsort(keys)
    starts = run_starts(keys[order])
    numbers = np.empty(len(keys), np.int32)
    numbers[order] = starts.cumsum() - 1
    return numbers, np.diff(np.append(np.flatnonzero(starts), len(keys))), order[starts]


def best_of_each(keys: NDArray, merits: NDArray) -> NDArray:
    """Return the place with the highest merit for each distinct key, in the order of the keys."""
    order = np.lexsort((-merits, keys))
    return order[run_starts(keys[order])]


def spread(starts: NDArray, lengths: NDArray) -> tuple[NDArray, NDArray]:
    """List every position in some spans. It returns each one's span, and the position itself."""
    owners = np.arange(len(starts)).repeat(lengths)
    return owners, np.arange(len(owners)) + (starts - lengths.cumsum() + lengths)[owners]


def surprise(exceptions: NDArray, trials: NDArray) -> NDArray:
    """Return in bits how surprising it is to be one of so few exceptions."""
    return np.log2(trials / np.maximum(exceptions, 1))


class OutcomeCounts(NamedTuple):
    """How common each trial's outcome is among the trials of its context.

    Each array has an entry for each trial.
    """

    same: NDArray  # trials of its context with its outcome
    as_rare: NDArray  # those with an outcome that is no more common: in a long tail, many
    trials: NDArray
    usual: NDArray  # the most common outcome of its context
    usual_count: NDArray

    @classmethod
    def of(cls, contexts: NDArray, outcomes: NDArray) -> "OutcomeCounts":
        """Count the trials, each of which is a context and the outcome beside it."""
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
        """Return the counts of only these trials."""
        return OutcomeCounts(*(column[places] for column in self))

    def is_rare(self, rate: float) -> NDArray:
        return self.as_rare <= rate * self.trials

    @property
    def bits(self) -> NDArray:
        return surprise(self.as_rare, self.trials)
