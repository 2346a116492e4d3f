"""Classes with nearly the same instances: one question each, and nothing said of both."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from miner.model import axioms as ax
from miner.model.candidates import Statement
from miner.ontology.reasoning.reasoner import Reasoner
from miner.review.reasons import Hidden, Objection, Wording
from miner.review.taxonomy import Overlap, Taxonomy


class Questions:
    """The questions of one review. Each asks how two classes that look alike are related."""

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
        pairs = set(overlaps.values())
        self._partners = Counter(term for pair in pairs for term in (pair.small, pair.large))
        self.supposed: list[ax.Axiom] = []  # the equivalences that stand until she answers

    def note(self, axiom: ax.Axiom) -> str:
        """Return the question that goes with an inclusion that is recommended all the same."""
        overlap = self._overlaps.get(axiom)
        return self._taxonomy.question(overlap) if overlap and self._is_settled(overlap) else ""

    def is_open(self, axiom: ax.Axiom, is_contradicted: bool) -> bool:
        """Tell whether the axiom is left to the user as a question.

        An inclusion is safe to recommend if the other way round is ruled out.
        """
        if not (overlap := self._overlaps.get(axiom)):
            return False
        if not isinstance(axiom, ax.SubClassOf) or is_contradicted:
            return True
        if self._is_settled(overlap):
            return axiom != overlap.inclusion
        reverse = ax.SubClassOf(axiom.sup, axiom.sub)
        return reverse not in self._rejected and not self._reasoner.conflict(reverse)

    def ask(self, undecided: Sequence[ax.Axiom]) -> dict[ax.Axiom, Objection]:
        """Let one axiom carry each question, and have the others wait for its answer.

        Until then, the two classes are supposed to be equivalent.
        """
        with self._reasoner.supposing():
            return self._ask(undecided)

    def _ask(self, undecided: Sequence[ax.Axiom]) -> dict[ax.Axiom, Objection]:
        objections = {}
        asking: dict[Overlap, ax.Axiom] = {}
        for axiom in sorted(undecided, key=lambda asked: isinstance(asked, ax.SubClassOf)):
            overlap = self._overlaps[axiom]
            question, same = self._taxonomy.question(overlap), overlap.equivalence
            if overlap in asking:
                because: tuple[Statement, ...] | None = (asking[overlap],)
            elif self._is_settled(overlap) and overlap.inclusion in self._overlaps:
                because = (overlap.inclusion,)
            else:
                because = self._reasoner.why(axiom, thorough=False)
            if because:
                explanation = f"{question} See {self._wording.quoted(because)}."
                objections[axiom] = Objection(Hidden.WAITING, explanation, because)
                continue
            asking[overlap] = axiom
            objections[axiom] = Objection(Hidden.QUESTION, question)
            if same not in self._rejected and not self._reasoner.add_unless_conflicting(same):
                self.supposed.append(same)
        return objections

    def _is_settled(self, overlap: Overlap) -> bool:
        """Tell whether the data rules out one direction. Three or more alike are never settled."""
        is_pair = self._partners[overlap.small] == self._partners[overlap.large] == 1
        return overlap.is_nested and is_pair
