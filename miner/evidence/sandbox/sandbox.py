"""The sandbox as its users see it: a process that is given graphs and then asked queries."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from miner.graph.index import Graph
from miner.jobs import Job
from miner.model.terms import Term, Triple, is_blank

if TYPE_CHECKING:
    from miner.stoppable import StoppableProcess

_TRIPLES_AT_ONCE = 20_000

Solution = dict[str, Term]  # by the name of each bound variable, without its `?`


class SparqlSandbox:
    """Answers queries on the merge of some graphs, in a process that Stop can end.

    A query can read nothing else: SERVICE and FROM are refused with an InputError, as is any other
    fault. Literals are matched and returned exactly as written. The process starts when it is first
    needed, and again after it was closed or stopped. Use a sandbox from one thread at a time.
    """

    def __init__(self, *graphs: Graph) -> None:
        self._graphs = graphs
        self._process: StoppableProcess | None = None
        self._named_graphs: dict[Term, Sequence[Triple]] = {}  # those that the process holds

    def solutions(self, query: str, job: Job) -> list[Solution]:
        """Return the solutions of a SELECT query."""
        [solutions] = self.solutions_for_each(query, [{}], job)
        return solutions

    def solutions_for_each(
        self,
        query: str,
        bindings: Sequence[Mapping[str, Term]],
        job: Job,
        is_ask: bool = False,
        path: str = "",
    ) -> list[list[Solution]]:
        """Run a query once for each set of pre-bound values, as SHACL does with $this.

        `path` replaces $PATH. An ASK that is denied has one empty solution.
        """
        from miner.evidence.sandbox import store  # it imports pyoxigraph

        return self.start(job).call(job, store.solutions, query, is_ask, path, bindings)

    def set_named_graphs(self, graphs: Mapping[Term, Sequence[Triple]], job: Job) -> None:
        """Let queries read the graphs by GRAPH, for as long as the process runs."""
        from miner.evidence.sandbox import store

        process = self.start(job)
        held = self._named_graphs
        if new := {name: graph for name, graph in graphs.items() if graph is not held.get(name)}:
            process.call(job, store.replace_graphs, new)
            held.update(new)

    def spell_tags(self, spellings: Mapping[str, str], job: Job) -> None:
        """Let LANG give the tags in these spellings, for as long as the process runs."""
        from miner.evidence.sandbox import store

        self.start(job).call(job, store.spell_tags, spellings)

    def start(self, job: Job) -> StoppableProcess:
        """Return the process, after starting it and sending it the graphs if it is not running."""
        from miner.evidence.sandbox import store
        from miner.stoppable import StoppableProcess

        if self._process is None or self._process.closed:
            self._process, self._named_graphs = StoppableProcess(), {}
            triples, sent, total = _merged(self._graphs), 0, sum(map(len, self._graphs))
            try:
                while batch := list(islice(triples, _TRIPLES_AT_ONCE)):
                    job.progress("Preparing the data for SPARQL", sent, total)
                    self._process.call(job, store.add, batch)
                    sent += len(batch)
            except BaseException:  # half of the data must never answer a query
                self._process.close()
                raise
        return self._process

    def close(self) -> None:
        if self._process:
            self._process.close()
        self._process = None


def _merged(graphs: Sequence[Graph]) -> Iterator[Triple]:
    """Yield the triples of the graphs. If there are several, each gets blank nodes of its own."""
    if len(graphs) == 1:
        yield from graphs[0]
        return
    for number, graph in enumerate(graphs):
        for subject, predicate, value in graph:
            yield _relabelled(subject, number), predicate, _relabelled(value, number)


def _relabelled(term: Term, graph_number: int) -> Term:
    return f"_:g{graph_number}x{term.removeprefix('_:')}" if is_blank(term) else term
