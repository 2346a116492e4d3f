"""The lines of an evolution's charts: its finds, and how it searched (Felin 2024, Figure 6.6)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from desktop.state.finds import Totals
from miner.search.evolution.population import Generation

_MOST_POINTS = 400


class Line(NamedTuple):
    """The points of a line. Without any, it is left out of its chart."""

    xs: Sequence[float] = ()
    ys: Sequence[float] = ()


@dataclass
class Curves:
    """The figures of one run. Each method gives lines by name, empty where they say nothing."""

    generations: list[Generation] = field(default_factory=list)
    is_classic: bool = False
    totals: Totals | None = field(default_factory=lambda: Totals([], []))  # None: rows are undated

    def finds(self) -> Line:
        """Return the rows by effort, or if they are undated the statements that passed review."""
        found = self.totals.rows if self.totals else self._figures("recommended")
        return self._total_by("evaluations", found)

    def summed_fitness(self) -> Line:
        return self._total_by("generation", self.totals.fitness if self.totals else [])

    def fitness(self) -> dict[str, Line]:
        return self._by_generation(Best="best", Mean="mean", Median="median")

    def population(self) -> dict[str, Line]:
        """Return how the population changes, unless it was only listed and never bred."""
        is_bred = self.is_classic or any(self._figures("mutations") + self._figures("crossovers"))
        return self._by_generation(is_bred, New="development", Diversity="diversity")

    def offspring(self) -> dict[str, Line]:
        """Return how often each operator was used, if there is more than mutation."""
        is_mixed = any(self._figures("crossovers"))
        return self._by_generation(is_mixed, Crossed="crossovers", Mutated="mutations")

    def accepted(self) -> dict[str, Line]:
        """Return the thesis's measure of success, which guided search does not aim at."""
        passing = self._figures("accepted") if self.is_classic else []
        return {"Passing": self._total_by("evaluations", passing)}

    def _by_generation(self, is_wanted: bool = True, **names: str) -> dict[str, Line]:
        """Return a line for each keyword, whose value names a field of `Generation`."""
        figures = {caption: self._figures(name) for caption, name in names.items()}
        return {
            caption: _line(self._figures("generation"), ys) if is_wanted and any(ys) else Line()
            for caption, ys in figures.items()
        }

    def _total_by(self, name: str, totals: Sequence[float]) -> Line:
        """Return running totals against a field of `Generation`, starting from nothing."""
        xs, ys = _line(self._figures(name), totals)
        return Line([0, *xs], [0, *ys]) if xs else Line()

    def _figures(self, name: str) -> list[float]:
        return [getattr(generation, name) for generation in self.generations]


def _line(xs: Sequence[float], ys: Sequence[float]) -> Line:
    """Return as many points as there are `ys`, thinned from the end so that the latest stays."""
    stride = 1 + len(ys) // _MOST_POINTS
    return Line(xs[: len(ys)][::-stride][::-1], ys[::-stride][::-1])
