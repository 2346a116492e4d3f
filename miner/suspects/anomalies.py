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
    """Each array has an entry for each anomaly, and the functions take its place."""

    fault: Fault
    nodes: NDArray
    properties: NDArray
    values: NDArray
    bits: NDArray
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
        triples = table.subjects[rows], table.properties[rows], table.values[rows]
        return cls(fault, *triples, bits, causes, trials, reason, repair, is_evident)


def nothing(like: NDArray) -> NDArray:
    return np.full(len(like), NONE, np.int32)
