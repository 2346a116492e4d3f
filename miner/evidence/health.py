"""Whether a statement that the user relies on holds in the data."""

from collections.abc import Sequence
from dataclasses import replace
from enum import IntEnum

from miner.evidence.dataset import Dataset
from miner.evidence.probability import assess
from miner.evidence.scoring import judge
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate, Missed, Statement, Tolerance
from miner.model.terms import Term, literal
from miner.model.values import INTEGER_RANGES
from miner.model.vocabulary import XSD

MOST_MISSES_KEPT = 10_000  # of one statement


class Health(IntEnum):
    """How a statement fares, from the best to the worst."""

    UNTESTED = 0  # nothing in the data puts it to a trial, or it could not be counted
    HOLDS = 1
    CONTRADICTED = 2  # an axiom with few misses, of which some are exceptions
    FAILS = 3  # it has more misses than the error rate explains

    @property
    def is_fault(self) -> bool:
        return self > Health.HOLDS


def health_of(candidate: Candidate, tolerance: Tolerance) -> Health:
    """Judge the misses as validation judges violations, each constraint of a shape by itself.

    An axiom's undecided misses count too: a required value that is gone contradicts no axiom, but
    is what the user wants to hear of. A reasoner tolerates no exception, so none is tolerated here.
    """
    counts = candidate.counts
    if not counts.known or not counts.reference:
        return Health.UNTESTED
    if not counts.misses:
        return Health.HOLDS
    parts = [(part.trials, part.violations) for part in counts.constraints if part.trials]
    trials, misses = zip(*(parts or [(counts.reference, counts.misses)]), strict=True)
    if not assess(trials, misses, tolerance).accepted.all():
        return Health.FAILS
    is_contradicted = candidate.kind == "axiom" and candidate.contradicted
    return Health.CONTRADICTED if is_contradicted else Health.HOLDS


def as_checked(statement: Statement) -> Statement:
    """Return the statement to count in a check, where nothing misses that a reasoner accepts.

    A search asks more: that a node has values for an `only`, and that an integer is written with
    the very datatype. Falling short of that is no evidence, but it breaks nothing either.
    """
    match statement:
        case ax.SubClassOf(sub, sup):
            return ax.SubClassOf(sub, _as_meant(sup))
        case ax.PropertyDomain(property, expected) | ax.PropertyRange(property, expected):
            return type(statement)(property, _as_meant(expected))
    return statement


def _as_meant(expression: ex.Expression) -> ex.Expression:
    match expression:
        case ex.Datatype(datatype) if datatype in INTEGER_RANGES:
            return integers_of(datatype)
        case ex.AllValuesFrom(property, filler):
            stray = ex.ComplementOf(_as_meant(filler))
            return ex.ComplementOf(ex.SomeValuesFrom(property, stray))
        case ex.IntersectionOf(operands) | ex.UnionOf(operands):
            return type(expression)(frozenset(map(_as_meant, operands)))
        case ex.SomeValuesFrom():
            return replace(expression, filler=_as_meant(expression.filler))
    return expression


def integers_of(datatype: Term) -> ex.Expression:
    """Return the values of an integer datatype as a range of xsd:integer."""
    bounds = zip((XSD.minInclusive, XSD.maxInclusive), INTEGER_RANGES[datatype], strict=True)
    facets = {
        (side, literal(str(end), XSD.integer)) for side, end in bounds if isinstance(end, int)
    }
    integer = ex.Datatype(XSD.integer)
    return ex.DatatypeRestriction(integer, frozenset(facets)) if facets else integer


def score_as_checked(
    statements: Sequence[Statement], data: Dataset, tolerance: Tolerance, job: Job
) -> list[Candidate]:
    """Return the statements scored by the counts of `as_checked`."""
    counts = data.count(list(map(as_checked, statements)), job)
    return judge(statements, counts, data, tolerance)


def with_misses(candidate: Candidate, data: Dataset, job: Job) -> Candidate:
    """Return a candidate of `score_as_checked` with its misses, if a search would find any."""
    statement, misses = as_checked(candidate.statement), candidate.counts.misses
    if not misses:
        return (
            candidate if statement == candidate.statement else replace(candidate, missed=Missed(()))
        )
    nodes = data.witnesses(statement, job, MOST_MISSES_KEPT).misses
    return replace(candidate, missed=Missed(tuple(sorted(nodes)), misses <= MOST_MISSES_KEPT))
