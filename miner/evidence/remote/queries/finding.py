"""The query that lists a candidate's exceptions, for the user to run where she likes."""

from miner.evidence.dataset import Dataset
from miner.evidence.remote.queries.shape_patterns import ShapePatterns
from miner.evidence.remote.queries.shape_trials import focus_trials
from miner.evidence.remote.queries.trials import (
    NODE,
    disjointness_trials,
    inclusion_trials,
    property_trials,
)
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Statement
from miner.model.shapes import Shape
from miner.model.terms import Term
from miner.model.vocabulary import COMMON_PREFIXES, STANDARD_PREFIXES
from miner.syntax.functional.writer import two_or_more
from miner.syntax.sparql.expressions import Patterns
from miner.syntax.sparql.layout import laid_out
from miner.syntax.sparql.logic import either
from miner.syntax.sparql.terms import NotCompilable

_MAY_DIFFER = (
    "# Unlike the count, this query does not follow transitivity, chains, owl:sameAs or equal\n"
    "# values, so it may list other nodes.\n"
)


def exceptions_query(statement: Statement, data: Dataset) -> str | None:
    """Return a query for every node that does not confirm the statement, if SPARQL can say it.

    It needs no ontology on the server, since what that implies is spelled out. Nothing is sent.
    """

    def asserted_classes(term: Term) -> list[Term]:
        below = () if data.typing.asserted_only else data.hierarchy.descendants(term) - {term}
        return [term, *sorted(below)]

    try:
        followed = data.translator.followed
        patterns = Patterns(data.typing.type_property, asserted_classes, followed=followed)
        misses = _misses(patterns, statement)
    except (NotCompilable, RecursionError):
        return None
    known = {**COMMON_PREFIXES, **STANDARD_PREFIXES, **data.prefixes}
    query = laid_out(f"SELECT DISTINCT {NODE} WHERE {{ {misses} }}", known)
    return _MAY_DIFFER + query if _count_follows_more(statement, data) else query


def _count_follows_more(statement: Statement, data: Dataset) -> bool:
    if isinstance(statement, Shape) or not (whole := data.whole):
        return False
    transitive = whole.for_axioms.typed.implications.transitive
    is_transitive = any(entity.iri in transitive for entity in ax.signature(statement))
    return is_transitive or whole.departures.may_affect(statement)


def _misses(patterns: Patterns, statement: Statement) -> str:
    match statement:
        case Shape():
            return focus_trials(ShapePatterns(patterns, None), statement).misses
        case ax.SubClassOf(sub, sup):
            return inclusion_trials(patterns, sub, sup).misses
        case ax.EquivalentClasses(operands):
            in_any, in_all = ex.union_of(operands), ex.intersection_of(operands)
            return inclusion_trials(patterns, in_any, in_all).misses
        case ax.DisjointClasses():
            return disjointness_trials(patterns, two_or_more(statement.operands)).misses
        case ax.DisjointUnion():
            return either(_misses(patterns, half) for half in ax.halves(statement))
        case ax.OtherAxiom():
            raise NotCompilable("axioms of this kind are not scored")
    return property_trials(patterns, statement).misses
