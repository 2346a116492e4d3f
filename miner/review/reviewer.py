"""Statuses, recommendations, confidences and rows, for the candidates of any method."""

from collections.abc import Collection, Iterable
from dataclasses import fields
from operator import attrgetter
from threading import RLock
from typing import NamedTuple

from miner.evidence.dataset import Dataset
from miner.evidence.local import LocalDataset
from miner.evidence.sufficiency import FEWEST_TO_ASK_ABOUT, passes
from miner.jobs import Job
from miner.model.candidates import Candidate, Confidence, Review, Statement, Status, Tolerance
from miner.model.claims import Claims, is_unreadable_as_shape
from miner.model.hierarchy import Hierarchy
from miner.model.shapes import Shape
from miner.ontology.ontology import Ontology
from miner.ontology.ownership import Ownership
from miner.review.axioms.owl_dl import Profile
from miner.review.axioms.reviewing import AxiomReview
from miner.review.axioms.statuses import Statuses
from miner.review.beyond_survey import is_beyond_survey
from miner.review.confidence.estimating import Estimator
from miner.review.confidence.experience import Experience
from miner.review.confidence.features import FeatureReader
from miner.review.confidence.rates import Features, Rates, shipped_rates
from miner.review.facts.counted import CountedFacts
from miner.review.facts.facts import Facts
from miner.review.facts.indexed import IndexedFacts
from miner.review.findings import Findings, shared_findings
from miner.review.reasons import STRICTER, Hidden, Objection, Wording
from miner.review.restating import Restater
from miner.review.rows.assigning import assign_rows
from miner.review.rows.ranking import gain, in_order
from miner.review.rules.case import Context
from miner.review.rules.table import Kinds as Restating
from miner.review.screening import Screening
from miner.review.shapes.reviewing import ASSERTED, ShapeReview
from miner.review.stated_schema import StatedSchema
from miner.review.taxonomy import Taxonomy
from miner.review.worth import Critic
from miner.syntax.names import Kind, Names

__all__ = ["Restating", "Reviewer"]

_FIELDS_BEFORE_REVIEW = attrgetter(*[f.name for f in fields(Candidate) if f.name != "review"])
_LIKE_A_REJECTED_ONE = Objection(
    Hidden.CAUTION,
    "It would take the place of what you rejected.",
    rule="like one you rejected",
)
_DEFINITION_TO_DECIDE = Objection(
    Hidden.QUESTION,
    "In this data it picks out just the instances of the class. Is that what the class means?",
)


class _Brief(NamedTuple):
    """How a run is to be reviewed, whatever the user decides in it."""

    restating: Restating
    experience: Experience
    marks_beyond_survey: bool


