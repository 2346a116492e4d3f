"""Choosing, from the axioms that pass on their own, a set without redundancy or damage."""

from collections.abc import Callable, Container, Sequence
from typing import Any

from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate
from miner.model.terms import Term
from miner.ontology.reasoning.reasoner import Reasoner
from miner.review.axioms.owl_dl import Profile
from miner.review.axioms.safeguard import Safeguard
from miner.review.reasons import Hidden, Objection, Wording
from miner.syntax.functional.writer import functional


class AxiomSelection:
    """A chooser of axioms, each of which adds something and does no damage beside the others."""

    def __init__(
        self, reasoner: Reasoner, profile: Profile, safeguard: Safeguard, wording: Wording, job: Job
    ) -> None:
        self._reasoner = reasoner
        self._profile = profile
        self._safeguard = safeguard
        self._wording = wording
        self._job = job

    def choose(
        self,
        axioms: Sequence[ax.Axiom],
        supposed: Sequence[ax.Axiom],
        definitions: Container[ax.Axiom],
    ) -> dict[ax.Axiom, Objection]:
        """Leave the chosen axioms in the reasoner, and return what is against each of the others.

        Of two that imply or contradict each other, the earlier is chosen. The `supposed` axioms
        can make another redundant, but not safe, since the user may never accept them.
        """
        objections: dict[ax.Axiom, Objection] = {}
        waiting = list(axioms)
        while waiting:
            self._reasoner.prepare(waiting)
            with self._reasoner.supposing():
                self._reasoner.assume(supposed)
                passed_over = self._passed_over(waiting)
            refused = {}
            for axiom in waiting:
                if axiom not in passed_over and (
                    refusal := self._safeguard.admit(axiom, axiom in definitions)
                ):
                    refused[axiom] = refusal
            objections |= passed_over | refused
            # Whatever gave way to an axiom that was then refused gets another chance.
            waiting = [
                axiom
                for axiom, objection in passed_over.items()
                if not refused.keys().isdisjoint(objection.because)
            ]
            for axiom in waiting:
                del objections[axiom]
        return objections

    def _passed_over(self, axioms: Sequence[ax.Axiom]) -> dict[ax.Axiom, Objection]:
        """Return the axioms that the rest imply or contradict, with the objection to each."""
        with self._reasoner.supposing():
            kept = [axiom for axiom in axioms if self._why(axiom) is None and not self._add(axiom)]
        chosen = dict.fromkeys(self._irredundant(kept))
        self._reasoner.assume(chosen)
        objections = {}
        for axiom in axioms:
            if axiom not in chosen and (objection := self._objection(axiom)):
                objections[axiom] = objection
        return objections

    def _objection(self, axiom: ax.Axiom) -> Objection | None:
        if (because := self._why(axiom)) is not None:
            return self._wording.implied(Hidden.IMPLIED, because)
        return self._add(axiom)

    def _add(self, axiom: ax.Axiom) -> Objection | None:
        """Add the axiom to the reasoner, or else return why it cannot stand beside the others."""
        if fault := self._profile.global_fault(axiom, self._reasoner):
            return Objection(Hidden.OUTSIDE_DL, fault)
        if conflict := self._reasoner.add_unless_conflicting(axiom):
            return self._wording.conflicting(axiom, conflict)
        return None

    def _irredundant(self, axioms: list[ax.Axiom]) -> list[ax.Axiom]:
        """Drop those that the others imply, last first. Halving makes it n log n additions."""
        if len(axioms) < 2:
            return [axiom for axiom in axioms if self._why(axiom) is None]
        earlier, later = axioms[: len(axioms) // 2], axioms[len(axioms) // 2 :]
        later = self._irredundant_beside(later, earlier)
        return self._irredundant_beside(earlier, later) + later

    def _irredundant_beside(self, axioms: list[ax.Axiom], others: list[ax.Axiom]) -> list[ax.Axiom]:
        with self._reasoner.supposing():
            self._reasoner.assume(others)
            return self._irredundant(axioms)

    def _why(self, axiom: ax.Axiom) -> tuple[ax.Axiom, ...] | None:
        self._job.check()
        return self._reasoner.why(axiom, thorough=False)


# The plainest way to say a thing comes first: symmetric, rather than its own inverse.
_ORDER: list[object] = [
    ex.Class,
    ax.Trait.SYMMETRIC,
    ax.InverseProperties,
    ax.EquivalentProperties,
    ax.SubPropertyOf,
    ax.PropertyRange,
    ax.PropertyDomain,
    ax.Trait.FUNCTIONAL,
    ax.Characteristic,
    ax.DisjointClasses,
    ex.HasValue,
    ex.SomeValuesFrom,
    ex.AllValuesFrom,
    ex.Cardinality,
]
_PLACES = {kind: place for place, kind in enumerate(_ORDER)}


def precedence(candidate: Candidate, standing: Callable[[Term], Any]) -> tuple[Any, ...]:
    """Return a key that sorts the preferred of two axioms first.

    That is the plainer kind, then the one with more trials, fewer misses and better known classes.
    """
    axiom = candidate.statement
    assert isinstance(axiom, ax.Axiom)
    kind: object = type(axiom.sup if isinstance(axiom, ax.SubClassOf) else axiom)
    if isinstance(axiom, ax.Characteristic) and axiom.trait in _PLACES:
        kind = axiom.trait
    parts = list(ax.parts(axiom))
    return (
        _PLACES.get(kind, len(_PLACES)),
        -candidate.counts.reference,
        candidate.counts.misses,
        len(parts),
        sorted([standing(part.iri) for part in parts if isinstance(part, ex.Class)]),
        functional(axiom),
    )
