"""The choice among axioms: their statuses, the questions, and a set without redundancy."""

from collections.abc import Collection, Mapping

from miner.jobs import Job
from miner.model import axioms as ax
from miner.model.candidates import Candidate, Review, Statement, Status
from miner.model.claims import named_pair
from miner.review.axioms.compound import MOST_EXAMINED, is_compound
from miner.review.axioms.definitions import runners_up
from miner.review.axioms.questions import Questions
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
        statuses, reasoner = self._statuses, self._statuses.reasoner
        aside = self._set_aside(candidates, objections)
        reviews = {one: statuses.of(one) for one in job.stoppable(candidates) if one not in aside}
        with reasoner.supposing():
            reasoner.assume(sorted(accepted, key=functional))
            passing = {}
            for axiom, review in reviews.items():
                job.check()
                objection = objections.get(axiom)
                if accepted and axiom not in accepted and review.status == Status.NEW:
                    review = reviews[axiom] = statuses.now(axiom, review.outside_dl)
                    objection = objection or reversal(axiom, reasoner, self._wording)
                if review.status != Status.NEW:
                    continue
                if objection:
                    reviews[axiom] = objection.review(outside_dl=review.outside_dl)
                elif axiom in accepted:
                    reviews[axiom] = Review(recommended=True)
                else:
                    passing[axiom] = candidates[axiom]
            for axiom, objection in runners_up(candidates, reviews | aside, passing).items():
                reviews[axiom] = objection.review()
                del passing[axiom]
            overlaps = self._taxonomy.overlaps(reviews)
            questions = Questions(overlaps, rejected, self._taxonomy, reasoner, self._wording)
            against = self._choose(passing, questions, job)
        for axiom in passing:
            if objection := against.get(axiom):
                outside = objection.explanation if objection.hidden_as == Hidden.OUTSIDE_DL else ""
                reviews[axiom] = objection.review(outside_dl=outside)
            else:
                reviews[axiom] = Review(recommended=True, explanation=questions.note(axiom))
        return reviews | aside

    def _set_aside(
        self, candidates: Mapping[ax.Axiom, Candidate], objections: Mapping[Statement, Objection]
    ) -> dict[ax.Axiom, Review]:
        """Of very many compound axioms, only those with the most evidence are reasoned about."""
        compound = [axiom for axiom in candidates if is_compound(axiom)]
        if len(compound) <= MOST_EXAMINED:
            return {}
        reviews = {axiom: self._statuses.glance(axiom) for axiom in compound}
        new = [axiom for axiom in compound if reviews[axiom].status == Status.NEW]
        hopeful = sorted(
            (-candidates[one].counts.confirmations, len(text := functional(one)), text, place)
            for place, one in enumerate(new)
            if one not in objections
        )
        for axiom in new:
            objection = objections.get(axiom, _NOT_EXAMINED)
            reviews[axiom] = objection.review(outside_dl=reviews[axiom].outside_dl)
        for *_, place in hopeful[:MOST_EXAMINED]:
            del reviews[new[place]]
        return reviews

    def _choose(
        self,
        passing: dict[ax.Axiom, Candidate],
        questions: Questions,
        job: Job,
    ) -> dict[ax.Axiom, Objection]:
        statuses, standing = self._statuses, self._taxonomy.standing
        selection = AxiomSelection(statuses.reasoner, statuses.profile, self._wording, job)
        hierarchy: list[ax.Axiom] = []
        undecided: list[ax.Axiom] = []
        others: list[ax.Axiom] = []
        for axiom in sorted(passing, key=lambda axiom: precedence(passing[axiom], standing)):
            if questions.is_open(axiom, passing[axiom].contradicted):
                undecided.append(axiom)
            else:
                (hierarchy if named_pair(axiom) else others).append(axiom)
        objections = questions.ask(undecided)
        # The hierarchy comes first, so that it is not left to follow from domains and restrictions.
        for axiom, objection in (selection.choose(hierarchy) | selection.choose(others)).items():
            waits = not questions.supposed.isdisjoint(objection.because)
            objections[axiom] = objection._replace(hidden_as=Hidden.WAITING) if waits else objection
        return objections
