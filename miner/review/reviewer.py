"""Statuses, recommendations and their rows, for the candidates of any method."""

from collections.abc import Collection, Iterable
from dataclasses import fields
from operator import attrgetter
from threading import RLock

from miner.evidence.dataset import Dataset
from miner.evidence.local import LocalDataset
from miner.jobs import Job
from miner.model.candidates import Candidate, Review, Statement, Tolerance
from miner.model.claims import Claims
from miner.model.hierarchy import Hierarchy
from miner.model.shapes import Shape
from miner.ontology.ontology import Ontology
from miner.ontology.ownership import Ownership
from miner.review.axioms.owl_dl import Profile
from miner.review.axioms.reviewing import AxiomReview
from miner.review.axioms.statuses import Statuses
from miner.review.facts.counted import CountedFacts
from miner.review.facts.facts import Facts
from miner.review.facts.indexed import IndexedFacts
from miner.review.reasons import Hidden, Objection, Wording
from miner.review.restating import Restater
from miner.review.rows.assigning import RowPlace, assign_rows
from miner.review.rows.ranking import gain, in_order
from miner.review.rules.case import Context
from miner.review.rules.table import Kinds as Restating
from miner.review.screening import Screening
from miner.review.shapes.reviewing import ASSERTED, ShapeReview
from miner.review.taxonomy import Taxonomy
from miner.review.worth import Critic
from miner.syntax.names import Names

__all__ = ["Restating", "Reviewer"]

# `dataclasses.replace` is too slow for 100,000 candidates.
_ALL_BUT_REVIEW = attrgetter(*[field.name for field in fields(Candidate) if field.name != "review"])
_VERDICT = attrgetter("status", "recommended", "hidden_as", "explanation", "because", "outside_dl")
_OFFERED = Objection(
    Hidden.CAUTION,
    "It would take the place of what you rejected.",
    rule="like one you rejected",
)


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
        self._ontology, self._data, self._names, self._tolerance = ontology, data, names, tolerance
        self._ownership = ownership or Ownership(ontology, data.known_instances() if data else ())
        self._wording, self._claims = Wording(names), Claims(names)
        self._lock = RLock()
        self._look_at(data.whole if data else None)

    def _look_at(self, seen: LocalDataset | None) -> None:
        ontology, self._seen = self._ontology, seen
        self._indexed = IndexedFacts(seen, self._tolerance.error_rate) if seen else None
        self._statuses = Statuses(ontology, Profile(ontology, seen, self._wording), self._wording)
        self._latest: _RunReview | None = None

    def with_status(self, candidate: Candidate) -> Candidate:
        """Its standing against the ontology, for showing it while a search still runs."""
        if isinstance(candidate.statement, Shape):
            is_held = candidate.statement in self._ontology.held_shapes
            return _with_review(candidate, ASSERTED) if is_held else candidate
        with self._lock:
            return _with_review(candidate, self._statuses.glance(candidate.statement))

    def review(
        self,
        candidates: Iterable[Candidate],
        job: Job,
        accepted: Iterable[Statement] = (),
        rejected: Iterable[Statement] = (),
        restating: Restating = Restating.NOTHING,
    ) -> list[Candidate]:
        """All of them: the recommended by row, then the questions, then the rest as they came.

        With `restating`, also the statements that say better what a hidden candidate says. What
        the user has accepted counts as part of the ontology. What she has rejected is never
        recommended, and hides nothing outside its own row.
        """
        found = {one.statement: one for one in job.stoppable(candidates)}
        with self._lock:
            if self._data and (seen := self._data.overview(found)) is not self._seen:
                self._look_at(seen)
            if not self._latest or not self._latest.screening.is_of(found, restating):
                context = self._context(found.values())
                screening = Screening(
                    found, restating, self._claims, context, self._data, self._tolerance, job
                )
                self._latest = _RunReview(screening, context, self._names, job)
            return self._latest.review(found, set(accepted), set(rejected), job)

    def critic(self) -> Critic:
        """For one search, and one thread."""
        context = self._context(())
        screening = Screening(
            {}, Restating.BOTH, self._claims, context, self._data, self._tolerance, Job()
        )
        return Critic(screening, context)

    def _context(self, candidates: Iterable[Candidate]) -> Context:
        data, rate = self._data, self._tolerance.error_rate
        hierarchy = self._ontology.hierarchy | (data.hierarchy if data else Hierarchy())
        facts: Facts = self._indexed or CountedFacts(
            candidates, self._claims, hierarchy, data.populated if data else (), rate
        )
        taxonomy = Taxonomy(self._ontology, self._ownership, facts, self._names)
        restater = Restater(self._claims, data.translator if data else None)
        return Context(
            self._ontology,
            self._ownership,
            self._statuses,
            facts,
            taxonomy,
            restater,
            self._wording,
            rate,
        )


