"""Drawing a seeded sample of a class's instances on the server."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from miner.errors import EndpointError
from miner.evidence.extract import Sampling, draw
from miner.evidence.remote.queries.trials import NODE
from miner.graph.endpoint.descriptions import BlankSlice
from miner.graph.endpoint.faults import QueryFailed, TimedOut
from miner.graph.endpoint.patience import WHOLE_CLASS, WHOLE_GRAPH
from miner.graph.endpoint.querier import Querier, batches, distinct, sliced
from miner.model.expressions import Expression
from miner.model.terms import Term
from miner.syntax.sparql.logic import where
from miner.syntax.sparql.terms import can_be_written, values, written

POOL_FACTOR = 5  # a weighted sample is drawn from a uniform one this many times as large

_NO_BLANKS = "Blank instances, if there are any, are left out of the sample."
_PRIME = 2**31 - 1
_RUN_LENGTH = 25  # instances that are taken in a row, where they cannot be shuffled
_WEIGHED_AT_ONCE = 999
_WINDOW_FACTOR = 20  # where a class cannot be counted, so many times the sample are listed
_MOST_PAGES = 20


Sampled = Term | Expression  # a class, or a compound expression


class DrawnSample(NamedTuple):
    """The instances that were drawn from one class, and whether they are all that it has."""

    nodes: list[Term]
    slices: list[BlankSlice]  # of blank instances
    is_everyone: bool


def draw_instances(
    querier: Querier, members: str, size: int, strategy: Sampling, seed: int, seconds: float
) -> DrawnSample:
    """Draw from the instances that the pattern `members` finds.

    If the server cannot draw among them all, the sample comes from the first that it lists.
    """
    try:
        return _among_all(querier, members, size, strategy, seed, seconds)
    except QueryFailed:
        pass
    querier = querier.within(seconds)
    listed, is_whole = _first(querier, members, size * _WINDOW_FACTOR)
    if not is_whole:
        querier.job.warn(
            "The server cannot count or shuffle so many instances, so the sample is drawn from "
            "the first that it lists. These are often the oldest or the best described, and what "
            "holds for them may not hold for the rest."
        )
    if not all(map(can_be_written, listed)):
        querier.job.warn(_NO_BLANKS)
    pool = draw_listed(querier, listed, size * POOL_FACTOR, Sampling.UNIFORM, seed)
    drawn = draw_listed(querier, pool.nodes, size, strategy, seed)
    return drawn._replace(is_everyone=is_whole and len(drawn.nodes) == len(listed))


def _first(querier: Querier, members: str, most: int) -> tuple[set[Term], bool]:
    """Return the first instances that the server lists, and whether the class ends there.

    These queries need no counting or sorting.
    """
    nodes: set[Term] = set()
    select, rows = f"SELECT {NODE} WHERE {{ {members} }}", 0
    for _ in range(_MOST_PAGES):
        wanted = min(querier.server.page, most - rows)
        try:
            query = f"{select} LIMIT {wanted} OFFSET {rows}"
            if querier.server.is_virtuoso:
                query = sliced(NODE, select, rows, wanted)
            page = querier.reply(query)
        except QueryFailed as error:
            if nodes:
                break
            raise EndpointError(f"the server cannot list any of the instances: {error}") from None
        new = {row["node"] for row in page}
        nodes, rows = nodes | new, rows + len(page)
        if not page:  # unsorted pages may overlap, which can hide an instance
            return nodes, rows == len(nodes) or rows < querier.server.page
        if rows >= most:
            break
    return nodes, False


def _among_all(
    querier: Querier, members: str, size: int, strategy: Sampling, seed: int, seconds: float
) -> DrawnSample:
    """Draw among all instances: the named ones by shuffling, and blank ones in proportion.

    A query cannot name a blank node, so those are drawn as slices of the server's list.
    """
    trying = querier.server.patience.trying
    blanks, named = 0, members
    if not querier.server.is_virtuoso:
        with trying(WHOLE_CLASS):
            blanks = _count_blanks(querier.within(seconds), members)
        named = where(members, f"isIRI({NODE})")
    drawn_blanks = 0
    if blanks:
        total = blanks + querier.within(seconds).count(NODE, named)
        rounded_at_random = int(size * blanks / total + np.random.default_rng(seed).random())
        drawn_blanks = min(blanks, rounded_at_random)
    size -= drawn_blanks
    pool_size = size if strategy == Sampling.UNIFORM else size * POOL_FACTOR
    try:
        with trying("sorting a class"):
            pool = _shuffled(querier, named, pool_size, seed, seconds)
        has_room = len(pool) < max(size, 1)
        is_everyone = has_room and len(pool) + blanks == querier.count(NODE, members)
    except QueryFailed:
        # A server that cannot read its graph is not asked to count what it could not sort.
        with trying(WHOLE_GRAPH):
            pool, is_everyone = _random_runs(querier, named, pool_size, seed, seconds), False
    nodes = sorted(filter(can_be_written, pool))
    if len(nodes) > size:
        nodes = [nodes[place] for place in draw(_weights(querier, nodes, strategy), size, seed)]
    slices = [BlankSlice(members, *run) for run in _runs(blanks, drawn_blanks, seed)]
    is_everyone = is_everyone and len(nodes) == len(pool) and drawn_blanks == blanks
    return DrawnSample(nodes, slices, is_everyone)


def draw_listed(
    querier: Querier, listed: Collection[Term], size: int, strategy: Sampling, seed: int
) -> DrawnSample:
    """Draw from a list of nodes on this machine, since a long list would not fit in a query."""
    nodes = sorted(filter(can_be_written, listed))
    if len(nodes) > size:
        is_uniform = strategy == Sampling.UNIFORM
        weights = np.ones(len(nodes)) if is_uniform else _weights(querier, nodes, strategy)
        nodes = [nodes[place] for place in draw(weights, size, seed)]
    return DrawnSample(nodes, [], len(nodes) == len(listed))


def _count_blanks(querier: Querier, members: str) -> int:
    try:
        return querier.count(NODE, where(members, f"isBlank({NODE})"))
    except TimedOut:
        raise
    except QueryFailed:
        querier.job.warn(_NO_BLANKS)
        return 0


def _shuffled(querier: Querier, members: str, size: int, seed: int, seconds: float) -> list[Term]:
    """Return the first instances in the order of a seeded hash, unrelated to the store's order."""
    if querier.server.is_virtuoso:
        try:
            return _lowest(querier, members, size, _hash_of_number(seed), seconds)
        except TimedOut:
            raise
        except QueryFailed:
            pass  # a server may forbid its built-in functions
    return _lowest(querier, members, size, f'MD5(CONCAT("{seed:d} ", STR({NODE})))', seconds)


