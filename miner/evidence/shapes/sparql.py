"""SHACL-SPARQL constraints, handed to pySHACL in a process that can be stopped."""

from __future__ import annotations

import re
import threading
from collections.abc import Callable, Mapping
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

from miner.errors import InputError
from miner.evidence.shapes import pyshacl_side
from miner.evidence.shapes.findings import Trial
from miner.graph.index import Graph
from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.terms import Term, is_literal, language_of, lexical_form, literal, local_name
from miner.syntax.shacl.writer import shape_triples

if TYPE_CHECKING:
    from miner.stoppable import StoppableProcess

_TRIPLES_AT_ONCE = 20_000
_TRIALS_AT_ONCE = 500
_PLACEHOLDER = re.compile(r"\{[$?](\w+)\}")


class PyShacl:
    """Starts its process when first needed. Answers are kept, and outlive `close`."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._process: StoppableProcess | None = None
        self._answers: dict[object, list[Trial]] = {}
        self._lock = threading.Lock()

    def failures(
        self, constraint: sh.Sparql, shape: sh.Shape, trials: list[Trial], job: Job
    ) -> list[Trial]:
        """Of one constraint of the shape. An ASK is tried on values, a SELECT on focus nodes."""
        arguments = {local_name(predicate): value for predicate, value in constraint.arguments}
        templates = shape.messages or constraint.messages
        messages = tuple(_filled(template, arguments) for template in templates)
        key = (constraint, shape.path, shape.name, messages, tuple(trials))
        if key in self._answers:
            return self._answers[key]
        if constraint.is_ask:
            denied = self._ask(
                partial(pyshacl_side.denied, constraint.query, arguments), trials, job
            )
            self._answers[key] = [_worded(trial, messages) for trial in denied]
        else:
            # As a plain sh:sparql, since pySHACL runs a component's SELECT only where there are
            # values, and gives each result the messages of all results before it.
            plain = sh.Sparql(constraint.query, messages=messages)
            alone = sh.Shape(frozenset({plain}), shape.path, name=shape.name)
            work = partial(pyshacl_side.selected, shape_triples(alone, "constraint-"), arguments)
            self._answers[key] = self._ask(work, trials, job)
        return self._answers[key]

    def close(self) -> None:
        with self._lock:
            if self._process:
                self._process.close()
            self._process = None

    def _ask(
        self, work: Callable[[list[Trial]], list[Trial]], trials: list[Trial], job: Job
    ) -> list[Trial]:
        failures: list[Trial] = []
        with self._lock:
            try:
                for start in range(0, len(trials), _TRIALS_AT_ONCE):
                    process = self._started(job)
                    job.progress("Running a SPARQL constraint", start, len(trials))
                    failures += process.call(job, work, trials[start : start + _TRIALS_AT_ONCE])
            except InputError as error:
                raise InputError(f"its SPARQL constraint failed: {error}") from None
        return failures

    def _started(self, job: Job) -> StoppableProcess:
        from miner.stoppable import StoppableProcess

        if self._process is None or self._process.closed:
            self._process = process = StoppableProcess()
            triples, sent = iter(self._graph), 0
            try:
                while batch := list(islice(triples, _TRIPLES_AT_ONCE)):
                    job.progress("Handing the data to pySHACL", sent, len(self._graph))
                    process.call(job, pyshacl_side.add_data, batch)
                    sent += len(batch)
            except BaseException:  # half of the data must never answer a query
                process.close()
                raise
        return self._process


def _worded(trial: Trial, templates: tuple[Term, ...]) -> Trial:
    bindings = {"this": trial.focus, "value": trial.value or trial.focus}
    return trial._replace(messages=tuple(_filled(template, bindings) for template in templates))


def _filled(template: Term, bindings: Mapping[str, Term]) -> Term:
    def text_for(placeholder: re.Match[str]) -> str:
        term = bindings.get(placeholder[1], placeholder[0])
        return lexical_form(term) if is_literal(term) else term.strip("<>")

    return literal(_PLACEHOLDER.sub(text_for, lexical_form(template)), None, language_of(template))
