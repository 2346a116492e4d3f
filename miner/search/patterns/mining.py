"""The patterns of one class, as scored candidates."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from miner.errors import InputError
from miner.evidence.dataset import Dataset
from miner.evidence.extract import Extract, Sampling
from miner.evidence.local import LocalDataset
from miner.evidence.scoring import axiom_candidate
from miner.graph.nodesets import subtract
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate
from miner.model.terms import Term
from miner.search.patterns.frequent import FrequentPatterns
from miner.search.patterns.pattern import Pattern, Trait
from miner.search.patterns.weighted import WeightedNodes

MAX_DEPTH = 6

_CAUTIONS = {
    Trait.BOUNDS: "Its bounds are only the extremes seen so far.",
    Trait.CONJUNCTION: "It joins patterns that are also listed one by one.",
}
_NOTES = {
    Trait.NUMERIC_STRINGS: "The values are plain strings, but all look like numbers.",
    Trait.DATE_STRINGS: "The values are plain strings, but all look like dates.",
}


@dataclass(frozen=True, slots=True)
class MiningSettings:
    mined_class: Term
    min_support: float = 0.9
    depth: int = 1
    sample: int | None = None  # None: every instance of files, 1,000 of an endpoint
    sampling: Sampling = Sampling.UNIFORM
    ignored: tuple[str, ...] = ()
    seed: int = 0

    def __post_init__(self) -> None:
        if not 0 < self.min_support <= 1:
            raise InputError(f"support must be above 0 and at most 1, not {self.min_support}")
        if not 0 <= self.depth <= MAX_DEPTH:
            raise InputError(f"depth must be from 0 to {MAX_DEPTH}, not {self.depth}")
        if self.sample is not None and self.sample < 1:
            raise InputError(f"a sample needs at least one instance, not {self.sample}")
        for pattern in self.ignored:
            try:
                re.compile(pattern)
            except re.error as error:
                raise InputError(f"'{pattern}' is not a regular expression: {error}") from None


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
