"""Definitions, cross-validated, beside Ontolearn if ONTOLEARN_PYTHON names a Python that has it."""

import gzip
import json
import os
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import rdflib
from rdflib import OWL, RDF

from benchmarks.harness import Figure, corpus
from benchmarks.learning_problems import Fold, Problem, problems
from miner import Miner
from miner.model.expressions import Class
from miner.model.terms import address_of

REPEATS = 3  # of the ten folds, each time shuffled anew
_DEFINED = "urn:benchmark:Defined"
# The measure, its least value, and the seconds for a fold.
_TARGETS = {
    "Family": ("f1", 0.99, 1),
    "Lymphography": ("f1", 0.84, 10),
    "Mammographic": ("f1", 0.81, 10),
    "Carcinogenesis": ("accuracy", 0.66, 10),
}


class Result(NamedTuple):
    f1: float
    accuracy: float
    seconds: float


def run(scratch: Path) -> Iterator[Figure]:
    for name, group in problems(corpus()).items():
        measure, least, seconds = _TARGETS[name]
        loaded = Miner(ontology=group[0].graph)
        repeats = [
            [_ours(loaded, fold) for problem in group for fold in problem.folds(seed)]
            for seed in range(REPEATS)
        ]
        results = [one for repeat in repeats for one in repeat]
        reached = mean(getattr(one, measure) for one in results)
        yield Figure(
            name,
            _summary(results),
            f"{measure.replace('f1', 'F1')} {least}, {seconds} s",
            reached >= least and max(one.seconds for one in results) < seconds,
        )
        if python := os.environ.get("ONTOLEARN_PYTHON"):
            theirs = _theirs(python, group, seconds, scratch)
            yield Figure(f"{name}, first repeat", _summary(repeats[0]))
            yield Figure(f"{name}, first repeat, EvoLearner", _summary(theirs))


def _ours(loaded: Miner, fold: Fold) -> Result:
    start = time.process_time()
    best = loaded.define(_DEFINED, positive=fold.positive, negative=fold.negative)[0]
    taken = time.process_time() - start
    (expression,) = best._found.statement.operands - {Class(f"<{_DEFINED}>")}
    data = loaded._workspace.dataset.whole
    members = data.graph.terms.decode(data.extensions.of(expression))
    return Result(*fold.scores(set(map(address_of, members))), taken)


def _theirs(python: str, group: list[Problem], seconds: int, scratch: Path) -> list[Result]:
    folds = [fold for problem in group for fold in problem.folds(0)]
    peer = Path(__file__).parents[1] / "ontolearn_peer.py"
    reply = subprocess.run(
        [python, peer, _with_declared_individuals(group[0].graph, scratch), str(seconds)],
        input=json.dumps([fold[:2] for fold in folds]),
        stdout=subprocess.PIPE,
        text=True,
        check=True,
        cwd=scratch,
    )
    return [
        Result(*fold.scores(set(members)), taken)
        for fold, (members, taken) in zip(folds, json.loads(reply.stdout), strict=True)
    ]


def _with_declared_individuals(path: Path, scratch: Path) -> Path:
    """Ontolearn sees no others."""
    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    graph = rdflib.Graph().parse(data=content, format="xml")
    for kind in list(graph.subjects(RDF.type, OWL.Class)):
        for node in list(graph.subjects(RDF.type, kind)):
            graph.add((node, RDF.type, OWL.NamedIndividual))
    graph.serialize(copy := scratch / f"{path.name}.owl", format="xml")
    return copy


def _summary(results: list[Result]) -> str:
    f1, accuracy, seconds = map(mean, zip(*results, strict=True))
    most = max(one.seconds for one in results)
    return f"F1 {f1:.3f}, accuracy {accuracy:.3f}; {seconds:.2f} s a fold, at most {most:.1f}"