class _RunReview:
    """One run. Its rows are settled before any decision, so that deciding never moves them."""

    def __init__(self, screening: Screening, context: Context, names: Names, job: Job) -> None:
        self.screening = screening
        taxonomy = context.taxonomy
        self._axioms = AxiomReview(context.statuses, taxonomy, context.wording)
        self._shapes = ShapeReview(
            context.facts,
            names.typing.type_property,
            taxonomy,
            context.wording,
            context.ontology.held_shapes,
        )
        self._undecided = self._reviews(set(), set(), job)
        self._places = assign_rows(
            screening.candidates, screening.claims, self._undecided, context.facts
        )

    def review(
        self,
        found: dict[Statement, Candidate],
        accepted: set[Statement],
        rejected: set[Statement],
        job: Job,
    ) -> list[Candidate]:
        reviews = self._undecided
        if accepted or rejected:
            reviews = self._reviews(accepted, rejected, job)
            self._keep_decided_rows_closed(reviews, accepted, rejected)
        return in_order(
            [
                self._placed(one, reviews[statement], self._places[statement])
                for statement, one in job.stoppable((found | self.screening.added(found)).items())
            ]
        )

    def _reviews(
        self, accepted: Collection[Statement], rejected: Collection[Statement], job: Job
    ) -> dict[Statement, Review]:
        screening = self.screening
        objections = screening.objections(rejected)
        reviews: dict[Statement, Review] = {}
        axioms = {one for one in accepted if not isinstance(one, Shape)}
        if screening.axioms:
            reviews.update(
                self._axioms.review(screening.axioms, objections, axioms, rejected, job).items()
            )
        shapes = {one for one in accepted if isinstance(one, Shape)}
        reviews.update(self._shapes.review(screening.shapes, objections, shapes, job).items())
        return reviews

    def _keep_decided_rows_closed(
        self, reviews: dict[Statement, Review], accepted: set[Statement], rejected: set[Statement]
    ) -> None:
        """Or a rejected row would come back in one weaker form after another."""
        places, before = self._places, self._undecided
        closed = {places[one].row for one in rejected if one in places}
        for statement, review in reviews.items() if closed else ():
            if places[statement].row in closed and statement not in accepted:
                was = before[statement]
                answers = review.recommended and was.hidden_as == Hidden.WAITING
                if _is_listed(review) and not _is_listed(was) and not answers:
                    reviews[statement] = _OFFERED.review()

    def _placed(self, candidate: Candidate, review: Review, place: RowPlace) -> Candidate:
        claim = self.screening.claims[candidate.statement][0]
        worth = gain(candidate, claim) if review.recommended else 0.0
        is_shown = _is_listed(review) or review.hidden_as == Hidden.REJECTED
        placed = Review(*_VERDICT(review), worth, review.rule, place.row, place.about * is_shown)  # type: ignore[call-arg]
        return _with_review(candidate, placed)


def _is_listed(review: Review) -> bool:
    return review.recommended or review.hidden_as == Hidden.QUESTION


def _with_review(candidate: Candidate, review: Review) -> Candidate:
    return Candidate(*_ALL_BUT_REVIEW(candidate), review=review)  # type: ignore[misc]
