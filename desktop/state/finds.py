"""How the list of an evolution grew: its rows, dated by the generation that found them."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from miner.jobs import Job
from miner.model.candidates import Candidate
from miner.review.rows.rows import Row, is_question, rows_of
from miner.search.evolution.population import Generation


class Find(NamedTuple):
    """A listed row, as the charts need it."""

    generation: int | None  # None in a run that was stored without it
    fitness: float


class Totals(NamedTuple):
    """What had been found by the end of each generation."""

    rows: list[float]
    fitness: list[float]


def finds_in(reviewed: Iterable[Candidate], job: Job) -> list[Find]:
    """Return a find for each row that the table lists as recommended."""
    forms = (
        form for form in job.stoppable(reviewed) if form.review.recommended or is_question(form)
    )
    return [Find(_generation_of(row), row.fitness) for row in rows_of(forms)]


def totals_of(finds: Sequence[Find], generations: Sequence[Generation]) -> Totals | None:
    """Return the running totals of the finds, or None if none of them has a generation."""
    dates = [find.generation for find in finds if find.generation]
    if finds and not dates:
        return None
    if not generations:
        return Totals([], [])
    places = {generation.generation: place for place, generation in enumerate(generations)}
    rows, fitness = [0.0] * len(generations), [0.0] * len(generations)
    for find in finds:
        # A find without a date comes from an earlier release's run, which this one continues.
        place = places.get(find.generation or min(dates), -1)
        rows[place] += 1
        fitness[place] += find.fitness
    return Totals(list(accumulate(rows)), list(accumulate(fitness)))


def _generation_of(row: Row) -> int | None:
    return min((form.generation for form in row.forms if form.generation), default=None)
