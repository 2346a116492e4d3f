"""Testing each constraint component on arrays of nodes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import assert_never

import numpy as np
from numpy.typing import NDArray

from miner.errors import InputError
from miner.evidence.data_ranges import ALLOWED_ORDERS, language_matches
from miner.evidence.shapes.findings import ConstraintOutcome, Trial
from miner.evidence.shapes.nodes import Nodes
from miner.evidence.shapes.paths import values_of
from miner.evidence.shapes.recursion import References
from miner.evidence.shapes.sparql import SparqlEngine
from miner.evidence.shapes.targets import Targets
from miner.evidence.shapes.unfolding import allowed_predicates
from miner.graph.index import Graph
from miner.graph.nodesets import EMPTY, Ids, Mask, NodeSet, contains, distinct, subtract, union
from miner.graph.relation import Relation
from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.terms import Term, is_blank, is_literal, language_of, lexical_form
from miner.syntax.shacl.regexes import matcher

_PAIR_ORDERS = {sh.Comparison.LESS_THAN: (-1,), sh.Comparison.LESS_THAN_OR_EQUALS: (-1, 0)}


class Visit:
    """A shape at its focus nodes. Their values are looked up only if a constraint needs them."""

    __slots__ = ("_look_up", "_values", "focus", "shape")

    def __init__(self, shape: sh.Shape, focus: NodeSet, look_up: Callable[[], Relation]) -> None:
        self.shape = shape
        self.focus = focus
        self._look_up = look_up
        self._values: Relation | None = None

    @property
    def values(self) -> Relation:
        if self._values is None:
            self._values = self._look_up()
        return self._values


@dataclass(slots=True)
class Checker:
    """Tests constraints at focus nodes, during the evaluation of one outermost shape."""

    graph: Graph
    nodes: Nodes
    targets: Targets
    references: References
    sparql: SparqlEngine | None
    job: Job

    def visit(self, shape: sh.Shape, focus: NodeSet) -> Visit:
        return Visit(shape, focus, lambda: values_of(self.graph, shape.path, focus, self.job))

    def failing(self, shape: sh.Nested, nodes: NodeSet) -> NodeSet:
        """Return the nodes that do not conform to the shape."""
        self.job.check()
        if isinstance(shape, sh.Reference):
            return self.references.failing(shape.name, nodes, self.failing)
        if shape.deactivated or not len(nodes):
            return EMPTY
        visit = self.visit(shape, nodes)
        return union(self.test(constraint, visit).failing() for constraint in shape.constraints)

    def test(self, constraint: sh.Constraint, visit: Visit) -> ConstraintOutcome:
        """Test one constraint of the visited shape, on each focus node or on each value."""
        focus, path = visit.focus, visit.shape.path
        match constraint:
            case sh.HasValue(value):
                if isinstance(path, str):
                    holders = self.targets.holders(path, value)
                else:
                    holders = visit.values.ending_in(self.nodes.ids_of([value])).sources
                return self._per_node(focus, subtract(focus, holders))
            case sh.MinCount(least):
                return self._counted(visit, visit.values, least, None)
            case sh.MaxCount(most):
                return self._counted(visit, visit.values, None, most)
            case sh.Qualified(inner, at_least, at_most, _, siblings):
                fits = self._conform(inner, visit.values.targets)
                for sibling in siblings:
                    fits &= ~self._conform(sibling, visit.values.targets)
                return self._counted(visit, visit.values.where(fits), at_least, at_most)
            case sh.UniqueLang():
                return self._unique_languages(visit.values)
            case sh.PropertyPair():
                return self._paired(constraint, visit)
            case sh.Closed():
                return self._closed(constraint, visit)
            case sh.Sparql():
                return self._queried(constraint, visit)
        return self._per_value(visit.values, ~self._pass(constraint, visit.values.targets))

    def _pass(self, constraint: sh.TermConstraint | sh.LogicalConstraint, values: Ids) -> Mask:
        """Tell which values pass a constraint that looks at each value by itself."""
        nodes = self.nodes
        match constraint:
            case sh.Class(term):
                return contains(self.targets.instances(term), values)
            case sh.Datatype(term):
                return nodes.have_datatype(values, term)
            case sh.NodeKind(kind):
                return nodes.have_kind(values, sh.NODE_KINDS[kind])
            case sh.In(members):
                return contains(nodes.ids_of(members), values)
            case sh.Bound(side, limit):
                limits = np.full(len(values), nodes.id_of(limit), np.int32)
                return nodes.are_ordered(values, limits, ALLOWED_ORDERS[side])
            case sh.MinLength(length):
                return self._texts(values, lambda text: len(text) >= length)
            case sh.MaxLength(length):
                return self._texts(values, lambda text: len(text) <= length)
            case sh.Pattern(regex, flags):
                return self._texts(values, matcher(regex, flags))
            case sh.LanguageIn(ranges):
                return nodes.satisfy(
                    values,
                    lambda term: any(language_matches(_tag(term), wanted) for wanted in ranges),
                )
            case sh.Node(inner) | sh.Property(inner):
                return self._conform(inner, values)
            case sh.Not(inner):
                return ~self._conform(inner, values)
            case sh.And(shapes):
                return self._times_conforming(tuple(shapes), values) == len(shapes)
            case sh.Or(shapes):
                return self._times_conforming(tuple(shapes), values) > 0
            case sh.Xone(listed):
                return self._times_conforming(listed, values) == 1
        assert_never(constraint)

    def _conform(self, shape: sh.Nested, values: Ids) -> Mask:
        return ~contains(self.failing(shape, distinct(values)), values)

    def _times_conforming(self, shapes: tuple[sh.Nested, ...], values: Ids) -> NDArray[np.intp]:
        """Return for each value the number of shapes that it conforms to."""
        nodes = distinct(values)
        times = np.full(len(nodes), len(shapes))
        for shape in shapes:
            match shape:
                case sh.Shape(path=None, deactivated=False) if isinstance(
                    sole := sh.sole_constraint(shape), sh.Class
                ):  # a spelt-out class has dozens of these, which need no visit
                    times -= ~self._pass(sole, nodes)
                case _:
                    times -= contains(self.failing(shape, nodes), nodes)
        return times[nodes.searchsorted(values)]

    def _texts(self, values: Ids, test: Callable[[str], bool]) -> Mask:
        """Tell which values have a lexical form or an IRI that passes. No blank node has."""

        def passes(term: Term) -> bool:
            self.job.check()
            if is_blank(term):
                return False
            return test(lexical_form(term) if is_literal(term) else term[1:-1])

        return self.nodes.satisfy(values, passes)

    def _counted(
        self, visit: Visit, fit: Relation, least: int | None, most: int | None
    ) -> ConstraintOutcome:
        """Test the number of values that each focus node has in `fit`.

        A minimum tries every focus node, a maximum those with a value, and a minimum of 0 none.
        """
        too_many = EMPTY if most is None else fit.domain[fit.degrees > most]
        if not least:
            return self._per_node(EMPTY if most is None else visit.values.domain, too_many)
        too_few = subtract(visit.focus, fit.domain[fit.degrees >= least])
        return self._per_node(visit.focus, union([too_few, too_many]))

    def _unique_languages(self, values: Relation) -> ConstraintOutcome:
        several = values.starting_in(values.domain[values.degrees > 1])
        tags = map(_tag, self.nodes.decode(several.targets))
        uses = Counter(zip(several.sources.tolist(), tags, strict=True))
        repeated = np.array([node for (node, tag), n in uses.items() if tag and n > 1], np.int32)
        outcome = self._per_node(values.domain, distinct(repeated))
        return outcome._replace(failures=lambda: map(Trial, self.nodes.decode(repeated)))

    def _paired(self, constraint: sh.PropertyPair, visit: Visit) -> ConstraintOutcome:
        """Test sh:disjoint, sh:equals, sh:lessThan or sh:lessThanOrEquals."""
        values = visit.values
        others = self.graph.relation(constraint.other).starting_in(visit.focus)
        if constraint.comparison == sh.Comparison.DISJOINT:
            return self._per_value(values, values.among(others))
        if constraint.comparison == sh.Comparison.EQUALS:
            both = Relation.union([values, others])
            odd = both.where(both.among(values) != both.among(others))
            outcome = self._per_node(both.domain, odd.domain)
            return outcome._replace(failures=lambda: self._trials(odd))
        rivals = others.from_each(values.sources)
        allowed = _PAIR_ORDERS[constraint.comparison]
        ordered = self.nodes.are_ordered(values.targets[rivals.sources], rivals.targets, allowed)
        places = rivals.sources[~ordered].astype(np.intp)
        outcome = self._per_value(values, np.bincount(places, minlength=len(values)) > 0)
        return outcome._replace(failures=lambda: self._trials(values.where(places)))

    def _closed(self, constraint: sh.Closed, visit: Visit) -> ConstraintOutcome:
        values, allowed = visit.values, allowed_predicates(visit.shape, constraint)
        forbidden = {
            predicate: pairs
            for predicate in self.graph.predicates
            if predicate not in allowed
            and len(pairs := self.graph.relation(predicate).starting_in(values.range))
        }

        def failures() -> Iterator[Trial]:
            for predicate, pairs in forbidden.items():
                reached = pairs.from_each(values.targets)
                from_focus = Relation(values.sources[reached.sources], reached.targets)
                yield from self._trials(from_focus, predicate)

        offenders = union(pairs.domain for pairs in forbidden.values())
        outcome = self._per_value(values, contains(offenders, values.targets))
        return outcome._replace(failures=failures)

    def _queried(self, constraint: sh.Sparql, visit: Visit) -> ConstraintOutcome:
        """Test a SPARQL constraint. An ASK validator tries each value, a SELECT each focus node."""
        if self.sparql is None:
            raise InputError("SHACL-SPARQL constraints are counted only when validating")
        if constraint.is_ask:
            trials = list(self._trials(visit.values))
        else:
            trials = list(map(Trial, self.nodes.decode(visit.focus)))
        failed = self.sparql.failures(constraint, visit.shape, trials, self.job)
        culprits = np.array([self.nodes.id_of(trial.focus) for trial in failed], np.int32)
        if constraint.is_ask:
            values = np.array(
                [self.nodes.id_of(trial.value or trial.focus) for trial in failed], np.int32
            )
            bad = visit.values.among(Relation.of(culprits, values))
            outcome = self._per_value(visit.values, bad)
        else:
            outcome = self._per_node(
                visit.focus, visit.focus[contains(distinct(culprits), visit.focus)]
            )
        return outcome._replace(failures=lambda: failed)

    def _per_node(self, tried: NodeSet, failing: NodeSet) -> ConstraintOutcome:
        """Return the outcome of a constraint that has one trial for each focus node."""
        return ConstraintOutcome(
            len(tried),
            len(failing),
            lambda: tried,
            lambda: failing,
            lambda: map(Trial, self.nodes.decode(failing)),
        )

    def _per_value(self, values: Relation, bad: Mask) -> ConstraintOutcome:
        """Return the outcome of a constraint that has one trial for each value."""
        return ConstraintOutcome(
            len(values),
            int(np.count_nonzero(bad)),
            lambda: values.domain,
            lambda: values.where(bad).domain,
            lambda: self._trials(values.where(bad)),
        )

    def _trials(self, pairs: Relation, path: Term | None = None) -> Iterator[Trial]:
        decode = self.nodes.decode
        for focus, value in zip(decode(pairs.sources), decode(pairs.targets), strict=True):
            yield Trial(focus, value, path)


def _tag(term: Term) -> str:
    return language_of(term) if is_literal(term) else ""
