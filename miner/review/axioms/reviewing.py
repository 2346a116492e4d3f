"""The review of axioms: status, each one's own merit, and then the choice among them."""

from collections.abc import Callable, Collection, Iterable

from miner.evidence.local import LocalDataset
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model.candidates import Candidate, Review, Statement, Status, Tolerance
from miner.ontology.ontology import Ontology
from miner.review.axioms.compound import MOST_EXAMINED, is_compound
from miner.review.axioms.intent import Intent
from miner.review.axioms.owl_dl import Profile
from miner.review.axioms.precedence import precedence
from miner.review.axioms.questions import Questions
from miner.review.axioms.selection import AxiomSelection
from miner.review.axioms.statuses import Statuses
from miner.review.merit import own_objection
from miner.review.populations import Populations
from miner.review.reasons import Hidden, Objection, Wording
from miner.review.taxonomy import Taxonomy, named_pair, reversal
from miner.review.weakness.absence import Absence
from miner.review.weakness.breadth import Breadth
from miner.review.weakness.from_counts import FromCounts
from miner.syntax.functional.writer import functional


class AxiomReview:
    def __init__(
        self,
        ontology: Ontology,
        data: LocalDataset | None,
        populations: Populations | None,
        taxonomy: Taxonomy,
        wording: Wording,
        tolerance: Tolerance,
    ) -> None:
        self._ontology = ontology
        self._tolerance = tolerance
        self._wording = wording
        self._profile = Profile(ontology, data, wording)
        self._taxonomy = taxonomy
        self._intent = Intent(ontology, wording)
        self._tests = None
        if data and populations:
            absence = Absence(data, populations, tolerance.error_rate)
            self._tests = absence, Breadth(data, populations, wording)
        self.statuses = Statuses(ontology, self._profile, wording)
        self._doubts: dict[tuple[Statement, int], Objection | None] = {}

    def _set_aside(
        self, candidates: dict[ax.Axiom, Candidate], rejected: Collection[Statement], job: Job
    ) -> dict[ax.Axiom, Review]:
        """Of very many compound axioms, only those with the most evidence are reasoned about."""
        compound = [axiom for axiom in candidates if is_compound(axiom)]
        if len(compound) <= MOST_EXAMINED:
            return {}
        reviews, hopeful = {}, []
        for axiom in compound:
            job.check()
            review, candidate = self.statuses.glance(axiom), candidates[axiom]
            if review.status != Status.NEW:
                reviews[axiom] = review
            elif objection := own_objection(
                candidate, self._tolerance, rejected
            ) or self._intent.objection(candidate):
                reviews[axiom] = Review(Status.NEW, False, *objection, review.outside_dl)
            else:
                hopeful.append(axiom)
        hopeful.sort(
            key=lambda one: (
                -candidates[one].counts.confirmations,
                len(functional(one)),
                functional(one),
            )
        )
        told = f"Only the {MOST_EXAMINED} compound axioms with the most evidence were examined."
        for axiom in hopeful[MOST_EXAMINED:]:
            outside = self.statuses.glance(axiom).outside_dl
            reviews[axiom] = Review(Status.NEW, False, Hidden.NOT_EXAMINED, told, (), outside)
        return reviews

    def review(
        self,
        candidates: dict[ax.Axiom, Candidate],
        accepted: Collection[ax.Axiom],
        rejected: Collection[Statement],
        job: Job,
    ) -> dict[ax.Axiom, Review]:
        aside = self._set_aside(candidates, rejected, job)
        candidates = {one: found for one, found in candidates.items() if one not in aside}
        reviews = {}
        for done, axiom in enumerate(candidates):
            job.progress("Reviewing", done, len(candidates))
            reviews[axiom] = self.statuses.of(axiom)
        with self.statuses.reasoner.supposing():
            self.statuses.reasoner.assume(sorted(accepted, key=functional))
            passing = {}
            for axiom, candidate in candidates.items():
                job.check()
                review = reviews[axiom]
                if accepted and axiom not in accepted and review.status == Status.NEW:
                    review = reviews[axiom] = self.statuses.now(axiom, review.outside_dl)
                if review.status != Status.NEW:
                    continue
                if objection := self._own_objection(axiom, candidate, rejected, review):
                    reviews[axiom] = Review(Status.NEW, False, *objection, review.outside_dl)
                elif axiom in accepted:
                    reviews[axiom] = Review(recommended=True)
                else:
                    passing[axiom] = candidate
            overlaps = self._taxonomy.overlaps(candidates.values())
            questions = Questions(
                overlaps, rejected, self._taxonomy, self.statuses.reasoner, self._wording
            )
            weakness = self._weakness_among(candidates.values())
            objections = self._choose(passing, questions, weakness, rejected, job)
        for axiom in passing:
            if objection := objections.get(axiom):
                outside = objection.explanation if objection.hidden_as == Hidden.OUTSIDE_DL else ""
                reviews[axiom] = Review(Status.NEW, False, *objection, outside)
            else:
                reviews[axiom] = Review(recommended=True, explanation=questions.note(axiom))
        return reviews | aside

    def _own_objection(
        self, axiom: ax.Axiom, candidate: Candidate, rejected: Collection[Statement], status: Review
    ) -> Objection | None:
        if objection := own_objection(candidate, self._tolerance, rejected):
            return objection
        if status.outside_dl:
            offer = " Export its shape instead." if candidate.shape else ""
            return Objection(Hidden.OUTSIDE_DL, status.outside_dl + offer)
        reasoner = self.statuses.reasoner
        return (
            reversal(axiom, reasoner, self._wording)
            or self._taxonomy.mistyped(axiom, reasoner, self._wording)
            or self._intent.objection(candidate)
        )

    def _choose(
        self,
        passing: dict[ax.Axiom, Candidate],
        questions: Questions,
        weakness: Callable[[Candidate], Objection | None],
        rejected: Collection[Statement],
        job: Job,
    ) -> dict[ax.Axiom, Objection]:
        repeated = {axiom: questions.restatement(axiom, passing) for axiom in passing}

        def doubt(axiom: ax.Axiom) -> Objection | None:
            found = repeated[axiom] or weakness(passing[axiom])
            return None if found and any(one in rejected for one in found.because) else found

        selection = AxiomSelection(self.statuses.reasoner, self._profile, self._wording, doubt, job)
        standing = self._taxonomy.standing
        hierarchy: list[ax.Axiom] = []
        undecided: list[ax.Axiom] = []
        others: list[ax.Axiom] = []
        for axiom in sorted(passing, key=lambda axiom: precedence(passing[axiom], standing)):
            if questions.is_open(axiom):
                undecided.append(axiom)
            else:
                (hierarchy if named_pair(axiom) else others).append(axiom)
        # The hierarchy comes first, so that it is not left to follow from domains and restrictions.
        objections = selection.choose(hierarchy) | questions.ask(undecided)
        for axiom, objection in selection.choose(others).items():
            waits = not questions.supposed.isdisjoint(objection.because)
            objections[axiom] = objection._replace(hidden_as=Hidden.WAITING) if waits else objection
        return objections

    def _weakness_among(
        self, candidates: Iterable[Candidate]
    ) -> Callable[[Candidate], Objection | None]:
        if self._tests:
            return self._weakness_on_the_index
        hierarchy, error_rate = self._ontology.hierarchy, self._tolerance.error_rate
        return FromCounts(candidates, hierarchy, self._wording, error_rate).objection

    def _weakness_on_the_index(self, candidate: Candidate) -> Objection | None:
        assert self._tests
        key = candidate.statement, candidate.counts.misses
        if key not in self._doubts:
            absence, breadth = self._tests
            self._doubts[key] = absence.objection(candidate) or breadth.objection(candidate)
        return self._doubts[key]
