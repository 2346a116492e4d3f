"""What to survey, and how well a statement must hold to be listed."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from miner.errors import InputError
from miner.evidence.sufficiency import LEAST_LOWER_BOUND, NEARLY_ALL, wilson_bounds
from miner.graph.nodesets import Mask
from miner.model.candidates import Tolerance
from miner.model.terms import Term

_SMALL_GRAPH_TRIPLES = 10_000
_MANY_CLASSES = 2_000
_ROUNDING = 1e-9


@dataclass(frozen=True, slots=True)
class SurveySettings:
    """What a survey covers and looks for."""

    classes: tuple[Term, ...] = ()  # with neither classes nor properties, the whole graph
    properties: tuple[Term, ...] = ()
    axioms: bool = True
    shapes: bool = True
    ranges: bool = False
    patterns: bool = False
    closed: bool = False
    tolerance: Tolerance = field(default_factory=Tolerance)
    seed: int = 0
    min_trials: int | None = None  # None: by the size of the graph

    def __post_init__(self) -> None:
        if not (self.axioms or self.shapes):
            raise InputError("a survey needs axioms, shapes or both")
        if not self.shapes and (self.ranges or self.patterns or self.closed):
            raise InputError("value ranges, IRI patterns and closed shapes need shapes")
        if self.min_trials is not None and self.min_trials < 1:
            raise InputError(f"a candidate needs at least one trial, not {self.min_trials}")

    def cutoffs(self, triples: int, classes: int) -> "Cutoffs":
        """Return the cutoffs for a graph with so many triples and classes."""
        if self.classes or triples < _SMALL_GRAPH_TRIPLES:
            usual = 2
        else:  # nothing is recommended on fewer trials than either of these
            usual = 16 if classes > _MANY_CLASSES else 10
        return Cutoffs(1 - self.tolerance.error_rate, self.min_trials or usual)


@dataclass(frozen=True, slots=True)
class Cutoffs:
    """Tests on counts, one at a time or in arrays."""

    share: float  # of the trials that must confirm: 1 less the error rate
    min_trials: int

    def plausible(self, confirmed: ArrayLike, trials: ArrayLike) -> Mask:
        """Tell which counts are worth listing: they hold or nearly do, on enough trials."""
        enough = np.greater_equal(trials, self.min_trials) & np.greater(confirmed, 0)
        return enough & _reaches(confirmed, trials, min(self.share, NEARLY_ALL))

    def holds(self, confirmed: ArrayLike, trials: ArrayLike) -> Mask:
        return _reaches(confirmed, trials, self.share)

    def least_holding(self, trials: int) -> float:
        """Return the fewest confirmations that hold on so many trials."""
        return trials * self.share - _ROUNDING

    def nearly_all(self, part: ArrayLike, whole: ArrayLike) -> Mask:
        """Test as `holds` does, but no looser than a near miss, whatever the error rate."""
        return _reaches(part, whole, max(self.share, NEARLY_ALL))

    def strong(self, confirmed: ArrayLike, trials: ArrayLike) -> Mask:
        """Tell which counts could be recommended, so that what they imply need not be listed."""
        lowest, _ = wilson_bounds(confirmed, trials)
        return self.holds(confirmed, trials) & (lowest >= LEAST_LOWER_BOUND)


def _reaches(confirmed: ArrayLike, trials: ArrayLike, share: float) -> Mask:
    return np.greater_equal(confirmed, np.multiply(trials, share) - _ROUNDING)
