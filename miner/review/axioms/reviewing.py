"""The choice among axioms: their statuses, the questions, and a set that is lean and safe."""

from collections.abc import Collection, Mapping

from miner.jobs import Job
from miner.model import axioms as ax
from miner.model.candidates import Candidate, Review, Statement, Status
from miner.model.claims import named_pair
from miner.review.axioms.compound import MOST_EXAMINED, is_compound
from miner.review.axioms.definitions import runners_up
from miner.review.axioms.questions import Questions
from miner.review.axioms.safeguard import Safeguard
from miner.review.axioms.selection import AxiomSelection, precedence
from miner.review.axioms.statuses import Statuses
from miner.review.reasons import Hidden, Objection, Wording
from miner.review.taxonomy import Taxonomy, reversal
from miner.syntax.functional.writer import functional

_NOT_EXAMINED = Objection(
    Hidden.NOT_EXAMINED,
    f"To save time, only the {MOST_EXAMINED} complex axioms with the most evidence were reviewed.",
)


class AxiomReview:
    """The review of a run's axioms, once the rules have judged each of them on its own."""

    def __init__(self, statuses: Statuses, taxonomy: Taxonomy, wording: Wording) -> None:
        self._statuses = statuses
        self._taxonomy = taxonomy
        self._wording = wording

    def review(
        self,
        candidates: Mapping[ax.Axiom, Candidate],
        objections: Mapping[Statement, Objection],
        accepted: Collection[ax.Axiom],
        rejected: Collection[Statement],
        job: Job,
    ) -> dict[ax.Axiom, Review]:
        """Return the review of each candidate, given the rules' objections and her decisions."""
        statuses, reasoner = self._statuses, self._statuses.reasoner
        aside = self._set_aside(candidates, objections)
        reviews = {
            axiom: statuses.of(axiom) for axiom in job.stoppable(candidates) if axiom not in aside
        }
        safeguard = Safeguard(reasoner, statuses.materialisation(job), self._wording, job)
        with safeguard.beside(sorted(accepted, key=functional)):
            passing = {
                axiom: candidates[axiom]
                for axiom in self._passing(reviews, objections, accepted, job)
            }
            for axiom, objection in runners_up(candidates, reviews | aside, passing).items():
                reviews[axiom] = objection.review()
                del passing[axiom]
            overlaps = self._taxonomy.overlaps(reviews)
            questions = Questions(overlaps, rejected, self._taxonomy, reasoner, self._wording)
            against = self._choose(passing, questions, safeguard, job)
        for axiom in passing:
            if refusal := against.get(axiom):
                outside = refusal.explanation if refusal.hidden_as == Hidden.OUTSIDE_DL else ""
                reviews[axiom] = refusal.review(outside_dl=outside)
            else:
                note = questions.note(axiom) or safeguard.announcements.get(axiom, "")
                reviews[axiom] = Review(recommended=True, explanation=note)
        return reviews | aside

    def _passing(
        self,
        reviews: dict[ax.Axiom, Review],
        objections: Mapping[Statement, Objection],
        accepted: Collection[ax.Axiom],
        job: Job,
    ) -> list[ax.Axiom]:
        """Return the new axioms that are left to choose from, and settle the others' reviews."""
        statuses, passing = self._statuses, []
        for axiom, review in reviews.items():
            job.check()
            objection = objections.get(axiom)
            if accepted and axiom not in accepted and review.status == Status.NEW:
                review = reviews[axiom] = statuses.now(axiom, review.outside_dl)
                objection = objection or reversal(axiom, statuses.reasoner, self._wording)
            if review.status != Status.NEW:
                continue
            if objection:
                reviews[axiom] = objection.review(outside_dl=review.outside_dl)
            elif axiom in accepted:
                reviews[axiom] = Review(recommended=True)
            else:
                passing.append(axiom)
        return passing

    def _set_aside(
        self, candidates: Mapping[ax.Axiom, Candidate], objections: Mapping[Statement, Objection]
    ) -> dict[ax.Axiom, Review]:
        """Return the reviews of the compound axioms that there is no time to reason about.

        Where there are very many, only those with the most evidence are left in.
        """
        compound = [axiom for axiom in candidates if is_compound(axiom)]
        if len(compound) <= MOST_EXAMINED:
            return {}
        reviews = {axiom: self._statuses.glance(axiom) for axiom in compound}
        new = [axiom for axiom in compound if reviews[axiom].status == Status.NEW]
        for axiom in new:
            objection = objections.get(axiom, _NOT_EXAMINED)
            reviews[axiom] = objection.review(outside_dl=reviews[axiom].outside_dl)

        def most_evidence_first(axiom: ax.Axiom) -> tuple[int, int, str]:
            text = functional(axiom)
            return -candidates[axiom].counts.confirmations, len(text), text

        hopeful = sorted(
            (axiom for axiom in new if axiom not in objections), key=most_evidence_first
        )
        for axiom in hopeful[:MOST_EXAMINED]:
            del reviews[axiom]
        return reviews

    def _choose(
        self,
        passing: dict[ax.Axiom, Candidate],
        questions: Questions,
        safeguard: Safeguard,
        job: Job,
    ) -> dict[ax.Axiom, Objection]:
        """Choose what to recommend, and return what is against each of the other axioms."""
        statuses, standing = self._statuses, self._taxonomy.standing
        hierarchy: list[ax.Axiom] = []
        undecided: list[ax.Axiom] = []
        others: list[ax.Axiom] = []
        for axiom in sorted(passing, key=lambda axiom: precedence(passing[axiom], standing)):
            if questions.is_open(axiom, passing[axiom].contradicted):
                undecided.append(axiom)
            elif named_pair(axiom):
                hierarchy.append(axiom)
            else:
                others.append(axiom)
        objections = questions.ask(undecided)
        selection = AxiomSelection(
            statuses.reasoner, statuses.profile, safeguard, self._wording, job
        )
        definitions = {axiom for axiom, candidate in passing.items() if candidate.fit}
        # The hierarchy comes first, so that it is not left to follow from domains and restrictions.
        for group in (hierarchy, others):
            for axiom, objection in selection.choose(
                group, questions.supposed, definitions
            ).items():
                waits = any(reason in questions.supposed for reason in objection.because)
                objections[axiom] = (
                    objection._replace(hidden_as=Hidden.WAITING) if waits else objection
                )
        return objections
