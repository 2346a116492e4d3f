"""What a check notices, before it is settled who is to blame."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from miner.suspects.findings import Fault, Repair
from miner.suspects.triple_table import TripleTable

NONE = -1  # for a value that is missing, and for the type as a property


@dataclass(frozen=True)
class Anomalies:
    """A batch of things of one kind that stand out, as arrays with an entry for each.

    Nodes and values are numbers of terms, and properties are places in `TripleTable.predicates`.
    `reason` and `repair` take the index of an anomaly.
    """

    fault: Fault
    nodes: NDArray
    properties: NDArray
    values: NDArray
    bits: NDArray  # of surprise: 10 is one in 1,024
    causes: NDArray  # equal where the same is wrong in the same way
    trials: NDArray  # among how many it stands out
    reason: Callable[[int], str]
    repair: Callable[[int], Repair | None] = lambda _: None
    is_evident: bool = False  # wrong by itself, however common it is

    @classmethod
    def on_rows(
        cls,
        fault: Fault,
        table: TripleTable,
        rows: NDArray,
        bits: NDArray,
        causes: NDArray,
        trials: NDArray,
        reason: Callable[[int], str],
        repair: Callable[[int], Repair | None] = lambda _: None,
        is_evident: bool = False,
    ) -> Anomalies:
        """Return anomalies that are about the triples in these rows of the table."""
        triples = table.subjects[rows], table.properties[rows], table.values[rows]
        return cls(fault, *triples, bits, causes, trials, reason, repair, is_evident)


def nothing(like: NDArray) -> NDArray:
    """Return an array of `NONE` that is as long as another."""
    return np.full(len(like), NONE, np.int32)
