"""Drawing a seeded sample of a class's instances on the server."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from miner.evidence.extract import Sampling
from miner.evidence.remote.queries.trials import NODE
from miner.evidence.sampling import draw
from miner.graph.endpoint.descriptions import BlankSlice
from miner.graph.endpoint.faults import OutOfTime, QueryFailed
from miner.graph.endpoint.querier import Querier, batches, distinct, sliced
from miner.model.expressions import Expression
from miner.model.terms import Term
from miner.syntax.sparql.logic import where
from miner.syntax.sparql.terms import can_be_written, values, written

POOL_FACTOR = 5  # a weighted sample is drawn from a uniform one this many times as large

_PRIME = 2**31 - 1
_RUN_LENGTH = 25
_WEIGHED_AT_ONCE = 999


Sampled = Term | Expression  # a class, or a compound expression


class DrawnSample(NamedTuple):
    nodes: list[Term]
    slices: list[BlankSlice]  # of blank instances
    is_everyone: bool


def draw_instances(
    querier: Querier, members: str, size: int, strategy: Sampling, seed: int, seconds: float
) -> DrawnSample:
    """`members` is the pattern of the instances."""
    blanks, named = 0, members
    if not querier.server.is_virtuoso:
        blanks = _count_blanks(querier.within(seconds), members)
        named = where(members, f"isIRI({NODE})")
    drawn_blanks = 0
    if blanks:
        total = blanks + querier.count(NODE, named)
        rounded_at_random = int(size * blanks / total + np.random.default_rng(seed).random())
        drawn_blanks = min(blanks, rounded_at_random)
    size -= drawn_blanks
    pool_size = size if strategy == Sampling.UNIFORM else size * POOL_FACTOR
    try:
        pool = _shuffled(querier, named, pool_size, seed, seconds)
        has_room = len(pool) < max(size, 1)
        is_everyone = has_room and len(pool) + blanks == querier.count(NODE, members)
    except QueryFailed:
        pool, is_everyone = _random_runs(querier, named, pool_size, seed), False
    nodes = sorted(filter(can_be_written, pool))
    if len(nodes) > size:
        nodes = [nodes[place] for place in draw(_weights(querier, nodes, strategy), size, seed)]
    slices = [BlankSlice(members, *run) for run in _runs(blanks, drawn_blanks, seed)]
    is_everyone = is_everyone and len(nodes) == len(pool) and drawn_blanks == blanks
    return DrawnSample(nodes, slices, is_everyone)


def draw_listed(
    querier: Querier, listed: Collection[Term], size: int, strategy: Sampling, seed: int
) -> DrawnSample:
    """Here, since a long list would not fit in a query."""
    nodes = sorted(filter(can_be_written, listed))
    if len(nodes) > size:
        is_uniform = strategy == Sampling.UNIFORM
        weights = np.ones(len(nodes)) if is_uniform else _weights(querier, nodes, strategy)
        nodes = [nodes[place] for place in draw(weights, size, seed)]
    return DrawnSample(nodes, [], len(nodes) == len(listed))


def _count_blanks(querier: Querier, members: str) -> int:
    try:
        return querier.count(NODE, where(members, f"isBlank({NODE})"))
    except QueryFailed:
        querier.job.warn("Blank instances, if there are any, are left out of the sample.")
        return 0


def _shuffled(querier: Querier, members: str, size: int, seed: int, seconds: float) -> list[Term]:
    """The first in the order of a seeded hash, which has nothing to do with that of the store."""
    if querier.server.is_virtuoso:
        try:
            return _lowest(querier, members, size, _hash_of_number(seed), seconds)
        except OutOfTime:
            raise
        except QueryFailed:
            pass  # a server may forbid its built-in functions
    return _lowest(querier, members, size, f'MD5(CONCAT("{seed:d} ", STR({NODE})))', seconds)


def _hash_of_number(seed: int) -> str:
    """A random polynomial of Virtuoso's own number for a node, which spares it reading the IRI."""
    number = f"<bif:mod>(<SHORT_OR_LONG::bif:iri_id_num>({NODE}), {_PRIME})"
    hashed, *coefficients = map(str, np.random.default_rng(seed).integers(1, _PRIME, 4))
    for coefficient in coefficients:
        hashed = f"<bif:mod>({hashed} * {number} + {coefficient}, {_PRIME})"
    return hashed


def _lowest(querier: Querier, members: str, size: int, hashed: str, seconds: float) -> list[Term]:
    nodes: list[Term] = []
    pattern = members
    while len(nodes) < size:
        wanted = min(size - len(nodes), querier.server.page)
        query = f"SELECT {NODE} ({hashed} AS ?hash) WHERE {{ {{ {distinct(NODE, pattern)} }} }}"
        rows = querier.within(seconds).reply(f"{query} ORDER BY ?hash LIMIT {wanted}")
        if not all("hash" in row for row in rows):
            raise QueryFailed("the server cannot hash")
        nodes += [row["node"] for row in rows]
        if len(rows) < wanted:
            break
        pattern = where(members, f"({hashed} > {written(rows[-1]['hash'])})")
    return list(dict.fromkeys(nodes))


def _random_runs(querier: Querier, members: str, size: int, seed: int) -> list[Term]:
    def fetch(run: tuple[int, int]) -> list[Term]:
        rows = querier.reply(sliced(NODE, f"SELECT {NODE} WHERE {{ {members} }}", *run))
        return [row["node"] for row in rows]

    total = querier.number(f"SELECT (COUNT(*) AS ?n) WHERE {{ {members} }}")
    querier.job.warn(
        f"The server cannot shuffle so many instances, so they are drawn in runs of {_RUN_LENGTH} "
        "from random places. Such a sample varies more than its intervals say."
    )
    parts = querier.in_parallel(fetch, _runs(total, size, seed))
    return sorted({node for part in parts for node in part})


def _runs(total: int, size: int, seed: int) -> list[tuple[int, int]]:
    """The starts and lengths of runs that cover `size` of `total` places."""
    runs = []
    for start in np.random.default_rng(seed).permutation(range(0, total, _RUN_LENGTH)).tolist():
        if size <= 0:
            break
        runs.append((start, min(_RUN_LENGTH, total - start, size)))
        size -= runs[-1][1]
    return sorted(runs)


def _weights(querier: Querier, nodes: list[Term], strategy: Sampling) -> np.ndarray:
    variables = f"{NODE} ?p ?o" if strategy == Sampling.TRIPLES else f"{NODE} ?p"

    def weigh(batch: Sequence[Term]) -> dict[Term, int]:
        rows = distinct(variables, f"{values(NODE, batch)} {NODE} ?p ?o .")
        return querier.joining_in_order().counts_by(NODE, f"{{ {rows} }}")

    groups = batches(nodes, min(_WEIGHED_AT_ONCE, querier.server.page))
    weights = {node: n for part in querier.in_batches(weigh, groups) for node, n in part.items()}
    return np.array([weights.get(node, 0) for node in nodes])
