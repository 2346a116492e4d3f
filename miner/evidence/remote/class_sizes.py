"""The number of instances of each class of an endpoint, as the answers arrive."""

from collections.abc import Iterator, Sequence

from miner.evidence.remote.queries.trials import NODE
from miner.evidence.remote.spelling import RemoteSpelling
from miner.graph.endpoint.faults import GivenUp, QueryFailed
from miner.graph.endpoint.patience import WHOLE_GRAPH
from miner.graph.endpoint.querier import Querier, batches, distinct
from miner.model.terms import Term
from miner.syntax.sparql.terms import can_be_written, values, written

_CLASSES_AT_ONCE = 100


def class_sizes(
    querier: Querier, spelling: RemoteSpelling, classes: Sequence[Term], seconds: float
) -> Iterator[tuple[Term, int]]:
    """Yield each class with its size. One that cannot be counted in time is left out."""

    def count(batch: Sequence[Term]) -> dict[Term, int]:
        try:
            with querier.server.patience.trying(WHOLE_GRAPH):
                return _sizes(querier.within(seconds), spelling, batch)
        except GivenUp:
            return {}
        except QueryFailed:
            half = len(batch) // 2
            return count(batch[:half]) | count(batch[half:]) if half else {}

    below = {term: spelling.asserted_classes(term) for term in classes}
    named = [term for term in classes if all(map(can_be_written, below[term]))]
    leaves = [term for term in named if len(below[term]) == 1]
    groups = batches(leaves, min(_CLASSES_AT_ONCE, querier.server.page - 1))
    groups += [[term] for term in named if len(below[term]) > 1]
    for sizes in querier.in_parallel(count, groups):
        yield from sizes.items()


def _sizes(querier: Querier, spelling: RemoteSpelling, batch: Sequence[Term]) -> dict[Term, int]:
    if len(batch) == 1:
        members = spelling.patterns().looked_up(NODE, spelling.asserted_classes(batch[0]))
        return {batch[0]: querier.count(NODE, members)}
    typed = f"{values('?class', batch)} {NODE} {written(spelling.type_property)} ?class ."
    pairs = distinct(f"?class {NODE}", typed)
    return querier.counts_by("?class", f"{{ {pairs} }}")
