"""Classes with nearly the same instances: one question each, and nothing said of both."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Statement
from miner.ontology.reasoning.reasoner import Reasoner
from miner.review.reasons import Hidden, Objection, Wording
from miner.review.taxonomy import Overlap, Taxonomy, named_pair


class Questions:
    def __init__(
        self,
        overlaps: Mapping[Statement, Overlap],
        rejected: Collection[Statement],
        taxonomy: Taxonomy,
        reasoner: Reasoner,
        wording: Wording,
    ) -> None:
        self._overlaps = overlaps
        self._rejected = rejected
        self._taxonomy = taxonomy
        self._reasoner = reasoner
        self._wording = wording
        self.supposed: set[Statement] = set()

    def note(self, axiom: ax.Axiom) -> str:
        overlap = self._overlaps.get(axiom)
        return self._taxonomy.question(overlap) if overlap and overlap.is_nested else ""

    def is_open(self, axiom: ax.Axiom) -> bool:
        """An inclusion is safe to recommend if the other way round is ruled out."""
        if not (overlap := self._overlaps.get(axiom)):
            return False
        if not isinstance(axiom, ax.SubClassOf):
            return True
        if overlap.is_nested:
            return axiom != overlap.inclusion
        reverse = ax.SubClassOf(axiom.sup, axiom.sub)
        return reverse not in self._rejected and not self._reasoner.conflict(reverse)

    def ask(self, undecided: Sequence[ax.Axiom]) -> dict[ax.Axiom, Objection]:
        """One candidate carries each question. Until it is answered, the classes count as one."""
        objections = {}
        asking: dict[Overlap, ax.Axiom] = {}
        for axiom in sorted(undecided, key=lambda one: isinstance(one, ax.SubClassOf)):
            overlap = self._overlaps[axiom]
            question, same = self._taxonomy.question(overlap), overlap.equivalence
            if overlap in asking:
                because: tuple[Statement, ...] | None = (asking[overlap],)
            elif overlap.is_nested and overlap.inclusion in self._overlaps:
                because = (overlap.inclusion,)
            else:
                because = self._reasoner.why(axiom, thorough=False)
            if because:
                told = f"{question} See {self._wording.quoted(because)}."
                objections[axiom] = Objection(Hidden.WAITING, told, because)
                continue
            asking[overlap] = axiom
            objections[axiom] = Objection(Hidden.QUESTION, question)
            if same not in self._rejected and not self._reasoner.add_unless_conflicting(same):
                self.supposed.add(same)
        return objections

    def restatement(self, axiom: ax.Axiom, passing: Collection[ax.Axiom]) -> Objection | None:
        """For an axiom whose evidence is really about a class with nearly the same instances."""
        if axiom in self._overlaps:
            return None
        for name, twin, variant, is_smaller in self._variants(axiom):
            if because := self._reasoner.why(variant, thorough=False):
                known = "which is known already"
            elif is_smaller and variant in passing and _is_about_every_member(axiom, name):
                because, known = (variant,), "which claims no more than was seen"
            else:
                continue
            told = (
                f"{self._wording.name(name)} and {self._wording.name(twin)} have nearly the same "
                f"instances, so this repeats {self._wording.quoted([variant])}, {known}."
            )
            return Objection(Hidden.REPEATED, told, because)
        return None

    def _variants(self, axiom: ax.Axiom) -> Iterator[tuple[ex.Class, ex.Class, ax.Axiom, bool]]:
        names = [one for one in ax.arguments(axiom) if isinstance(one, ex.Class)]
        for name in sorted(names, key=lambda one: one.iri):
            for term, is_smaller in self._taxonomy.twins(name.iri):
                twin = ex.Class(term)
                # To go from a class to a smaller subclass is a real refinement.
                if twin in names or (
                    not _is_about_every_member(axiom, name)
                    and self._taxonomy.refines(name.iri, term)
                ):
                    continue
                if variant := _replaced(axiom, name, twin):
                    yield name, twin, variant, is_smaller


def _replaced(axiom: ax.Axiom, old: ex.Class, new: ex.Class) -> ax.Axiom | None:
    match axiom:
        case ax.SubClassOf(sub):
            return replace(axiom, sub=new) if sub == old else replace(axiom, sup=new)
        case ax.PropertyDomain(property) | ax.PropertyRange(property):
            return type(axiom)(property, new)
        case ax.DisjointClasses(operands):
            return ax.DisjointClasses(operands - {old} | {new})
    return None


def _is_about_every_member(axiom: ax.Axiom, name: ex.Class) -> bool:
    """Inclusions are left out: the hierarchy needs that of the wider class."""
    if isinstance(axiom, ax.SubClassOf):
        return axiom.sub == name and not named_pair(axiom)
    return isinstance(axiom, ax.DisjointClasses)
