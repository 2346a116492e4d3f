"""Statuses, recommendations and their rank, for the candidates of any method."""

from collections.abc import Iterable
from dataclasses import fields, replace
from enum import Flag, auto
from operator import attrgetter
from threading import RLock

from miner.evidence.dataset import Dataset
from miner.jobs import Job
from miner.model.candidates import Candidate, Review, Statement, Tolerance
from miner.model.shapes import Shape
from miner.ontology.ontology import Ontology
from miner.ontology.ownership import Ownership
from miner.review.axioms.reviewing import AxiomReview
from miner.review.claims import Claims
from miner.review.populations import Populations
from miner.review.ranking import Ranking
from miner.review.reasons import Hidden, Wording
from miner.review.rows.assigning import assign_rows, in_order
from miner.review.shapes.reviewing import ShapeReview
from miner.review.shapes.scopes import Scopes
from miner.review.taxonomy import Taxonomy
from miner.syntax.names import Names

# `dataclasses.replace` is too slow for 100,000 candidates.
_ALL_BUT_REVIEW = attrgetter(*[field.name for field in fields(Candidate) if field.name != "review"])


class Restating(Flag):
    """The kinds of statement that review may add, where they say better what a search found."""

    NOTHING = 0
    AXIOMS = auto()
    SHAPES = auto()


class Reviewer:
    """Keep one for as long as its arguments stand: it remembers what it has worked out.

    Any thread may call it. It never queries an endpoint.
    """

    def __init__(
        self,
        ontology: Ontology,
        data: Dataset | None,
        names: Names,
        tolerance: Tolerance,
        ownership: Ownership | None = None,
    ) -> None:
        self._claims = Claims(names)
        whole = data.whole if data else None
        populations = Populations(whole.typed, tolerance.error_rate) if whole else None
        wording = Wording(names)
        taxonomy = Taxonomy(ontology, populations, names, tolerance.error_rate)
        self._axioms = AxiomReview(ontology, whole, populations, taxonomy, wording, tolerance)
        scopes = Scopes(data, populations)
        self._shapes = ShapeReview(scopes, taxonomy, wording, tolerance)
        self._ranking = Ranking(populations, taxonomy, scopes)
        self._lock = RLock()

    def with_status(self, candidate: Candidate) -> Candidate:
        """Its standing against the ontology, for showing it while a search still runs."""
        if isinstance(candidate.statement, Shape):
            return candidate
        with self._lock:
            return _with_review(candidate, self._axioms.statuses.glance(candidate.statement))

    def review(
        self,
        candidates: Iterable[Candidate],
        job: Job,
        accepted: Iterable[Statement] = (),
        rejected: Iterable[Statement] = (),
        restating: Restating = Restating.NOTHING,
    ) -> list[Candidate]:
        """All of them: the recommended by rank, then the questions, then the rest as they came.

        What the user has accepted counts as part of the ontology. What she has rejected is never
        recommended, and hides nothing.
        """
        listed, taken, refused = list(candidates), set(accepted), set(rejected)
        shapes, axioms = {}, {}
        for candidate in job.stoppable(listed):
            if isinstance(candidate.statement, Shape):
                shapes[candidate.statement] = candidate
            else:
                axioms[candidate.statement] = candidate
        reviews: dict[Statement, Review] = {}
        with self._lock:
            if axioms:
                taken_axioms = {one for one in taken if not isinstance(one, Shape)}
                reviews.update(self._axioms.review(axioms, taken_axioms, refused, job).items())
            taken_shapes = {one for one in taken if isinstance(one, Shape)}
            reviews.update(self._shapes.review(shapes, taken_shapes, refused, job).items())
        recommended: list[Candidate] = []
        questions: list[Candidate] = []
        rest: list[Candidate] = []
        for candidate in job.stoppable(listed):
            review = reviews[candidate.statement]
            if review.recommended:
                recommended.append(candidate)
            else:
                group = questions if review.hidden_as == Hidden.QUESTION else rest
                group.append(_with_review(candidate, review))
        gains = self._ranking.gains(recommended, reviews.values())
        ranked = [
            _with_review(one, replace(reviews[one.statement], gain=gain))
            for one, gain in zip(recommended, gains, strict=True)
        ]
        ranked.sort(key=attrgetter("review.gain"), reverse=True)
        questions.sort(key=attrgetter("counts.reference"), reverse=True)
        reviewed = ranked + questions + rest
        places = assign_rows(reviewed, self._claims)
        return in_order(
            [
                _with_review(one, replace(one.review, row=row, about=about))
                for one, (row, about) in zip(reviewed, places, strict=True)
            ]
        )


def _with_review(candidate: Candidate, review: Review) -> Candidate:
    return Candidate(*_ALL_BUT_REVIEW(candidate), review=review)  # type: ignore[misc]
