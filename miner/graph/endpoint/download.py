"""The whole graph of an endpoint, checked against the server's own counts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from miner.graph.endpoint.faults import QueryFailed
from miner.graph.endpoint.querier import Querier, Reuse, distinct, whole_number
from miner.graph.endpoint.replies import Row
from miner.graph.endpoint.triples import TermPool, object_in, packed, select_values
from miner.graph.index import Graph
from miner.model.terms import Term, Triple, is_blank
from miner.syntax.sparql.logic import FALSE, either, exists, negated, where
from miner.syntax.sparql.terms import can_be_written, values

MAX_DOWNLOADED_TRIPLES = 1_000_000

_ANY = "?s ?p ?o ."
_PREDICATES_AT_ONCE = 200
_HAS_A_BLANK = "(isBlank(?s) || isBlank(?o))"
# A lone blank node has no triple in common with another blank node. A linked one does.
_LINKED = (
    f"({exists('?b ?out ?next .', 'isBlank(?next)')} || "
    f"{exists('?before ?in ?b .', 'isBlank(?before)')})"
)
_AROUND_A_BLANK = where(either(["?b ?p ?o .", where("?s ?p ?b .", "!isBlank(?s)")]), "isBlank(?b)")


def download(querier: Querier) -> Graph:
    """Return the endpoint's whole graph, or fail if the triples do not add up to its count."""
    querier = replace(querier, reuse=Reuse.NONE)
    total = querier.count("?s ?p ?o", _ANY)
    pool = TermPool()
    keeps_names = querier.server.is_virtuoso  # of blank nodes, from one reply to the next
    triples = [] if keeps_names else pool.triples(_with_blank_nodes(querier))
    for part in _by_predicate(querier, FALSE if keeps_names else _HAS_A_BLANK):
        triples += pool.triples(part)
        querier.job.progress("Downloading the graph", len(triples), total)
    if len(triples) != total:
        raise QueryFailed(
            f"the server counts {total:,} triples but sent {len(triples):,}; "
            "the data may have changed meanwhile"
        )
    return Graph.of(sorted(triples))


def _by_predicate(querier: Querier, left_out: str) -> Iterator[list[Triple]]:
    """Yield the triples that the filter `left_out` does not match, a few predicates at a time."""
    pattern = where(_ANY, negated(left_out))
    grouped = (
        f"SELECT ?p (COUNT(*) AS ?n) WHERE {{ {{ {distinct('?s ?p ?o', pattern)} }} }} GROUP BY ?p"
    )
    sizes = dict(
        sorted((row["p"], whole_number(row.get("n"))) for row in querier.rows(grouped, ["?p"]))
    )

    def fetch(predicates: Sequence[Term] | None) -> list[Triple]:
        chosen = pattern if predicates is None else f"{values('?p', predicates)} {pattern}"
        query, columns = select_values(querier.server, "?s ?p ?o", chosen)
        total = sum(sizes[predicate] for predicate in predicates or sizes)
        rows = querier.counted_rows(query, columns, total)
        return [(row["s"], row["p"], object_in(row)) for row in rows]

    if not all(map(can_be_written, sizes)):
        yield fetch(None)
        return
    yield from querier.in_batches(fetch, packed(sizes, querier.server.page, _PREDICATES_AT_ONCE))


def _with_blank_nodes(querier: Querier) -> list[Triple]:
    """Return the triples that have a blank node.

    A blank node's label holds for one reply, so all its triples must come in the same one.
    """
    total = querier.count("?s ?p ?o", where(_ANY, _HAS_A_BLANK))
    if not total:
        return []
    if querier.server.row_cap is None or total <= querier.server.page:
        rows = querier.reply(f"{distinct('?s ?p ?o', where(_ANY, _HAS_A_BLANK))} LIMIT {total}")
        if len(rows) == total:
            return [(row["s"], row["p"], row["o"]) for row in rows]
    triples = [_triple(row) for row in (*_linked_blanks(querier), *_lone_blanks(querier))]
    nodes = {term for triple in triples for term in triple if is_blank(term)}
    if len(nodes) != querier.count("?b", _AROUND_A_BLANK):
        raise QueryFailed("its blank nodes do not come in the same order from page to page")
    return triples


def _linked_blanks(querier: Querier) -> list[Row]:
    """Return the triples of the linked blank nodes, which must all fit in one reply."""
    pattern = where(_AROUND_A_BLANK, _LINKED)
    rows = querier.reply(distinct("?b ?s ?p ?o", pattern))
    if len(rows) != querier.count("?b ?s ?p ?o", pattern):
        raise QueryFailed("its blank nodes that refer to each other do not fit in one reply")
    return rows


def _lone_blanks(querier: Querier) -> Iterator[Row]:
    """Yield the triples of the lone blank nodes.

    They are sorted by node, so that a page can end with the last node that it holds whole.
    """
    select = distinct("?b ?s ?p ?o", where(_AROUND_A_BLANK, negated(_LINKED)))
    page, offset = querier.server.page, 0
    while True:
        rows = querier.reply(f"{select} ORDER BY ?b LIMIT {page} OFFSET {offset}")
        if len(rows) < page:
            yield from rows
            return
        whole = [row for row in rows if row["b"] != rows[-1]["b"]]
        if not whole:
            raise QueryFailed("one blank node has more triples than fit in a reply")
        yield from whole
        offset += len(whole)


def _triple(row: Row) -> Triple:
    return row.get("s", row["b"]), row["p"], row.get("o", row["b"])
