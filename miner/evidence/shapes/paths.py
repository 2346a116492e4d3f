"""Following SHACL property paths."""

from miner.graph.index import Graph
from miner.graph.nodesets import NodeSet
from miner.graph.relation import Relation
from miner.jobs import Job
from miner.model import shapes as sh


def values_of(graph: Graph, path: sh.Path | None, focus: NodeSet, job: Job) -> Relation:
    """Return the relation from each focus node to its values: without a path, the node itself."""
    if isinstance(path, str):
        return graph.relation(path).starting_in(focus)
    start = Relation(focus, focus)
    return start if path is None else _follow(graph, start, path, False, job)


def _follow(graph: Graph, pairs: Relation, path: sh.Path, backwards: bool, job: Job) -> Relation:
    """Extend each pair from its end along the path."""
    match path:
        case str():
            return pairs.then(graph.relation(path, backwards))
        case sh.InversePath(inner):
            return _follow(graph, pairs, inner, not backwards, job)
        case sh.SequencePath(steps):
            in_order = steps[::-1] if backwards else steps
            for step in in_order:
                pairs = _follow(graph, pairs, step, backwards, job)
            return pairs
        case sh.AlternativePath(options):
            return Relation.union(
                _follow(graph, pairs, option, backwards, job) for option in options
            )
    frontier = _follow(graph, pairs, path.path, backwards, job)
    reached = frontier
    while path.repetition != sh.Repetition.ZERO_OR_ONE and len(frontier):
        job.check()
        frontier = _follow(graph, frontier, path.path, backwards, job)
        frontier = frontier.where(~frontier.among(reached))
        reached = Relation.union([reached, frontier])
    if path.repetition == sh.Repetition.ONE_OR_MORE:
        return reached
    return Relation.union([pairs, reached])