def _hash_of_number(seed: int) -> str:
    """Return a random polynomial of Virtuoso's own number for a node, as a SPARQL expression.

    That spares the server reading the IRI.
    """
    number = f"<bif:mod>(<SHORT_OR_LONG::bif:iri_id_num>({NODE}), {_PRIME})"
    hashed, *coefficients = map(str, np.random.default_rng(seed).integers(1, _PRIME, 4))
    for coefficient in coefficients:
        hashed = f"<bif:mod>({hashed} * {number} + {coefficient}, {_PRIME})"
    return hashed


def _lowest(querier: Querier, members: str, size: int, hashed: str, seconds: float) -> list[Term]:
    """Fetch the instances with the lowest values of the expression `hashed`, page by page."""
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


def _random_runs(
    querier: Querier, members: str, size: int, seed: int, seconds: float
) -> list[Term]:
    """Fetch short runs of instances from random places in the server's list."""

    def fetch(run: tuple[int, int]) -> list[Term]:
        rows = querier.within(seconds).reply(
            sliced(NODE, f"SELECT {NODE} WHERE {{ {members} }}", *run)
        )
        return [row["node"] for row in rows]

    total = querier.within(seconds).number(f"SELECT (COUNT(*) AS ?n) WHERE {{ {members} }}")
    parts = list(querier.in_parallel(fetch, _runs(total, size, seed)))
    querier.job.warn(
        f"The server cannot shuffle so many instances, so they are drawn in runs of {_RUN_LENGTH} "
        "from random places. Such a sample varies more than its intervals say."
    )
    return sorted({node for part in parts for node in part})


def _runs(total: int, size: int, seed: int) -> list[tuple[int, int]]:
    """Return the starts and lengths of random runs that cover `size` of `total` places."""
    runs = []
    for start in np.random.default_rng(seed).permutation(range(0, total, _RUN_LENGTH)).tolist():
        if size <= 0:
            break
        length = min(_RUN_LENGTH, total - start, size)
        runs.append((start, length))
        size -= length
    return sorted(runs)


def _weights(querier: Querier, nodes: list[Term], strategy: Sampling) -> np.ndarray:
    """Ask how many triples, or how many predicates, each node has."""
    variables = f"{NODE} ?p ?o" if strategy == Sampling.TRIPLES else f"{NODE} ?p"

    def weigh(batch: Sequence[Term]) -> dict[Term, int]:
        rows = distinct(variables, f"{values(NODE, batch)} {NODE} ?p ?o .")
        return querier.joining_in_order().counts_by(NODE, f"{{ {rows} }}")

    groups = batches(nodes, min(_WEIGHED_AT_ONCE, querier.server.page))
    weights = {node: n for part in querier.in_batches(weigh, groups) for node, n in part.items()}
    return np.array([weights.get(node, 0) for node in nodes])
