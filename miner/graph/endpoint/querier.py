"""Whole answers: a row cap, a sort limit or a partial reply never passes for the end."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from hashlib import sha256
from typing import TypeVar

from miner.graph.endpoint.client import TimeBudget
from miner.graph.endpoint.faults import QueryFailed, TimedOut
from miner.graph.endpoint.replies import Row
from miner.graph.endpoint.reply_cache import REPLY_CACHE
from miner.graph.endpoint.server import Server
from miner.jobs import POLL_SECONDS, Job
from miner.model.terms import Term, is_literal, lexical_form, literal
from miner.model.vocabulary import XSD
from miner.syntax.sparql.logic import either
from miner.syntax.sparql.terms import is_passing_blank
from miner.syntax.sparql.virtuoso import for_virtuoso

T = TypeVar("T")
R = TypeVar("R")

_END = "endOfAnswer"
_MOST_PAGE_SHRINKING = 16  # a page that fails is halved, down to this fraction of a whole one


class Reuse(Enum):
    """Whose earlier replies may stand in for a request."""

    NONE = auto()
    THIS_JOB = auto()
    ANY_JOB = auto()  # with a warning that says how old they are


@dataclass(frozen=True)
class Querier:
    """The queries of one piece of work, which share its job and its time."""

    server: Server
    job: Job
    reuse: Reuse = Reuse.THIS_JOB
    budget: TimeBudget = field(default_factory=TimeBudget)
    prologue: str = ""  # put before each query
    verbatim: bool = False  # whether the server gets the queries as they are written
    hides_graphs: bool = True  # whether the server's own graphs are left out
    trusts_short_replies: bool = True  # whether fewer rows than the measured cap are all there is

    def within(self, seconds: float) -> Querier:
        """Return a querier whose queries have so many seconds between them."""
        return replace(self, budget=TimeBudget(seconds))

    def checking_lists(self) -> Querier:
        """Return a querier that counts the rows of even a short reply, at the cost of a query.

        This is for lists that a count rests on.
        """
        return replace(self, trusts_short_replies=False)

    def joining_in_order(self) -> Querier:
        """Return a querier that makes Virtuoso join patterns in the order in which they are
        written.

        It may otherwise scan the graph before it looks at the nodes that were given.
        """
        order = 'DEFINE sql:select-option "order"\n'
        return replace(self, prologue=order) if self.server.is_virtuoso else self

    def reply(self, query: str, knows_size: bool = False) -> list[Row]:
        """Return one reply, which is whole only if it is shorter than the server's page.

        An empty one is confirmed, unless the caller `knows_size` and so would notice.
        """
        self.job.check()
        server = self.server
        if not self.verbatim:
            query = for_virtuoso(query) if server.is_virtuoso else server.dialect.reworded(query)
        hidden = server.hidden_graphs if self.hides_graphs else ()
        hiding = "".join(f"DEFINE input:default-graph-exclude <{graph}>\n" for graph in hidden)
        select, query = query, hiding + self.prologue + query

        def ask() -> list[Row]:
            rows = server.client.select(query, self.job, self.budget)
            # Virtuoso says so when it runs out of time.
            if not (rows or knows_size or server.is_virtuoso):
                self._confirm_empty(select)
            return rows if server.dialect.integers else list(map(_with_integers, rows))

        if self.reuse == Reuse.NONE:
            return ask()
        key = (server.client, sha256(query.encode()).digest())
        return REPLY_CACHE.answer(key, ask, self.job, self.reuse == Reuse.ANY_JOB)

    def _confirm_empty(self, select: str) -> None:
        """Raise `TimedOut` unless the query really has no rows.

        GraphDB answers a query that it gave up on with an empty list. So the query is asked again
        with one row after its own, which arrives only if the server gets to the end.
        """
        query = f"SELECT * WHERE {{ {{ {select} }} UNION {{ VALUES ?{_END} {{ 1 }} }} }}"
        rows = self.server.client.select(self.prologue + query, self.job, self.budget)
        if [list(row) for row in rows] != [[_END]]:
            raise TimedOut("the server gave up on the query, and sent an empty answer")

    def sums(
        self, variable: str, pattern: str, summed: str = "", limit: int | None = None
    ) -> dict[Term, tuple[int, int]]:
        """Return, for each value, the number of solutions and the sum of an expression over them.

        Virtuoso scans ten times as fast if it need not leave out its own graphs, so what they
        hold is subtracted instead.
        """
        totals = self._sums_in_all_graphs(variable, pattern, summed, limit)
        if not self.server.hidden_graphs:
            return totals
        is_cut = len(totals) == limit
        in_hidden = either(
            f"GRAPH <{graph}> {{ {pattern} }}" for graph in self.server.hidden_graphs
        )
        hidden_totals = self._sums_in_all_graphs(variable, in_hidden, summed, limit)
        remaining = {}
        for term, (count, total) in totals.items():
            hidden_count, hidden_total = hidden_totals.get(term, (0, 0))
            if count != hidden_count or is_cut:
                remaining[term] = count - hidden_count, total - hidden_total
        return remaining

    def _sums_in_all_graphs(
        self, variable: str, pattern: str, summed: str, limit: int | None
    ) -> dict[Term, tuple[int, int]]:
        sum_column = f" (SUM({summed}) AS ?sum)" if summed else ""
        select = f"SELECT {variable} (COUNT(*) AS ?n){sum_column} WHERE {{ {pattern} }}"
        unhidden = replace(self, hides_graphs=False)
        return {
            row[variable[1:]]: (whole_number(row.get("n")), whole_number(row.get("sum", '"0"')))
            for row in unhidden.rows(f"{select} GROUP BY {variable}", [variable], limit)
            if variable[1:] in row
        }

    def count(self, variables: str, pattern: str) -> int:
        """Return the number of distinct bindings of the variables."""
        return self.count_rows(distinct(variables, pattern))

    def checked_count(self, variables: str, pattern: str) -> int:
        """Return the number of distinct bindings, once the rows are seen to end there.

        A count can be cut short without a sign.
        """
        total = self.count(variables, pattern)
        last = self.reply(sliced(variables, distinct(variables, pattern), max(total - 1, 0), 2))
        if len(last) != min(total, 1):
            raise QueryFailed("the server's counts do not add up")
        return total

    def count_rows(self, select: str) -> int:
        return self.number(f"SELECT (COUNT(*) AS ?n) WHERE {{ {{ {select} }} }}")

    def counts_by(self, variable: str, pattern: str) -> dict[Term, int]:
        """Return the number of solutions for each value. The values must be fewer than a page."""
        query = f"SELECT {variable} (COUNT(*) AS ?n) WHERE {{ {pattern} }} GROUP BY {variable}"
        return {row[variable[1:]]: whole_number(row.get("n")) for row in self.reply(query)}

    def number(self, query: str) -> int:
        """Return the count that a query gives as ?n in its only row."""
        rows = self.reply(query, knows_size=True)
        if len(rows) != 1:  # a timed-out aggregate can come back empty
            raise QueryFailed("the server gave no count")
        return whole_number(rows[0].get("n"))

    def terms(self, variable: str, pattern: str, limit: int | None = None) -> list[Term]:
        """Return the variable's distinct values, sorted: all of them, or any `limit`."""
        rows = self.rows(distinct(variable, pattern), [variable], limit)
        return sorted(row[variable[1:]] for row in rows if variable[1:] in row)

    def rows(self, select: str, variables: Sequence[str], limit: int | None = None) -> list[Row]:
        """Return every row of a SELECT whose rows are distinct, or any `limit` of them."""
        page = self.server.page
        first = self.reply(f"{select} LIMIT {page if limit is None else min(page, limit)}")
        if len(first) == limit or (len(first) < page and self.trusts_short_replies):
            return first
        total = self.count_rows(select if limit is None else f"{select} LIMIT {limit}")
        if len(first) == total < page:
            return first
        return self.counted_rows(select, variables, total, first, is_all=total != limit)

    def counted_rows(
        self,
        select: str,
        variables: Sequence[str],
        total: int,
        first: Sequence[Row] = (),
        is_all: bool = True,
    ) -> list[Row]:
        """Return the `total` rows of a SELECT, of which the `first` are already fetched.

        It pages unsorted, which is cheap, and sorts only if that may have repeated a row. `is_all`
        says that no row is expected beyond the total.
        """
        rows = self._paged(select, total, is_all, first)
        comparable = len(rows) <= self.server.page or not any(map(_has_passing_blank, rows))
        if comparable and _are_distinct(rows, variables, total):
            return rows
        # Virtuoso refuses to sort past 10,000 rows, unless the sorting is in a subquery.
        listed = " ".join(variables)
        in_order = f"SELECT {listed} WHERE {{ {{ {select} ORDER BY {listed} }} }}"
        rows = self._paged(in_order, total, is_all)
        if not _are_distinct(rows, variables, total):
            raise QueryFailed(f"the server counts {total:,} rows, but its pages do not agree")
        return rows

    def in_parallel(self, work: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
        """Yield the work's result for each item, in order. After a failure no item is started."""
        failed: list[BaseException] = []

        def guarded(item: T) -> R:
            if failed:
                raise failed[0]
            try:
                return work(item)
            except Exception as error:
                failed.append(error)
                raise

        pool = ThreadPoolExecutor(self.server.client.parallel, "endpoint")
        try:
            waiting = deque(pool.submit(guarded, item) for item in items)
            while waiting:
                # A wait without an end could keep the main thread from noticing Ctrl-C.
                if wait([waiting[0]], POLL_SECONDS).done:
                    yield waiting.popleft().result()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)

    def in_batches(
        self, ask: Callable[[Sequence[T]], R], groups: Iterable[Sequence[T]]
    ) -> Iterator[R]:
        """Yield the answers for the groups, asked in parallel, and `halving` each that fails."""
        for parts in self.in_parallel(lambda batch: list(halving(ask, batch)), groups):
            yield from parts

    def _paged(self, select: str, total: int, is_all: bool, first: Sequence[Row] = ()) -> list[Row]:
        """Fetch the rest of the rows page by page, with smaller pages after a failure."""
        rows, size = list(first), self.server.page
        goal = total + 1 if is_all else total  # a row too many shows that the count was cut short
        while len(rows) < goal:
            wanted = min(size, goal - len(rows))
            try:
                page = self.reply(f"{select} LIMIT {wanted} OFFSET {len(rows)}", knows_size=True)
            except QueryFailed:
                is_smallest = size <= self.server.page // _MOST_PAGE_SHRINKING or size == 1
                if is_smallest or self.budget.seconds <= 0:
                    raise
                size //= 2
                continue
            rows += page
            if not page or (len(page) < wanted and len(rows) == total):
                break
        return rows


