"""The outgoing triples of chosen nodes, in batches that just fit under the row cap."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from miner.graph.endpoint.faults import QueryFailed
from miner.graph.endpoint.querier import Querier, batches, distinct, halving
from miner.graph.endpoint.replies import Row
from miner.graph.endpoint.triples import object_in, packed, select_values
from miner.model.terms import Term, Triple, is_blank
from miner.syntax.sparql.logic import among, either, negated, where
from miner.syntax.sparql.terms import is_passing_blank, values, written

MAX_TRIPLES_OF_A_NODE = 50_000

_NODES_COUNTED_AT_ONCE = 999
_FEW_NODES = 100  # not worth sharing among parallel requests
_NODES_AT_ONCE = 500


class Description(NamedTuple):
    """The outgoing triples of some nodes, and of the blank nodes below them that were followed."""

    triples: list[Triple]
    roots: list[Term]  # the nodes that were asked for
    described: set[Term]  # those of which every wanted triple is here


class BlankSlice(NamedTuple):
    """Some of the blank nodes that a pattern binds to ?node, which no query can name."""

    pattern: str
    start: int
    length: int


@dataclass(frozen=True)
class Describer:
    """A fetcher of the outgoing triples of nodes."""

    querier: Querier
    blank_steps: int = 0  # how far blank values are followed, in the query of their parent
    omitted: tuple[Term, ...] = ()  # predicates
    only: Term | None = None  # the one predicate that is wanted

    def to_depth(self, steps: int) -> "Describer":
        """Return a describer that follows blank values for so many steps.

        On Virtuoso it follows none, since its blank nodes can be asked for by name.
        """
        return replace(self, blank_steps=0 if self.querier.server.is_virtuoso else steps)

    def of_nodes(self, nodes: Sequence[Term]) -> Iterator[Description]:
        """Yield descriptions of the nodes, a batch at a time. One with too many triples is left
        out.
        """
        querier = self.querier
        sizes = dict.fromkeys(nodes, 0)
        share = max(len(nodes) // querier.server.client.parallel + 1, _FEW_NODES)
        count_batches = batches(nodes, min(share, _NODES_COUNTED_AT_ONCE, querier.server.page - 1))
        for part in querier.in_batches(self._sizes, count_batches):
            sizes |= part
        wanted = {node: size for node, size in sizes.items() if size <= MAX_TRIPLES_OF_A_NODE}
        if len(wanted) < len(sizes):
            querier.job.warn(
                f"Nodes with more than {MAX_TRIPLES_OF_A_NODE:,} triples were not fetched, so "
                "patterns that rest on them may be missing."
            )
        groups = packed(wanted, querier.server.page - 1, _NODES_AT_ONCE)

        def fetch(group: Sequence[Term]) -> Description:
            return self._of_named(group, sum(sizes[node] for node in group))

        yield from querier.in_batches(fetch, groups)

    def of_slice(self, blanks: BlankSlice) -> list[Description]:
        """Return descriptions of some blank nodes, halving the slice until each fits in a reply."""

        def fetch(places: Sequence[int]) -> Description:
            select = distinct("?node", where(blanks.pattern, "isBlank(?node)"))
            roots = f"{{ {select} ORDER BY ?node LIMIT {len(places)} OFFSET {places[0]} }}"
            if (rows := self._in_one_reply(roots)) is None:
                raise QueryFailed("a blank node has more triples than fit in a reply")
            return self._description_in(rows, list(dict.fromkeys(row["node"] for row in rows)))

        return list(halving(fetch, range(blanks.start, blanks.start + blanks.length)))

    @property
    def _in_order(self) -> Querier:
        return replace(self.querier.joining_in_order(), verbatim=True)

    def _sizes(self, nodes: Sequence[Term]) -> dict[Term, int]:
        """Return the number of triples that describe each node."""
        return self._in_order.counts_by("?node", self._pattern(values("?node", nodes)))

    def _of_named(self, nodes: Sequence[Term], size: int) -> Description:
        """Describe nodes in one reply. A single node that does not fit is fetched in pages."""
        roots = values("?node", nodes)
        if (rows := self._in_one_reply(roots, size)) is not None:
            return self._description_in(rows, list(nodes))
        if len(nodes) > 1:
            raise QueryFailed("the triples of these nodes do not fit in one reply")
        query, columns = select_values(self.querier.server, "?node ?p ?o", self._pattern(roots, 0))
        rows = self._in_order.checking_lists().rows(query, columns)
        # Across pages one blank value can look like two, which would falsify comparisons.
        has_blanks = any(is_passing_blank(row["o"]) for row in rows)
        return Description(_triples(rows), list(nodes), set() if has_blanks else set(nodes))

    def _in_one_reply(self, roots: str, expected: int | None = None) -> list[Row] | None:
        """Return the rows that describe the roots, or None unless one reply holds them all.

        `expected` counts a triple once in each graph.
        """
        server = self.querier.server
        variables = "?node ?s ?p ?o" if self.blank_steps else "?node ?p ?o"
        query, _ = select_values(server, variables, self._pattern(roots))
        rows = self._in_order.reply(f"{query} LIMIT {server.page}")
        if len(rows) >= server.page:
            return None
        is_whole = len(rows) == expected or len(rows) == self._in_order.count_rows(query)
        return rows if is_whole else None

    def _pattern(self, roots: str, steps: int | None = None) -> str:
        """Return the pattern for the roots' triples, and those of blank values some steps on."""
        branches = [f"{roots} {self._outgoing('?node', '?p', '?o')}"]
        for length in range(1, (self.blank_steps if steps is None else steps) + 1):
            stops = ["?node", *(f"?b{place}" for place in range(1, length)), "?s"]
            way = " ".join(
                where(self._outgoing(stops[place], f"?p{place}", stop), f"isBlank({stop})")
                for place, stop in enumerate(stops[1:])
            )
            branches.append(f"{roots} {way} {self._outgoing('?s', '?p', '?o')}")
        return either(branches)

    def _outgoing(self, subject: str, predicate: str, value: str) -> str:
        """Return the pattern for one triple with a wanted predicate."""
        if self.only:
            return f"{values(predicate, [self.only])} {subject} {predicate} {value} ."
        left_out = among(predicate, map(written, self.omitted))
        return where(f"{subject} {predicate} {value} .", negated(left_out))

    def _description_in(self, rows: list[Row], roots: list[Term]) -> Description:
        triples = _triples(rows)
        blank_values = defaultdict(list)
        for subject, _, value in triples:
            if is_blank(value):
                blank_values[subject].append(value)
        described = frontier = set(roots)
        for _ in range(self.blank_steps):
            frontier = {value for node in frontier for value in blank_values[node]}
            described = described | frontier
        return Description(triples, roots, described)


def _triples(rows: list[Row]) -> list[Triple]:
    return [(row.get("s", row["node"]), row["p"], object_in(row)) for row in rows]
