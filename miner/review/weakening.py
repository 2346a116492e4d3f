"""The nearest forms of a statement that hold in the data, for one that does not."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator
from enum import StrEnum
from itertools import islice
from typing import NamedTuple

from miner.evidence.dataset import Dataset
from miner.evidence.health import Health, as_checked, health_of, score_as_checked, with_misses
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Candidate, Statement, Tolerance
from miner.model.terms import Term, datatype_of, is_iri, is_literal
from miner.model.values import compare
from miner.model.vocabulary import is_reserved
from miner.review.loosening import (
    Expectation,
    conjoined_axioms,
    count_ladders,
    expectation_of,
    limits_of,
    made_optional,
)

_MISSES_LOOKED_AT = 40  # in each round, since a server is asked about each
_MOST_ROUNDS = 3  # of adding to a union, or of moving a limit
_MENTIONS_LOOKED_AT = 1000
_MOST_TRIED = 24  # of the forms of one way
_MOST_OFFERED = 3


class Way(StrEnum):
    """How a form gives way, from the nearest to the farthest."""

    LOOSER_BOUND = "a looser bound"
    UNION = "a union"
    WIDER_CLASS = "a wider class"
    PART = "a part of it"
    OPTIONAL = "the value is optional"
    SUBCLASS = "only for a subclass"
    SHAPE = "as a shape, which tolerates errors"


class Weaker(NamedTuple):
    """A form that holds, with its counts. It is not reviewed against the ontology."""

    way: Way
    candidate: Candidate


def nearest_forms(
    statement: Statement, data: Dataset, tolerance: Tolerance, job: Job
) -> list[Weaker]:
    """Return the forms near an axiom, or a shape with one constraint, that hold in the data.

    Each is counted on the whole graph, as a check would count it. There may be none, as for two
    disjoint classes that overlap widely.
    """
    return list(_Weakening(statement, data, tolerance, job).forms())


class _Weakening:
    """The search for the weaker forms of one statement."""

    def __init__(self, statement: Statement, data: Dataset, tolerance: Tolerance, job: Job) -> None:
        self._statement, self._data, self._tolerance, self._job = statement, data, tolerance, job

    def forms(self) -> Iterator[Weaker]:
        statement = self._statement
        expectation = expectation_of(statement, self._data)
        found = {
            Way.LOOSER_BOUND: [*self._looser_count(), *self._looser_limits()],
            Way.UNION: self._union(expectation) if expectation else [],
            Way.WIDER_CLASS: self._wider(expectation) if expectation else [],
            Way.PART: self._holding(conjoined_axioms(statement)),
            Way.OPTIONAL: self._holding(made_optional(statement)),
            Way.SUBCLASS: self._holding(self._of_subclasses()),
            Way.SHAPE: self._holding(self._as_shape()),
        }
        offered = {statement}
        for way, candidates in found.items():
            best = sorted(candidates, key=lambda candidate: -candidate.counts.confirmations)
            for candidate in best[:_MOST_OFFERED]:
                if candidate.statement not in offered:
                    offered.add(candidate.statement)
                    yield Weaker(way, with_misses(candidate, self._data, self._job))

    def _holding(self, statements: Iterable[Statement]) -> list[Candidate]:
        self._job.progress("Looking for forms that hold")
        tried = list(islice(statements, _MOST_TRIED))
        return list(
            filter(self._holds, score_as_checked(tried, self._data, self._tolerance, self._job))
        )

    def _holds(self, candidate: Candidate) -> bool:
        # The scores do not see that a miss of an `only` or of an upper bound contradicts it.
        match candidate.statement:
            case ax.SubClassOf(
                _, ex.AllValuesFrom() | ex.Cardinality(ex.Bound.MAX | ex.Bound.EXACT)
            ):
                if candidate.counts.misses:
                    return False
        return health_of(candidate, self._tolerance) == Health.HOLDS

    def _looser_count(self) -> list[Candidate]:
        """Return the nearest form that holds in each direction in which a count can give way."""
        nearest = []
        for ladder in count_ladders(self._statement):
            # Each rung is weaker than the one before, so the first that holds is found by halving.
            rung = bisect_left(ladder, True, key=lambda form: bool(self._holding([form])))
            nearest += self._holding(ladder[rung : rung + 1])
        return nearest

    def _looser_limits(self) -> list[Candidate]:
        """Return the form whose limits take in the values of the misses, if it holds."""
        form = self._statement
        for _ in range(_MOST_ROUNDS):
            before = form
            for place in range(len(limits_of(form))):
                limit = limits_of(form)[place]
                extreme, beyond = limit.value, 1 if limit.is_upper else -1
                for value in self._values_of_misses(before, limit.property):
                    if is_literal(value) and compare(value, extreme) in (0, beyond):
                        extreme = value
                form = limit.moved_to(extreme)
            if form == before:
                break
            if holding := self._holding([form]):
                return holding
        return []

    def _union(self, expectation: Expectation) -> list[Candidate]:
        """Allow one class after another, each the commonest among what misses, until it holds."""
        allowed, form = expectation.allowed, self._statement
        ancestors = self._data.hierarchy.ancestors
        for _ in range(_MOST_ROUNDS):
            kinds: Counter[Term] = Counter()
            for node in self._values_of_misses(form, expectation.property):
                own = self._kinds_of(node, expectation.are_datatypes)
                if all(allowed.isdisjoint(ancestors(kind)) for kind in own):
                    kinds.update(own)
            if not kinds:
                break
            allowed |= {min(kinds, key=lambda kind: (-kinds[kind], -len(ancestors(kind)), kind))}
            form = expectation.allowing(allowed)
            if holding := self._holding([form]):
                return holding
        return []

    def _wider(self, expectation: Expectation) -> list[Candidate]:
        """Return the forms with the lowest classes above the expected ones for which it holds."""
        hierarchy = self._data.hierarchy
        above = frozenset.intersection(*map(hierarchy.ancestors, expectation.allowed))
        wider = [term for term in sorted(above - expectation.allowed) if not is_reserved(term)]
        classes = {expectation.allowing(frozenset({term})): term for term in wider}
        holding = {classes[form.statement]: form for form in self._holding(classes)}
        return [
            form
            for term, form in holding.items()
            if not any(hierarchy.is_strictly_below(other, term) for other in holding)
        ]

    def _of_subclasses(self) -> Iterator[Statement]:
        match self._statement:
            case ax.SubClassOf(ex.Class(term), sup):
                for child in self._data.hierarchy.children(term):
                    if child in self._data.populated and ex.Class(child) != sup:
                        yield ax.SubClassOf(ex.Class(child), sup)

    def _as_shape(self) -> Iterator[Statement]:
        statement = self._statement
        if not isinstance(statement, sh.Shape) and (
            shape := self._data.translator.shape_of(statement)
        ):
            yield shape

    def _values_of_misses(self, form: Statement, property: ex.Property | None) -> list[Term]:
        """Return the values that some of the misses have, or without a property those misses."""
        data, job = self._data, self._job
        misses = data.witnesses(as_checked(form), job, _MISSES_LOOKED_AT).misses
        if property is None:
            return list(misses)
        if property.inverse:
            mentions = data.lookup().mentions
            triples = (
                triple for node in misses for triple in mentions(node, _MENTIONS_LOOKED_AT, job)
            )
            return [subject for subject, predicate, _ in triples if predicate == property.iri]
        triples = (triple for node in misses for triple in data.describe(node, job))
        return [value for _, predicate, value in triples if predicate == property.iri]

    def _kinds_of(self, node: Term, are_datatypes: bool) -> set[Term]:
        """Return a literal's datatype or a node's stated classes, whichever is asked for."""
        if are_datatypes or is_literal(node):
            return {datatype_of(node)} if are_datatypes and is_literal(node) else set()
        return {
            value
            for _, predicate, value in self._data.describe(node, self._job)
            if predicate == self._data.typing.type_property
            and is_iri(value)
            and not is_reserved(value)
        }
