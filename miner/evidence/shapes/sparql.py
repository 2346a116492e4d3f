"""SHACL-SPARQL constraints and targets: what they pre-bind, and what their solutions mean."""

import re
import threading
from collections.abc import Mapping, Sequence
from itertools import pairwise

from miner.errors import InputError
from miner.evidence.sandbox.sandbox import Solution, SparqlSandbox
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
from miner.syntax.shacl.query_tree import read_query
from miner.syntax.sparql.terms import path_text
from miner.syntax.turtle import boolean

_TRIALS_AT_ONCE = 500
_PLACEHOLDER = re.compile(r"\{[$?](\w+)\}")
_SHAPES_GRAPH = "<urn:axiomine:shapes-graph>"
_TRUE = boolean(True)

Bindings = Mapping[str, Term]


class SparqlEngine:
    """Runs the queries of shapes in a sandbox. Their answers are kept, and outlive `close`."""

    def __init__(self, graph: Graph) -> None:
        self._sandbox = SparqlSandbox(graph)
        self._origin = graph.origin
        self._named_graphs: Mapping[Term, Sequence[Triple]] | None = None  # until they are needed
        self._tags: Mapping[str, str] | None = None
        self._answers: dict[object, list[list[Solution]]] = {}
        self._lock = threading.Lock()

    def failures(
        self, constraint: sh.Sparql, shape: sh.Shape, trials: list[Trial], job: Job
    ) -> list[Trial]:
        """Return the trials that fail one constraint of the shape, as results report them.

        An ASK is tried on values, and a SELECT on focus nodes.
        """
        shared = {**_arguments(constraint), "shapesGraph": _SHAPES_GRAPH}
        if "currentShape" in constraint.query:
            shared["currentShape"] = shape.name or "_:current-shape"
        bindings = [
            {**shared, "this": trial.focus, **({"value": trial.value} if trial.value else {})}
            for trial in trials
        ]
        answers = self._solutions(constraint, shape.path, bindings, "constraint", job)
        failures: list[Trial] = []
        for given, solutions in zip(bindings, answers, strict=True):
            if any(solution.get("failure") == _TRUE for solution in solutions):
                raise InputError(f"its SPARQL constraint reported a failure at {given['this']}")
            results = {_result({**given, **solution}, constraint, shape) for solution in solutions}
            failures += sorted(results, key=repr)
        return failures

    def selected(self, target: sh.Sparql, job: Job) -> set[Term]:
        """Return the focus nodes of a SPARQL target."""
        [solutions] = self._solutions(target, None, [_arguments(target)], "target", job)
        if solutions and not any("this" in solution for solution in solutions):
            raise InputError("its SPARQL target does not return ?this")
        return {solution["this"] for solution in solutions if "this" in solution}

    def close(self) -> None:
        with self._lock:
            self._sandbox.close()

    def _solutions(
        self,
        query: sh.Sparql,
        path: sh.Path | None,
        bindings: Sequence[Bindings],
        role: str,
        job: Job,
    ) -> list[list[Solution]]:
        """Return the solutions for each set of bindings. `role` names the query in messages."""
        key = (query, path, *(tuple(binding.values()) for binding in bindings))
        with self._lock:
            if key in self._answers:
                return self._answers[key]
            answers = []
            try:
                path_as_sparql = path_text(path) if path else ""
                if bindings:
                    self._prepare(query, job)
                for start in range(0, len(bindings), _TRIALS_AT_ONCE):
                    job.progress(f"Running a SPARQL {role}", start, len(bindings))
                    batch = bindings[start : start + _TRIALS_AT_ONCE]
                    answers += self._sandbox.solutions_for_each(
                        query.query, batch, job, is_ask=query.is_ask, path=path_as_sparql
                    )
            except InputError as error:
                raise InputError(f"its SPARQL {role} failed: {error}") from None
            self._answers[key] = answers
            return answers

    def _prepare(self, query: sh.Sparql, job: Job) -> None:
        """Start the sandbox, and give it what the query needs beyond the merged graph."""
        words = list(read_query(query.query).tokens())
        if any(word == "GRAPH" and name != "?shapesGraph" for word, name in pairwise(words)):
            if self._origin is None:
                raise InputError("it uses GRAPH, and the named graphs of this data are not known")
            if self._named_graphs is None:
                self._named_graphs = self._origin.named_graphs(job)
            self._sandbox.set_named_graphs(self._named_graphs, job)
        if "LANG" in words and self._origin:
            if self._tags is None:
                self._tags = self._origin.tag_spellings(job)
            self._sandbox.spell_tags(self._tags, job)
        if query.shapes_graph:
            self._sandbox.set_named_graphs({_SHAPES_GRAPH: query.shapes_graph}, job)
        self._sandbox.start(job)


def _arguments(query: sh.Sparql) -> dict[str, Term]:
    return {local_name(predicate): value for predicate, value in query.arguments}


def _result(solution: Bindings, constraint: sh.Sparql, shape: sh.Shape) -> Trial:
    """Turn a solution into the failed trial that it reports, with its messages."""
    focus, path = solution["this"], solution.get("path")
    value = solution.get("value", None if shape.path else focus)
    if message := solution.get("message"):
        messages: tuple[Term, ...] = (message if is_literal(message) else literal(_text(message)),)
    else:
        known = {**solution, "value": value} if value else solution
        messages = tuple(
            _filled(template, known) for template in shape.messages or constraint.messages
        )
    return Trial(focus, value, path if path and is_iri(path) else None, messages)


def _filled(template: Term, bindings: Bindings) -> Term:
    """Replace each `{?name}` or `{$name}` in a message by the value of that variable."""
    text = _PLACEHOLDER.sub(
        lambda match: _text(bindings.get(match[1], match[0])), lexical_form(template)
    )
    return literal(text, None, language_of(template))


def _text(term: Term) -> str:
    return lexical_form(term) if is_literal(term) else term.strip("<>")
