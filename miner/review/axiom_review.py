"""The review of axioms: status, each one's own merit, and then the choice among them."""

from collections.abc import Collection, Sequence
from functools import cached_property

from miner.evidence.local import LocalDataset
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model.candidates import Candidate, Review, Statement, Status, Tolerance
from miner.ontology.ontology import Ontology
from miner.ontology.reasoning.reasoner import Reasoner
from miner.review.absence import Absence, objection_from_counts
from miner.review.axiom_selection import AxiomSelection
from miner.review.breadth import Breadth
from miner.review.merit import own_objection
from miner.review.owl_dl import Profile
from miner.review.populations import Populations
from miner.review.precedence import precedence
from miner.review.reasons import Hidden, Objection, Wording
from miner.review.taxonomy import Overlap, Taxonomy, named_pair, reversal
from miner.syntax.functional_writer import functional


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
        self._tests = None
        if data and populations:
            absence = Absence(data, populations, tolerance.error_rate)
            self._tests = absence, Breadth(data, populations, wording)
        self._alone: dict[ax.Axiom, Review] = {}
        self._doubts: dict[tuple[Statement, int], Objection | None] = {}

    @cached_property
    def _reasoner(self) -> Reasoner:
        return Reasoner(self._ontology)

    def status(self, axiom: ax.Axiom) -> Review:
        """Against the ontology alone."""
        if (review := self._alone.get(axiom)) is None:
            outside = self._profile.fault(axiom)
            outside = outside or self._profile.simplicity_fault(axiom, self._reasoner)
            review = self._alone[axiom] = self._status_now(axiom, outside)
        return review

    def review(
        self,
        candidates: dict[ax.Axiom, Candidate],
        accepted: Collection[ax.Axiom],
        rejected: Collection[Statement],
        job: Job,
    ) -> dict[ax.Axiom, Review]:
        reviews = {}
        for done, axiom in enumerate(candidates):
            job.progress("Reviewing", done, len(candidates))
            reviews[axiom] = self.status(axiom)
        with self._reasoner.supposing():
            self._reasoner.assume(sorted(accepted, key=functional))
            objections: dict[ax.Axiom, Objection] = {}
            passing = {}
            for axiom, candidate in candidates.items():
                job.check()
                if accepted and axiom not in accepted and reviews[axiom].status == Status.NEW:
                    reviews[axiom] = self._status_now(axiom, reviews[axiom].outside_dl)
                if reviews[axiom].status != Status.NEW:
                    continue
                if objection := self._own_objection(axiom, candidate, rejected, reviews[axiom]):
                    objections[axiom] = objection
                elif axiom not in accepted:
                    passing[axiom] = candidate
            overlaps = self._taxonomy.overlaps(candidates.values())
            objections |= self._choose(passing, overlaps, job)
        for axiom, review in reviews.items():
            if objection := objections.get(axiom):
                outside = objection.hidden_as == Hidden.OUTSIDE_DL and objection.explanation
                reviews[axiom] = Review(
                    review.status, False, *objection, review.outside_dl or outside or ""
                )
            elif review.status == Status.NEW:
                note = self._taxonomy.question(overlaps[axiom]) if axiom in overlaps else ""
                reviews[axiom] = Review(recommended=True, explanation=note)
        return reviews

    def _status_now(self, axiom: ax.Axiom, outside_dl: str) -> Review:
        if axiom in self._ontology.axioms:
            status, why = Status.ASSERTED, Objection(Hidden.ASSERTED, "The ontology says so.")
        elif (because := self._reasoner.why(axiom)) is not None:
            status, why = Status.ENTAILED, self._wording.implied(Hidden.ENTAILED, because)
        elif conflict := self._reasoner.conflict(axiom):
            status, why = Status.CONFLICTS, self._wording.conflicting(axiom, conflict)
        else:
            return Review(outside_dl=outside_dl)
        return Review(status, False, *why, outside_dl)

    def _own_objection(
        self, axiom: ax.Axiom, candidate: Candidate, rejected: Collection[Statement], status: Review
    ) -> Objection | None:
        if objection := own_objection(candidate, self._tolerance, rejected):
            return objection
        if status.outside_dl:
            offer = " Export its shape instead." if candidate.shape else ""
            return Objection(Hidden.OUTSIDE_DL, status.outside_dl + offer)
        return reversal(axiom, self._reasoner, self._wording)

    def _choose(
        self, passing: dict[ax.Axiom, Candidate], overlaps: dict[Statement, Overlap], job: Job
    ) -> dict[ax.Axiom, Objection]:
        population = max((one.counts.reference for one in passing.values()), default=0)
        selection = AxiomSelection(
            self._reasoner,
            self._profile,
            self._wording,
            lambda axiom: self._doubt(passing[axiom], population),
            job,
        )
        standing = self._taxonomy.standing
        ordered = sorted(passing, key=lambda axiom: precedence(passing[axiom], standing))
        undecided = [
            axiom
            for axiom in ordered
            if (overlap := overlaps.get(axiom))
            and not (overlap.is_nested and axiom == overlap.inclusion)
        ]
        open_questions = set(undecided)
        ordered = [axiom for axiom in ordered if axiom not in open_questions]
        # The hierarchy comes first, so that it is not left to follow from domains and restrictions.
        objections = selection.choose([axiom for axiom in ordered if named_pair(axiom)])
        objections |= self._ask(undecided, overlaps)
        supposed = {overlaps[axiom].equivalence for axiom in undecided}
        for axiom, objection in selection.choose(
            [one for one in ordered if not named_pair(one)]
        ).items():
            if supposed.intersection(objection.because):
                objection = objection._replace(hidden_as=Hidden.WAITING)
            objections[axiom] = objection
        return objections

    def _ask(
        self, undecided: Sequence[ax.Axiom], overlaps: dict[Statement, Overlap]
    ) -> dict[ax.Axiom, Objection]:
        """One candidate carries each question. Until it is answered, the classes count as one."""
        objections, asking = {}, dict[Overlap, ax.Axiom]()
        for axiom in sorted(undecided, key=lambda one: isinstance(one, ax.SubClassOf)):
            overlap = overlaps[axiom]
            question = self._taxonomy.question(overlap)
            if overlap.is_nested:
                objections[axiom] = Objection(Hidden.WAITING, question, (overlap.inclusion,))
            elif overlap in asking:
                objections[axiom] = Objection(Hidden.WAITING, question, (asking[overlap],))
            else:
                asking[overlap] = axiom
                objections[axiom] = Objection(Hidden.QUESTION, question)
                self._reasoner.add_unless_conflicting(overlap.equivalence)
        return objections

    def _doubt(self, candidate: Candidate, population: int) -> Objection | None:
        if not self._tests:
            return objection_from_counts(candidate, population, self._tolerance.error_rate)
        key = candidate.statement, candidate.counts.misses
        if key not in self._doubts:
            absence, breadth = self._tests
            self._doubts[key] = absence.objection(candidate) or breadth.objection(key[0])
        return self._doubts[key]
