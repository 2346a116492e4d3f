"""Whether an axiom is asserted, entailed, in conflict or new."""

from functools import cached_property

from miner.jobs import Job
from miner.model import axioms as ax
from miner.model.candidates import Review, Status
from miner.ontology.ontology import Ontology
from miner.ontology.reasoning.materialisation import Materialisation, materialised
from miner.ontology.reasoning.reasoner import Reasoner
from miner.ontology.reasoning.roles import Reasons
from miner.review.axioms.compound import is_compound, is_of_a_long_list, why_by_one_part
from miner.review.axioms.owl_dl import Profile
from miner.review.findings import Findings
from miner.review.reasons import Hidden, Objection, Wording


class Statuses:
    """Works out and remembers how axioms stand to one ontology."""

    def __init__(
        self,
        ontology: Ontology,
        profile: Profile,
        wording: Wording,
        findings: Findings | None = None,
    ) -> None:
        self.ontology = ontology
        self.profile = profile
        self._wording = wording
        findings = findings or Findings()
        self._alone, self._glanced = findings.statuses, findings.glances
        self._entailments: dict[ax.Axiom, Reasons | None] = {}
        self._materialisation: Materialisation | None = None

    @cached_property
    def reasoner(self) -> Reasoner:
        return Reasoner(self.ontology)

    def materialisation(self, job: Job) -> Materialisation | None:
        """Return the data with all that the ontology implies, if there is data in an index."""
        if self._materialisation is None and (data := self.profile.data):
            relevance = self.reasoner.relevance
            self._materialisation = materialised(
                self.ontology, relevance, data.for_axioms.typed, job
            )
        return self._materialisation

    def of(self, axiom: ax.Axiom) -> Review:
        """Return the axiom's status against the ontology alone."""
        if (review := self._alone.get(axiom)) is None:
            outside = self.profile.fault(axiom)
            outside = outside or self.profile.global_fault(axiom, self.reasoner)
            review = self._alone[axiom] = self.now(axiom, outside)
        return review

    def glance(self, axiom: ax.Axiom) -> Review:
        """Return the status, but for a compound axiom only as far as it is quickly seen."""
        if axiom in self.ontology.axioms or not is_compound(axiom):
            return self.of(axiom)
        if axiom not in self._glanced:
            outside, review = self.profile.fault(axiom), None
            if (because := why_by_one_part(axiom, self._why_simple)) is not None:
                implied = self._wording.implied(Hidden.ENTAILED, because)
                review = implied.review(Status.ENTAILED, outside)
            self._glanced[axiom] = review or Review(outside_dl=outside)
        return self._glanced[axiom]

    def now(self, axiom: ax.Axiom, outside_dl: str) -> Review:
        """Return the status against all that the reasoner holds, accepted axioms included."""
        if axiom in self.ontology.axioms:
            status, objection = Status.ASSERTED, Objection(Hidden.ASSERTED, "The ontology says so.")
        elif is_of_a_long_list(axiom):
            return Review(outside_dl=outside_dl)
        elif (because := self.reasoner.why(axiom)) is not None:
            status, objection = Status.ENTAILED, self._wording.implied(Hidden.ENTAILED, because)
        elif conflict := self.reasoner.conflict(axiom):
            status, objection = Status.CONFLICTS, self._wording.conflicting(axiom, conflict)
        else:
            return Review(outside_dl=outside_dl)
        return objection.review(status, outside_dl)

    def _why_simple(self, axiom: ax.Axiom) -> Reasons | None:
        if axiom not in self._entailments:
            self._entailments[axiom] = self.reasoner.why(axiom, thorough=False)
        return self._entailments[axiom]
