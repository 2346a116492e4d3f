"""Counting the trials and violations of shapes, and listing their validation results."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import repeat
from typing import NamedTuple

import numpy as np

from miner.errors import InputError
from miner.evidence.class_axioms import Outcome
from miner.evidence.shapes.constraints import Checker, Visit
from miner.evidence.shapes.findings import ConstraintOutcome, Result
from miner.evidence.shapes.nodes import Nodes
from miner.evidence.shapes.paths import values_of
from miner.evidence.shapes.recursion import References
from miner.evidence.shapes.sparql import SparqlEngine
from miner.evidence.shapes.targets import Targets
from miner.evidence.shapes.unfolding import counted_constraints, path_through
from miner.evidence.typed_graph import TypedGraph
from miner.graph.memo import Memo
from miner.graph.nodesets import EMPTY, NodeSet, subtract, union
from miner.graph.relation import Relation
from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.candidates import Basis, ConstraintCounts, Counts
from miner.model.guards import guarded_constraints

_NO_REFERENCES = References(())
_TOO_DEEP = "it refers to shapes that are nested too deeply"


class _Tested(NamedTuple):
    """One constraint of a shape or of its property shapes, with the outcome of testing it."""

    constraint: sh.Constraint
    visits: tuple[Visit, ...]  # from the outermost shape down to the one with the constraint
    outcome: ConstraintOutcome


class _Evaluation(NamedTuple):
    """The counts of a shape, and the tests that they were summed from."""

    counts: Counts
    tested: list[_Tested]  # in the order of `counts.constraints`


class ShapeEvaluator:
    """Evaluates SHACL shapes on the index. It may be used from several threads at once."""

    def __init__(
        self, typed: TypedGraph, follow_typing: bool = False, sparql: SparqlEngine | None = None
    ) -> None:
        """Give classes SHACL's meaning or, with `follow_typing`, the one they have in `typed`."""
        self._typed = typed
        self._graph = typed.graph
        self._sparql = sparql
        self._nodes = Nodes(typed.graph)
        self._targets = Targets(typed, self._nodes, follow_typing, sparql)
        self._memo = Memo(64 << 20)
        self._settled: dict[object, References] = {}

    def count(self, shapes: Sequence[sh.Shape], job: Job) -> list[Counts]:
        """Count the shapes. One that cannot be evaluated is unscorable, with the reason."""
        return [self._attempt(shape, job).counts for shape in shapes]

    def outcome(self, shape: sh.Shape, job: Job | None = None) -> Outcome:
        """Return the counts, the focus nodes that pass their trials, and those with a violation.

        Target nodes that are not in the graph are counted, but have no id to be listed by.
        """
        counts, tested = self._attempt(shape, job or Job())
        misses = union(_outermost(test.outcome.failing(), test.visits) for test in tested)
        examples, misses = map(self._nodes.in_graph, (subtract(_tried(tested), misses), misses))
        return Outcome(counts, examples, misses, misses)

    def results(self, shape: sh.Shape, job: Job, only: int | None = None) -> Iterator[Result]:
        """Yield the validation results, or `only` those of the constraint at that place."""
        tested = self._attempt(shape, job).tested
        if only is not None:
            tested = tested[only : only + 1]
        for constraint, visits, outcome in tested:
            job.check()
            source = visits[-1].shape
            routes = self._routes(visits) if outcome.violations else None
            for focus, value, path, messages in outcome.failures():
                wording = messages or source.messages
                result = Result(focus, value, path or source.path, constraint, source, wording)
                yield from repeat(result, routes[focus] if routes else 1)

    def _attempt(self, shape: sh.Shape, job: Job) -> _Evaluation:
        """Test every constraint of the shape. If that fails, the counts say why."""
        job.check()
        references = _NO_REFERENCES
        if shape.definitions:  # taken out, so that no other thread sees them half settled
            earlier = self._settled.pop(shape.definitions, None)
            references = earlier or References(shape.definitions)
        checker = Checker(self._graph, self._nodes, self._targets, references, self._sparql, job)
        try:
            tested = self._test_outermost(checker, shape)
        except (InputError, RecursionError) as error:
            remark = error.reason if isinstance(error, InputError) else _TOO_DEEP
            return _Evaluation(Counts(basis=Basis.UNSCORABLE, remark=remark), [])
        if shape.definitions:  # the shapes of one cycle have the same, and share the verdicts
            self._settled = {shape.definitions: references}
        return _Evaluation(self._summed(tested), tested)

    def _test_outermost(self, checker: Checker, shape: sh.Shape) -> list[_Tested]:
        """Test a shape at its targets. If it has a guard, only nodes that pass it are trials."""
        tested: list[_Tested] = []
        focus = self._targets.focus_nodes(shape.targets, checker.job)
        if guards := guarded_constraints(shape, self._typed.typing.type_property):
            for constraint in counted_constraints(shape):
                tried = self._guarded_focus(checker, focus, *guards[constraint])
                visit = checker.visit(shape, tried)
                tested.append(_Tested(constraint, (visit,), checker.test(constraint, visit)))
        else:
            self._test(checker, (self._visit(shape, focus, shape.targets, checker.job),), tested)
        return tested

    def _summed(self, tested: list[_Tested]) -> Counts:
        trials = violations = 0
        parts = []
        for constraint, visits, outcome in tested:
            trials += outcome.trials
            violations += outcome.violations
            path = path_through([visit.shape for visit in visits])
            parts.append(ConstraintCounts(path, constraint, outcome.trials, outcome.violations))
        return Counts(trials, trials - violations, violations, self._typed.basis, tuple(parts))

    def _test(
        self,
        checker: Checker,
        visits: tuple[Visit, ...],
        tested: list[_Tested],
        remember: bool = True,
    ) -> None:
        """Test the last visit's constraints and its property shapes', and add them to `tested`.

        `remember` says that the focus nodes are all those of the targets, so values can be kept.
        """
        visit = visits[-1]
        for constraint in counted_constraints(visit.shape):
            if isinstance(constraint, sh.Property) and isinstance(constraint.shape, sh.Shape):
                if remember and len(visits) == 1 and visit.shape.path is None:
                    targets = visit.shape.targets
                    inner = self._visit(constraint.shape, visit.focus, targets, checker.job)
                else:
                    inner = checker.visit(constraint.shape, visit.values.range)
                self._test(checker, (*visits, inner), tested)
            else:
                tested.append(_Tested(constraint, visits, checker.test(constraint, visit)))

    def _guarded_focus(
        self, checker: Checker, typed: NodeSet, guard: sh.Shape, rest: sh.Shape
    ) -> NodeSet:
        """Return the typed nodes that pass the guard, and that the rest puts to a trial."""
        passing = self._memo.get(guard, lambda: subtract(typed, checker.failing(guard, typed)))
        tested: list[_Tested] = []
        self._test(checker, (checker.visit(rest, passing),), tested, remember=False)
        return _tried(tested)

    def _visit(
        self, shape: sh.Shape, focus: NodeSet, targets: frozenset[sh.Target], job: Job
    ) -> Visit:
        """Return a visit whose values are remembered, since many shapes share target and path."""

        def stacked() -> np.ndarray:
            values = values_of(self._graph, shape.path, focus, job)
            return np.stack([values.sources, values.targets])

        def look_up() -> Relation:
            if shape.path is None:
                return Relation(focus, focus)
            return Relation(*self._memo.get((targets, shape.path), stacked))

        return Visit(shape, focus, look_up)

    def _routes(self, visits: tuple[Visit, ...]) -> Counter[str] | None:
        """Count the ways in which each innermost focus node is reached, or None if just one.

        SHACL repeats a node's results as often.
        """
        outer = [visit for visit in visits[:-1] if visit.shape.path is not None]
        if not outer:
            return None
        routes = Counter(self._nodes.decode(outer[0].focus))
        for visit in outer:
            earlier, routes = routes, Counter()
            ends = map(self._nodes.decode, (visit.values.sources, visit.values.targets))
            for source, value in zip(*ends, strict=True):
                routes[value] += earlier[source]
        return routes


def _tried(tested: list[_Tested]) -> NodeSet:
    """Return the outermost focus nodes for which some constraint has a trial."""
    return union(_outermost(test.outcome.tried(), test.visits) for test in tested)


def _outermost(nodes: NodeSet, visits: tuple[Visit, ...]) -> NodeSet:
    """Return the focus nodes of the outermost shape that lead to these of the innermost."""
    for visit in reversed(visits[:-1]):
        if visit.shape.path is not None:
            nodes = visit.values.ending_in(nodes).domain if len(nodes) else EMPTY
    return nodes
