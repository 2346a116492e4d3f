"""What accepted axioms would do to the ontology and its data, found before they are written.

This is the built-in check, which is quick and needs no Java. `hermit_check` has the complete one.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from miner.evidence.dataset import Dataset
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model.candidates import Candidate, Statement
from miner.model.shapes import Shape
from miner.ontology.ontology import Ontology, terms_in
from miner.ontology.reasoning.materialisation import Harm, Materialisation, materialised
from miner.ontology.reasoning.reasoner import Reasoner
from miner.review.axioms.consequences import consequence
from miner.review.axioms.owl_dl import Profile
from miner.review.axioms.safeguard import add_to_data, placements, unstated_inclusions
from miner.review.reasons import Objection, Wording
from miner.review.taxonomy import reversal
from miner.syntax.names import Names

REMOTE_DATA = "The data is on an endpoint, so its individuals are not checked."

_REPORTED = frozenset(Harm) - {Harm.UNDECIDED}  # which is no fault, but work for HermiT


@dataclass(frozen=True, slots=True)
class Problem:
    """Something that the user should know before she saves."""

    message: str
    statements: tuple[Statement, ...] = ()  # the accepted axioms behind it
    offer_shape: bool = False  # the one axiom would be safe as a shape
    is_fault: bool = True  # a conflict or a cycle, and no mere doubt


def structural_problems(
    ontology: Ontology,
    accepted: Iterable[Candidate],
    names: Names,
    data: Dataset | None = None,
    job: Job | None = None,
) -> list[Problem]:
    """Return what the built-in check finds: first conflicts and cycles, and then lesser doubts.

    The job is warned of data that cannot be checked, or that contradicts the ontology already.
    """
    added = {
        candidate.statement: candidate
        for candidate in accepted
        if not isinstance(candidate.statement, Shape) and candidate.statement not in ontology.axioms
    }
    if not added:
        return []
    check = _StructuralCheck(ontology, added, data, Wording(names), job or Job())
    for axiom in added:
        check.add(axiom)
    return check.faults + [replace(doubt, is_fault=False) for doubt in check.doubts]


class _StructuralCheck:
    """Adds axioms one by one, and lists what each does beside those before it."""

    def __init__(
        self,
        ontology: Ontology,
        added: dict[ax.Axiom, Candidate],
        data: Dataset | None,
        wording: Wording,
        job: Job,
    ) -> None:
        self._ontology, self._added, self._wording, self._job = ontology, added, wording, job
        self._reasoner = Reasoner(ontology)
        self._profile = Profile(ontology, None, wording)
        self._data = self._materialised(data) if data else None
        self.faults: list[Problem] = []
        self.doubts: list[Problem] = []

    def add(self, axiom: ax.Axiom) -> None:
        self._job.check()
        reasoner, wording, candidate = self._reasoner, self._wording, self._added[axiom]
        start, has_shape = wording.quoted([axiom]), candidate.shape is not None
        is_news = reasoner.why(axiom, thorough=False) is None
        if cycle := reversal(axiom, reasoner, wording) if is_news else None:
            explanation = f"It closes a cycle. {cycle.explanation}"
            self.faults.append(self._problem(axiom, cycle._replace(explanation=explanation)))
        outside = self._profile.fault(axiom) or self._profile.global_fault(axiom, reasoner)
        effect = consequence(candidate, wording)
        reasoner.watch(axiom)
        mark = reasoner.mark()
        if conflict := reasoner.add_unless_conflicting(axiom):
            self.faults.append(self._problem(axiom, wording.conflicting(axiom, conflict)))
        else:
            moved = [] if cycle else unstated_inclusions(axiom, reasoner, mark)
            if moved and not candidate.fit:  # a definition is there to classify
                self.doubts.append(
                    Problem(f"{start} puts {placements(moved, wording)}.", (axiom,), has_shape)
                )
            # Known exceptions have a warning of their own, which counts them.
            objection = self._data and add_to_data(
                axiom, self._data, reasoner, wording, self._job, _REPORTED
            )
            if objection and (objection.because or not effect):
                self.faults.append(self._problem(axiom, objection, has_shape))
        if outside := outside or candidate.review.outside_dl:
            message = f"{start} takes the ontology out of OWL 2 DL. {outside}"
            self.doubts.append(Problem(message, (axiom,), has_shape))
        if effect:
            self.doubts.append(Problem(f"{start} {effect}", (axiom,), has_shape))
        for term in sorted(terms_in(axiom) & self._ontology.deprecated):
            message = f"{start} is about {wording.name(term)}, which is deprecated."
            self.doubts.append(Problem(message, (axiom,)))

    def _materialised(self, data: Dataset) -> Materialisation | None:
        if not (whole := data.whole):
            self._job.warn(REMOTE_DATA)
            return None
        typed, wording = whole.for_axioms.typed, self._wording
        inferred = materialised(self._ontology, self._reasoner.relevance, typed, self._job)
        self._reasoner.add_individuals(inferred.old_kinds)
        if breaches := inferred.old_breaches:
            broken = wording.quoted(dict.fromkeys(breach.axiom for breach in breaches))
            node = wording.name(breaches[0].node)
            self._job.warn(
                f"The data contradicts the ontology already, as at {node}: see {broken}."
            )
        return inferred

    def _problem(self, axiom: ax.Axiom, objection: Objection, has_shape: bool = False) -> Problem:
        behind = (axiom, *(other for other in objection.because if other in self._added))
        message = f"{self._wording.quoted([axiom])}: {objection.explanation}"
        return Problem(message, behind, has_shape and len(behind) == 1)