def distinct(variables: str, pattern: str) -> str:
    return f"SELECT DISTINCT {variables} WHERE {{ {pattern} }}"


def sliced(variables: str, select: str, start: int, length: int) -> str:
    """Return a query for some rows of a SELECT.

    Without the inner LIMIT, Virtuoso often ignores the OFFSET.
    """
    first = f"{select} LIMIT {start + length}"
    return f"SELECT {variables} WHERE {{ {{ {first} }} }} LIMIT {length} OFFSET {start}"


def whole_number(term: Term | None) -> int:
    """Return the count in a reply's term, or fail if it holds none."""
    if term is None or not is_literal(term) or not lexical_form(term).isdecimal():
        raise QueryFailed("the server gave no count")
    return int(lexical_form(term))


def batches(items: Sequence[T], size: int) -> list[Sequence[T]]:
    return [items[start : start + size] for start in range(0, len(items), size)]


def halving(
    ask: Callable[[Sequence[T]], R], batch: Sequence[T], unless: tuple[type[QueryFailed], ...] = ()
) -> Iterator[R]:
    """Yield the answer for the batch or, where that fails, the answers for its halves."""
    try:
        yield ask(batch)
    except QueryFailed as error:
        if len(batch) < 2 or isinstance(error, unless):
            raise
        yield from halving(ask, batch[: len(batch) // 2], unless)
        yield from halving(ask, batch[len(batch) // 2 :], unless)


def _are_distinct(rows: list[Row], variables: Sequence[str], total: int) -> bool:
    """Tell whether there are just so many rows, all different."""
    names = [variable[1:] for variable in variables]
    return len(rows) == total == len({tuple(map(row.get, names)) for row in rows})


def _with_integers(row: Row) -> Row:
    """Return the row with xsd:integer for xsd:int, for a server that confuses the two."""
    return {
        name: literal(lexical_form(term), XSD.integer) if term.endswith(f'"^^{XSD.int}') else term
        for name, term in row.items()
    }


def _has_passing_blank(row: Row) -> bool:
    return any(map(is_passing_blank, row.values()))
