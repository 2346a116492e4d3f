"""An evolution under way in the window: what its thread hands over, and the latest of that."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from typing import Any, NamedTuple

from miner.jobs import Job
from miner.model.candidates import Candidate, Statement
from miner.search.evolution.checkpoint import Checkpoint
from miner.search.evolution.evolution import Evolution
from miner.search.evolution.population import Generation
from miner.search.evolution.recall import Recall
from miner.search.evolution.settings import EvolutionSettings
from miner.workflows.running.evolving import stored_state


class Report(NamedTuple):
    """Comes after the candidates that it speaks of, so Stop may come at any time."""

    generations: Sequence[Generation]  # that are new
    elite: Set[Statement]
    checkpoint: Checkpoint | None
    recall: Recall | None = None

    def stored(self) -> dict[str, Any]:
        return stored_state(self.checkpoint, self.recall)

    def marked(self, candidate: Candidate) -> Candidate:
        is_elite = candidate.statement in self.elite
        return candidate if candidate.elite == is_elite else replace(candidate, elite=is_elite)


def search(
    evolution: Evolution, settings: EvolutionSettings, listed: Sequence[Candidate], job: Job
) -> Iterator[Candidate | Report]:
    """Yields what is not yet `listed` in the table, and a report after each generation."""
    known = {candidate.statement for candidate in listed}

    def unlisted(candidates: list[Candidate]) -> list[Candidate]:
        return [one for one in candidates if one.statement not in known]

    for step in evolution.run(settings.effort, settings.time, job):
        yield from unlisted(step.kept)
        yield Report([step.generation], evolution.elite(), evolution.checkpoint())
    yield from unlisted(evolution.runners_up())
    if settings.recall:
        yield Report([], evolution.elite(), evolution.checkpoint(), evolution.recall(job))
