"""The patterns of a class, a class expression or a list of nodes, as scored candidates."""

from collections.abc import Iterator
from dataclasses import replace

from miner.evidence.dataset import Dataset
from miner.evidence.extract import Extract
from miner.evidence.local import LocalDataset
from miner.evidence.scoring import axiom_candidate
from miner.graph.nodesets import NodeSet, subtract
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate
from miner.search.patterns.frequent import FrequentPatterns
from miner.search.patterns.listed import listed_nodes
from miner.search.patterns.pattern import Pattern, Trait
from miner.search.patterns.settings import MiningSettings
from miner.search.patterns.weighted import WeightedNodes
from miner.syntax.functional.writer import functional

_CAUTIONS = {
    Trait.BOUNDS: "Its bounds are only the extremes seen so far.",
    Trait.CONJUNCTION: "It joins patterns that are also listed one by one.",
}
_OF_A_LIST = "It speaks only of the listed nodes, which the data already describes."


def mine(data: Dataset, settings: MiningSettings, job: Job) -> Iterator[Candidate]:
    """Yield `subject SubClassOf pattern` for each frequent pattern, as it is found."""
    mined = settings.subject
    if isinstance(mined, ex.OneOf) and (whole := data.whole):
        listed = listed_nodes(whole.for_axioms.typed, mined.members, "listed node", job)
        mined = ex.OneOf(frozenset(whole.graph.terms.decode(listed)))
    wanted = Extract(
        classes=(mined.iri,) if isinstance(mined, ex.Class) else (),
        depth=settings.depth,
        sample=settings.sample,
        sampling=settings.sampling,
        seed=settings.seed,
        ignored=settings.ignored,
        min_support=settings.min_support,
        of=None if isinstance(mined, ex.Class) else mined,
    )
    seen: set[ex.Expression] = {mined, *ex.conjuncts(mined)}
    groups: dict[int, int] = {}  # patterns that miss the same nodes get the same number
    for depth, extract in data.extracts(wanted, job):
        local = extract.for_axioms
        instances = _instances(local, mined, job)
        for pattern in _patterns(local, instances, replace(settings, depth=depth), job):
            if pattern.expression in seen:
                continue
            seen.add(pattern.expression)
            axiom = ax.SubClassOf(mined, pattern.expression)
            (counts,) = local.count([axiom], job)
            # Names rather than ids, which change from one extract of an endpoint to the next.
            missing = local.graph.terms.decode(subtract(instances, pattern.proof))
            cautions = [text for trait, text in _CAUTIONS.items() if trait in pattern.traits]
            yield replace(
                axiom_candidate(axiom, counts, data.translator.shape_of(axiom)),
                group=groups.setdefault(hash(frozenset(missing)), len(groups) + 1),
                notes=(pattern.note,) if pattern.note else (),
                caution=_OF_A_LIST if isinstance(mined, ex.OneOf) else " ".join(cautions),
            )


def _instances(local: LocalDataset, mined: ex.Expression, job: Job) -> NodeSet:
    typed = local.typed
    if isinstance(mined, ex.Class):
        instances = typed.in_scope(typed.instances(mined.iri))
    else:  # a sample is of nothing else, and may lack the triples that show it
        instances = local.extensions.of(mined) if typed.scope is None else typed.scope
    if not len(instances):
        what = "listed node" if isinstance(mined, ex.OneOf) else f"instances of {functional(mined)}"
        job.warn(f"The data has no {what}.")
    return instances


def _patterns(
    local: LocalDataset, instances: NodeSet, settings: MiningSettings, job: Job
) -> Iterator[Pattern]:
    if not len(instances):
        return
    frequent = FrequentPatterns(local.typed, settings.min_support, settings.ignored, job)
    weighted = WeightedNodes.evenly(instances)
    yield from frequent.without_predicates(weighted)
    predicates = [*frequent.predicates, *frequent.unwritten_predicates(weighted)]
    for done, predicate in enumerate(predicates):
        job.progress("Mining patterns", done, len(predicates))
        yield from frequent.of_predicate(weighted, predicate, settings.depth)