class Reviewer:
    """Reviews runs against one ontology and one dataset, and remembers what it has worked out.

    Any thread may call it. It never queries an endpoint. `rates` stand in for the shipped table.
    The reviewers of one workspace share their `Findings`.
    """

    def __init__(
        self,
        ontology: Ontology,
        data: Dataset | None,
        names: Names,
        tolerance: Tolerance,
        ownership: Ownership | None = None,
        rates: Rates | None = None,
    ) -> None:
        self._ontology, self._data, self._names, self._tolerance = ontology, data, names, tolerance
        self._ownership = ownership or Ownership(ontology, data.known_instances() if data else ())
        self._rates = rates or shipped_rates()
        self._wording, self._claims = Wording(names), Claims(names, self._ownership.owns)
        self._lock = RLock()
        self._latest: _RunReview | None = None
        self._look_at(data.whole if data else None)

    def with_status(self, candidate: Candidate) -> Candidate:
        """Return the candidate with its status alone, to be shown while a search still runs."""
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
        experience: Experience | None = None,
        marks_beyond_survey: bool = False,
    ) -> list[Candidate]:
        """Return them all reviewed: the recommended by row, then the questions, then the rest.

        With `restating`, the statements that say better what a hidden candidate says are added.
        What the user has accepted counts as part of the ontology. What she has rejected is never
        recommended, and hides nothing outside its own row. `experience` is what she had decided
        before the run began. With `marks_beyond_survey`, what no survey finds is marked and first.
        """
        found = {candidate.statement: candidate for candidate in job.stoppable(candidates)}
        brief = _Brief(restating, experience or {}, marks_beyond_survey)
        with self._lock:
            if self._data and (seen := self._data.overview(found)) is not self._seen:
                self._look_at(seen)
            latest = self._latest
            if not latest or latest.brief != brief or not latest.screening.is_of(found):
                context = self._context(found.values(), brief.experience)
                # A critic knows nothing of her experience, which moves what some rules say.
                verdicts = {} if brief.experience else self._findings.verdicts
                screening = Screening(
                    found,
                    restating,
                    self._claims,
                    context,
                    self._data,
                    self._tolerance,
                    verdicts,
                    job,
                )
                latest = self._latest = _RunReview(screening, context, brief, self._names, job)
            return latest.review(found, set(accepted), set(rejected), job)

    def critic(self) -> Critic:
        """Return a critic for one search, in one thread."""
        context, verdicts = self._context((), {}), self._findings.verdicts
        verdicts.clear()  # those of an earlier search would only fill the memory
        screening = Screening(
            {}, Restating.BOTH, self._claims, context, self._data, self._tolerance, verdicts, Job()
        )
        return Critic(screening, context)

    def features(self, candidate: Candidate) -> list[Features]:
        """Return the features by which the table of rates is asked about the candidate."""
        assert self._latest, "it is asked after a review of the candidate"
        estimator, claims = self._latest.context.estimator, self._claims.of(candidate.statement)
        return [features for claim in claims for features in estimator.features(candidate, claim)]

    def _look_at(self, seen: LocalDataset | None) -> None:
        """Start again, with this index of the data or of a sample of it."""
        ontology, self._seen = self._ontology, seen
        self._indexed = IndexedFacts(seen, self._tolerance.error_rate) if seen else None
        self._findings = Findings()
        if seen is self._data:  # and so no sample, which differs from one reviewer to the next
            grounds = ontology, seen, self._names, self._rates
            self._findings = shared_findings(self._ownership, *grounds)
        profile = Profile(ontology, seen, self._wording)
        self._statuses = Statuses(ontology, profile, self._wording, self._findings)
        self._latest = None

    def _context(self, candidates: Iterable[Candidate], experience: Experience) -> Context:
        data, error_rate = self._data, self._tolerance.error_rate
        hierarchy = self._ontology.hierarchy | (data.hierarchy if data else Hierarchy())
        facts: Facts = self._indexed or CountedFacts(
            candidates, self._claims, hierarchy, data.populated if data else (), error_rate
        )
        schema = StatedSchema(self._ontology, self._claims, hierarchy)
        taxonomy = Taxonomy(self._ontology, self._ownership, facts, self._names)
        features = FeatureReader(facts, taxonomy, self._ontology)
        data_properties = self._names.entities(Kind.DATA_PROPERTY)
        return Context(
            ontology=self._ontology,
            ownership=self._ownership,
            schema=schema,
            statuses=self._statuses,
            facts=facts,
            taxonomy=taxonomy,
            restater=Restater(self._claims, data.translator if data else None, data_properties),
            estimator=Estimator(features, self._rates, experience, schema),
            wording=self._wording,
            error_rate=error_rate,
        )


