"""The survey: every axiom and constraint that holds or nearly holds, as scored candidates."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

from miner.evidence.dataset import Dataset
from miner.evidence.extract import Extract
from miner.evidence.scoring import judge
from miner.jobs import Job
from miner.model.candidates import Candidate
from miner.model.shapes import Shape
from miner.search.survey.proposals import Proposal
from miner.search.survey.settings import SurveySettings

if TYPE_CHECKING:
    from miner.evidence.local import LocalDataset
    from miner.evidence.typed_graph import TypedGraph
    from miner.search.survey.census import Census

__all__ = ["SurveySettings", "scored", "survey"]


def survey(data: Dataset, settings: SurveySettings, job: Job) -> Iterator[Candidate]:
    """Yield the candidates of a survey, batch by batch."""
    from miner.search.survey.census import Census  # these two import scipy
    from miner.search.survey.stages import stages

    wanted = Extract(settings.classes, depth=1, seed=settings.seed)
    ((_, local),) = deque(data.extracts(wanted, job), maxlen=1)
    job.progress("Comparing classes")
    _warn_of_gaps(local.for_axioms.typed, settings, job)
    for seen, asked in _passes(local, settings):
        census = Census(seen, asked, job)
        for stage in stages(census, data.translator, job):
            yield from scored(stage, census, data, job)


def scored(
    proposals: Iterator[Proposal], census: Census, data: Dataset, job: Job
) -> Iterator[Candidate]:
    """Yield the candidates that come of the proposals, counting a batch at a time."""
    while batch := list(islice(proposals, data.batch_size)):
        job.check()
        yield from _candidates(batch, census, data, job)


def _passes(
    local: LocalDataset, settings: SurveySettings
) -> Iterator[tuple[LocalDataset, SurveySettings]]:
    """Yield the data with what to seek in it: apart for axioms, where owl:sameAs merges nodes."""
    if not settings.axioms or local.for_axioms is local:
        yield local, settings
        return
    yield (
        local.for_axioms,
        replace(settings, shapes=False, ranges=False, patterns=False, closed=False),
    )
    if settings.shapes:
        yield local, replace(settings, axioms=False)


def _candidates(
    proposals: list[Proposal], census: Census, data: Dataset, job: Job
) -> Iterable[Candidate]:
    """Score the proposals. Those without counts are counted, and dropped if not plausible."""
    local = census.local
    proposals = [
        proposal if _is_exact(proposal, local) else Proposal(proposal.statement)
        for proposal in proposals
    ]
    uncounted = [statement for statement, counts in proposals if not counts]
    recounted = iter(local.count(uncounted, job))
    statements, their_counts = [], []
    for statement, counts in proposals:
        if not counts:
            counts = next(recounted)
            is_plausible = census.cutoffs.plausible(counts.confirmations, counts.reference)
            if counts.known and not is_plausible:
                continue
        statements.append(statement)
        their_counts.append(counts)
    return judge(statements, their_counts, data, census.settings.tolerance)


def _is_exact(proposal: Proposal, local: LocalDataset) -> bool:
    """Tell whether the products gave the true counts, and did not only show what to ask about."""
    statement, counts = proposal
    if not counts or local.typed.scope is not None:
        return False
    if isinstance(statement, Shape):
        return True
    departures = local.departures
    if local.for_axioms is not local:  # the products did not see which nodes are the same
        return not departures.may_affect(statement)
    return not (
        departures.unfinished_property(statement) or departures.meets_equal_values(statement)
    )


def _warn_of_gaps(typed: TypedGraph, settings: SurveySettings, job: Job) -> None:
    for term in settings.classes:
        if not len(typed.instances(term)):
            job.warn(f"The data has no instances of {term}.")
    for term in settings.properties:
        if not len(typed.implied.relation(term)):
            job.warn(f"The data does not use {term}.")
