"""SHACL-SPARQL constraints and targets, run by Oxigraph in a process that can be stopped."""

from __future__ import annotations

import re
import threading
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from miner.errors import InputError
from miner.evidence.shapes.findings import Trial
from miner.graph.index import Graph
from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.terms import (
    Term,
    Triple,
    is_iri,
    is_literal,
    language_of,
    lexical_form,
    literal,
    local_name,
)
from miner.syntax.sparql.terms import path_text
from miner.syntax.turtle import boolean

if TYPE_CHECKING:
    from miner.stoppable import StoppableProcess

_TRIPLES_AT_ONCE = 20_000
_TRIALS_AT_ONCE = 500
_PLACEHOLDER = re.compile(r"\{[$?](\w+)\}")
_SHAPES_GRAPH = "<urn:axiomine:shapes-graph>"
_TRUE = boolean(True)

Bindings = Mapping[str, Term]


class SparqlEngine:
    """Starts its process when first needed. Answers are kept, and outlive `close`."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._process: StoppableProcess | None = None
        self._shapes_graph: Sequence[Triple] = ()  # the one that the process holds
        self._answers: dict[object, list[list[dict[str, Term]]]] = {}
        self._lock = threading.Lock()

    def failures(
        self, constraint: sh.Sparql, shape: sh.Shape, trials: list[Trial], job: Job
    ) -> list[Trial]:
        """Of one constraint of the shape. An ASK is tried on values, a SELECT on focus nodes."""
        shared = {**_arguments(constraint), "shapesGraph": _SHAPES_GRAPH}
        if "currentShape" in constraint.query:
            shared["currentShape"] = shape.name or "_:current-shape"
        bindings = [
            {**shared, "this": one.focus, **({"value": one.value} if one.value else {})}
            for one in trials
        ]
        answers = self._solutions(constraint, shape.path, bindings, "constraint", job)
        failures: list[Trial] = []
        for given, solutions in zip(bindings, answers, strict=True):
            if any(one.get("failure") == _TRUE for one in solutions):
                raise InputError(f"its SPARQL constraint reported a failure at {given['this']}")
            results = {_result({**given, **one}, constraint, shape) for one in solutions}
            failures += sorted(results, key=repr)
        return failures

    def selected(self, target: sh.Sparql, job: Job) -> set[Term]:
        [solutions] = self._solutions(target, None, [_arguments(target)], "target", job)
        if solutions and not any("this" in one for one in solutions):
            raise InputError("its SPARQL target does not return ?this")
        return {one["this"] for one in solutions if "this" in one}

    def close(self) -> None:
        with self._lock:
            if self._process:
                self._process.close()
            self._process = None

    def _solutions(
        self,
        query: sh.Sparql,
        path: sh.Path | None,
        bindings: Sequence[Bindings],
        role: str,
        job: Job,
    ) -> list[list[dict[str, Term]]]:
        from miner.evidence.shapes import oxigraph_side

        key = (query, path, *(tuple(one.values()) for one in bindings))
        with self._lock:
            if key in self._answers:
                return self._answers[key]
            found = []
            try:
                asked = (query.query, query.is_ask, path_text(path) if path else "")
                for start in range(0, len(bindings), _TRIALS_AT_ONCE):
                    process = self._prepared(query, job)
                    job.progress(f"Running a SPARQL {role}", start, len(bindings))
                    batch = bindings[start : start + _TRIALS_AT_ONCE]
                    found += process.call(job, oxigraph_side.solutions, *asked, batch)
            except InputError as error:
                raise InputError(f"its SPARQL {role} failed: {error}") from None
            self._answers[key] = found
            return found

    def _prepared(self, query: sh.Sparql, job: Job) -> StoppableProcess:
        from miner.evidence.shapes import oxigraph_side
        from miner.stoppable import StoppableProcess

        if self._process is None or self._process.closed:
            self._process, self._shapes_graph = StoppableProcess(), ()
            triples, sent = iter(self._graph), 0
            try:
                while batch := list(islice(triples, _TRIPLES_AT_ONCE)):
                    job.progress("Preparing the data for SPARQL", sent, len(self._graph))
                    self._process.call(job, oxigraph_side.add, batch)
                    sent += len(batch)
            except BaseException:  # half of the data must never answer a query
                self._process.close()
                raise
        if query.shapes_graph and query.shapes_graph is not self._shapes_graph:
            self._process.call(job, oxigraph_side.replace_graph, _SHAPES_GRAPH, query.shapes_graph)
            self._shapes_graph = query.shapes_graph
        return self._process


def _arguments(query: sh.Sparql) -> dict[str, Term]:
    return {local_name(predicate): value for predicate, value in query.arguments}


def _result(solution: Bindings, constraint: sh.Sparql, shape: sh.Shape) -> Trial:
    focus, path = solution["this"], solution.get("path")
    value = solution.get("value", None if shape.path else focus)
    if said := solution.get("message"):
        messages: tuple[Term, ...] = (said if is_literal(said) else literal(_text(said)),)
    else:
        known = {**solution, "value": value} if value else solution
        messages = tuple(_filled(one, known) for one in shape.messages or constraint.messages)
    return Trial(focus, value, path if path and is_iri(path) else None, messages)


def _filled(template: Term, bindings: Bindings) -> Term:
    text = _PLACEHOLDER.sub(
        lambda found: _text(bindings.get(found[1], found[0])), lexical_form(template)
    )
    return literal(text, None, language_of(template))


def _text(term: Term) -> str:
    return lexical_form(term) if is_literal(term) else term.strip("<>")
