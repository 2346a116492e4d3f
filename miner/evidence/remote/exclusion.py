"""The first phase of counting exceptions (Felin 2024, section 3.3.2): the excluding types."""

from collections.abc import Iterable, Sequence

from miner.evidence.remote.spelling import RemoteSpelling
from miner.graph.endpoint.faults import TimedOut
from miner.graph.endpoint.querier import Querier, batches, halving
from miner.model import expressions as ex
from miner.model.terms import Term
from miner.syntax.sparql.logic import exists, where
from miner.syntax.sparql.terms import values, written

_TYPES_AT_ONCE = 100


def excluding_types(
    querier: Querier, spelling: RemoteSpelling, types: Iterable[Term], expected: ex.Expression
) -> list[Term]:
    """Return the types that share no instance with the expression, in the whole graph."""
    doubtful = {term: spelling.asserted_classes(term) for term in sorted(types)}
    if not doubtful:
        return []
    if isinstance(expected, ex.Class) and expected != ex.THING:
        sharing = types_of_members(querier, spelling, expected)
    else:
        asked = sorted({lower for below in doubtful.values() for lower in below})
        sharing = _sharing(querier, spelling, asked, expected)
    return [term for term, below in doubtful.items() if sharing.isdisjoint(below)]


def types_of_members(querier: Querier, spelling: RemoteSpelling, named: ex.Class) -> set[Term]:
    """Return every type that some instance of the class has.

    The same query serves every axiom about the class, so the cache answers all but one.
    """
    members = spelling.patterns(querier).members(named, "?member")
    typed = f"{members} ?member {written(spelling.type_property)} ?type ."
    return set(querier.joining_in_order().terms("?type", typed))


def _sharing(
    querier: Querier, spelling: RemoteSpelling, types: list[Term], expected: ex.Expression
) -> set[Term]:
    """Return those of the types that have an instance in the expression."""

    def ask(batch: Sequence[Term]) -> list[Term]:
        instances = f"?member {written(spelling.type_property)} ?type ."
        shares = exists(instances, spelling.patterns().test(expected, "?member"))
        return querier.terms("?type", where(values("?type", batch), shares))

    answers = (halving(ask, batch, unless=(TimedOut,)) for batch in batches(types, _TYPES_AT_ONCE))
    return {term for parts in answers for part in parts for term in part}
