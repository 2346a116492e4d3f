"""SHACL-SPARQL constraints, handed to pySHACL in a process that can be stopped."""

import threading
from dataclasses import replace
from itertools import islice

from miner.errors import InputError
from miner.evidence.shapes.findings import Breach
from miner.graph.index import Graph
from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.terms import Term, Triple
from miner.stoppable import StoppableProcess
from miner.syntax.shacl_writer import shape_triples

_TRIPLES_AT_ONCE = 20_000
_NODES_AT_ONCE = 500


class PyShacl:
    """Starts its process when first needed. Answers are kept, and outlive `close`."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._process: StoppableProcess | None = None
        self._answers: dict[object, list[Breach]] = {}
        self._lock = threading.Lock()

    def breaches(
        self, constraint: sh.Sparql, shape: sh.Shape, focus: list[Term], job: Job
    ) -> list[Breach]:
        """Of this one constraint of the shape."""
        alone = sh.Shape(frozenset({constraint}), shape.path)
        alone = replace(alone, name=shape.name, messages=shape.messages)
        triples = shape_triples(alone, label="constraint-")
        key = (tuple(triples), tuple(focus))
        if key not in self._answers:
            with self._lock:
                try:
                    self._answers[key] = self._ask(triples, focus, job)
                except InputError as error:
                    raise InputError(f"its SPARQL constraint failed: {error}") from None
        return self._answers[key]

    def close(self) -> None:
        with self._lock:
            if self._process:
                self._process.close()
            self._process = None

    def _ask(self, shape: list[Triple], focus: list[Term], job: Job) -> list[Breach]:
        from miner.evidence.shapes import pyshacl_side

        breaches: list[Breach] = []
        for start in range(0, len(focus), _NODES_AT_ONCE):
            process = self._started(job)
            job.progress("Running a SPARQL constraint", start, len(focus))
            nodes = focus[start : start + _NODES_AT_ONCE]
            breaches += process.call(job, pyshacl_side.breaches, shape, nodes)
        return breaches

    def _started(self, job: Job) -> StoppableProcess:
        from miner.evidence.shapes import pyshacl_side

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
