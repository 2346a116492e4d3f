"""The patterns of one class, as scored candidates."""

import re
from collections.abc import Iterator
from dataclasses import replace

from miner.evidence.dataset import Dataset
from miner.evidence.extract import Extract
from miner.evidence.local import LocalDataset
from miner.evidence.scoring import axiom_candidate
from miner.graph.nodesets import subtract
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate
from miner.search.patterns.frequent import FrequentPatterns
from miner.search.patterns.pattern import Pattern, Trait
from miner.search.patterns.settings import MiningSettings
from miner.search.patterns.weighted import WeightedNodes

_CAUTIONS = {
    Trait.BOUNDS: "Its bounds are only the extremes seen so far.",
    Trait.CONJUNCTION: "It joins patterns that are also listed one by one.",
}
_NOTES = {
    Trait.NUMERIC_STRINGS: "The values are plain strings, but all look like numbers.",
    Trait.DATE_STRINGS: "The values are plain strings, but all look like dates.",
}


def mine(data: Dataset, settings: MiningSettings, job: Job) -> Iterator[Candidate]:
    """Yields `mined_class SubClassOf pattern` for each frequent pattern, as it is found."""
    mined = ex.Class(settings.mined_class)
    wanted = Extract(
        (mined.iri,),
        settings.depth,
        settings.sample,
        settings.sampling,
        settings.seed,
        settings.ignored,
        settings.min_support,
    )
    seen: set[ex.Expression] = {mined}
    groups: dict[int, int] = {}
    for depth, local in data.extracts(wanted, job):
        for pattern in _patterns(local, replace(settings, depth=depth), job):
            if pattern.expression in seen:
                continue
            seen.add(pattern.expression)
            axiom = ax.SubClassOf(mined, pattern.expression)
            (counts,) = local.count([axiom], job)
            # Names rather than ids, which change from one extract of an endpoint to the next.
            instances = local.typed.in_scope(local.typed.instances(mined.iri))
            missing = local.graph.terms.decode(subtract(instances, pattern.proof))
            yield replace(
                axiom_candidate(axiom, counts, data.translator.shape_of(axiom)),
                group=groups.setdefault(hash(frozenset(missing)), len(groups) + 1),
                notes=tuple(text for one, text in _NOTES.items() if one in pattern.traits),
                caution=" ".join(text for one, text in _CAUTIONS.items() if one in pattern.traits),
            )


def _patterns(local: LocalDataset, settings: MiningSettings, job: Job) -> Iterator[Pattern]:
    instances = local.typed.in_scope(local.typed.instances(settings.mined_class))
    if not len(instances):
        job.warn(f"The data has no instances of {settings.mined_class}.")
        return
    ignored = [re.compile(pattern) for pattern in settings.ignored]
    frequent = FrequentPatterns(local.typed, settings.min_support, ignored, job)
    weighted = WeightedNodes.evenly(instances)
    yield from frequent.without_predicates(weighted)
    for done, predicate in enumerate(frequent.predicates):
        job.progress("Mining patterns", done, len(frequent.predicates))
        yield from frequent.of_predicate(weighted, predicate, settings.depth)