class _RunReview:
    """The review of one run.

    Its rows and confidences are settled before any decision, so that deciding never moves them.
    """

    def __init__(
        self, screening: Screening, context: Context, brief: _Brief, names: Names, job: Job
    ) -> None:
        self.screening, self.brief = screening, brief
        self.context = context
        self._axioms = AxiomReview(context.statuses, context.taxonomy, context.wording)
        self._shapes = ShapeReview(
            context.facts,
            names.typing.type_property,
            context.taxonomy,
            context.wording,
            context.ontology.held_shapes,
            context.schema,
        )
        self._confidences: dict[Statement, Confidence] = {}
        # A shape that only writes an axiom down in SHACL is as sure as that axiom.
        self._spelt_axioms: dict[Statement, Candidate] = {
            candidate.shape: candidate
            for axiom, candidate in screening.axioms.items()
            if candidate.shape and is_unreadable_as_shape(screening.claims[axiom][0])
        }
        self._undecided = self._reviews(set(), set(), job)
        self._places = assign_rows(
            screening.candidates, screening.claims, self._undecided, context.facts
        )
        self._listed_rows = {
            self._places[statement].row
            for statement, review in self._undecided.items()
            if _is_listed(review) or review.rule == STRICTER
        }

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
            self._keep_rejected_rows_closed(reviews, accepted, rejected)
        everything = found | self.screening.added(found)
        return in_order(
            [
                self._completed(candidate, reviews[statement])
                for statement, candidate in job.stoppable(everything.items())
            ]
        )

    def _reviews(
        self, accepted: Collection[Statement], rejected: Collection[Statement], job: Job
    ) -> dict[Statement, Review]:
        screening = self.screening
        objections = screening.objections(accepted, rejected)
        reviews: dict[Statement, Review] = {}
        if screening.axioms:
            axioms = {statement for statement in accepted if not isinstance(statement, Shape)}
            of_axioms = self._axioms.review(screening.axioms, objections, axioms, rejected, job)
            reviews.update(of_axioms.items())
            if self.brief.restating:
                self._ask_about_definitions(reviews, accepted)
        shapes = {statement for statement in accepted if isinstance(statement, Shape)}
        reviews.update(self._shapes.review(screening.shapes, objections, shapes, job).items())
        return reviews

    def _ask_about_definitions(
        self, reviews: dict[Statement, Review], accepted: Collection[Statement]
    ) -> None:
        """Make a question of each learnt definition that a search of several kinds would keep.

        That other recommendations imply it is no reason to hide it: she may not take those.
        And a question needs fewer instances than a recommendation does.
        """
        for axiom, candidate in self.screening.axioms.items():
            if not candidate.fit or candidate.caution or axiom in accepted:
                continue
            review, has_enough = reviews[axiom], candidate.counts.reference >= FEWEST_TO_ASK_ABOUT
            is_only_few = review.hidden_as == Hidden.TOO_FEW and has_enough
            if review.recommended or review.hidden_as == Hidden.IMPLIED or is_only_few:
                reviews[axiom] = _DEFINITION_TO_DECIDE.review()

    def _keep_rejected_rows_closed(
        self, reviews: dict[Statement, Review], accepted: set[Statement], rejected: set[Statement]
    ) -> None:
        """Hide the forms that a rejection would newly recommend in the same row.

        Otherwise a rejected row would come back in one weaker form after another.
        """
        places = self._places
        closed = {places[statement].row for statement in rejected if statement in places}
        if not closed:
            return
        for statement, review in reviews.items():
            if places[statement].row in closed and statement not in accepted:
                before = self._undecided[statement]
                is_an_answer = review.recommended and before.hidden_as == Hidden.WAITING
                if _is_listed(review) and not _is_listed(before) and not is_an_answer:
                    reviews[statement] = _LIKE_A_REJECTED_ONE.review()

    def _completed(self, candidate: Candidate, review: Review) -> Candidate:
        """Return the candidate with its review, to which its row, rank and confidence are added."""
        place = self._places[candidate.statement]
        is_shown = _is_listed(review) or review.hidden_as == Hidden.REJECTED
        is_shown = is_shown or review.rule == STRICTER
        worth, confidence = 0.0, None
        if is_shown or (place.row in self._listed_rows and self._is_an_option(candidate, review)):
            confidence = self._confidence(candidate)
        if review.recommended:
            worth = gain(candidate, self.screening.claims[candidate.statement][0])
        completed = Review(
            status=review.status,
            recommended=review.recommended,
            hidden_as=review.hidden_as,
            explanation=review.explanation,
            because=review.because,
            outside_dl=review.outside_dl,
            gain=worth,
            rule=review.rule,
            row=place.row,
            about=place.about if is_shown else "",
            confidence=confidence,
            beyond_survey=is_shown and self._is_marked(candidate),
        )
        return _with_review(candidate, completed)

    def _is_marked(self, candidate: Candidate) -> bool:
        """Tell whether the candidate is to be marked as one that no survey finds."""
        if not self.brief.marks_beyond_survey:
            return False
        statement = self._spelt_axioms.get(candidate.statement, candidate).statement
        claims = self.screening.claims[statement]
        return any(is_beyond_survey(statement, claim, self.context) for claim in claims)

    def _is_an_option(self, candidate: Candidate, review: Review) -> bool:
        """Tell whether a hidden form is good enough for the user to tick it all the same."""
        counts, error_rate = candidate.counts, self.context.error_rate
        return review.status == Status.NEW and passes(
            counts.confirmations, counts.reference, error_rate
        )

    def _confidence(self, candidate: Candidate) -> Confidence:
        statement = candidate.statement
        if (confidence := self._confidences.get(statement)) is None:
            source = self._spelt_axioms.get(statement, candidate)
            confidence = self.context.estimator.of(source, self.screening.claims[source.statement])
            self._confidences[statement] = confidence
        return confidence


def _is_listed(review: Review) -> bool:
    return review.recommended or review.hidden_as == Hidden.QUESTION


def _with_review(candidate: Candidate, review: Review) -> Candidate:
    # `dataclasses.replace` is too slow for 100,000 candidates.
    return Candidate(*_FIELDS_BEFORE_REVIEW(candidate), review=review)  # type: ignore[misc]
