"""One evolution in the window, from its start through each time that it is continued."""

import threading
from collections.abc import Callable, Iterator, Set
from dataclasses import replace
from typing import NamedTuple

from miner.jobs import Job
from miner.model.candidates import Candidate, Statement
from miner.search.evolution.evolution import Evolution, Step
from miner.search.evolution.population import Generation


class GenerationReport(NamedTuple):
    generation: Generation
    accepted: list[Candidate]  # in this generation
    runners_up: list[Candidate]
    elite: Set[Statement]
    is_exhausted: bool


class LiveRun:
    def __init__(self, start: Callable[[Job], Evolution]) -> None:
        self._start = start
        self._evolution: Evolution | None = None
        self._lock = threading.Lock()  # a stopped worker may still be finishing its generation
        self.latest: GenerationReport | None = None  # kept by the window's thread

    def search(
        self, effort: int, seconds: float | None, listed: list[Candidate], job: Job
    ) -> Iterator[Candidate | GenerationReport]:
        """Yields what is not yet `listed` in the table, and a report after each generation."""
        known = {candidate.statement for candidate in listed}
        with self._lock:
            evolution = self._evolution = self._evolution or self._start(job)

        def unlisted(candidates: list[Candidate]) -> list[Candidate]:
            new = [one for one in candidates if one.statement not in known]
            known.update(one.statement for one in new)
            return new

        yield from unlisted(evolution.accepted)  # Stop may have kept some from the table
        steps = evolution.run(effort, seconds, job)
        while report := self._next_report(evolution, steps):
            yield from unlisted(report.accepted)
            yield report
        yield from unlisted(evolution.candidates())

    def with_elite_mark(self, candidate: Candidate) -> Candidate:
        is_elite = self.latest is not None and candidate.statement in self.latest.elite
        return candidate if candidate.elite == is_elite else replace(candidate, elite=is_elite)

    def _next_report(self, evolution: Evolution, steps: Iterator[Step]) -> GenerationReport | None:
        with self._lock:
            if (step := next(steps, None)) is None:
                return None
            return GenerationReport(
                *step, evolution.runners_up(), evolution.elite(), evolution.is_exhausted
            )
