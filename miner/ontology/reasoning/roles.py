"""The hierarchy of properties and their inverses, with the axioms behind each step."""

from collections.abc import Iterable

from miner.model.axioms import Axiom
from miner.ontology.reasoning.concepts import Role
from miner.ontology.reasoning.derivations import Derivations

Reasons = tuple[Axiom, ...]


class Roles:
    def __init__(self, facts: Derivations) -> None:
        self._facts = facts
        self._above: dict[Role, dict[Role, Reasons]] = {}
        self._below: dict[Role, dict[Role, Reasons]] = {}
        self.disjoint: dict[Role, dict[Role, Axiom]] = {}
        self.transitive: dict[Role, Axiom] = {}
        # OWL 2 DL does not let a transitive or chained property be counted or excluded.
        self.composite: dict[Role, Axiom] = {}
        self.counted: dict[Role, Axiom] = {}

    def above(self, role: Role) -> dict[Role, Reasons]:
        """The role itself and those that include it."""
        return self._above.get(role) or self._above.setdefault(role, {role: ()})

    def below(self, role: Role) -> dict[Role, Reasons]:
        return self._below.get(role) or self._below.setdefault(role, {role: ()})

    def include(self, sub: Role, sup: Role, axiom: Axiom) -> None:
        for lower, upper in ((sub, sup), (sub ^ 1, sup ^ 1)):
            uppers = list(self.above(upper).items())
            for lowest, first in list(self.below(lower).items()):
                for highest, last in uppers:
                    if highest not in self.above(lowest):
                        reasons = (*first, axiom, *last)
                        self._facts.put(self.above(lowest), highest, reasons)
                        self._facts.put(self.below(highest), lowest, reasons)

    def separate(self, first: Role, second: Role, axiom: Axiom) -> None:
        for one, other in ((first, second), (second, first)):
            for turn in (0, 1):
                self._facts.put(self.disjoint.setdefault(one ^ turn, {}), other ^ turn, axiom)

    def note(self, kind: dict[Role, Axiom], roles: Iterable[Role], axiom: Axiom) -> None:
        for role in roles:
            if role not in kind:
                self._facts.put(kind, role, axiom)
                self._facts.put(kind, role ^ 1, axiom)

    def why_disjoint(self, first: Role, second: Role) -> Reasons | None:
        above_second = self.above(second)
        for upper, reasons in self.above(first).items():
            for other, axiom in self.disjoint.get(upper, {}).items():
                if other in above_second:
                    return (*reasons, axiom, *above_second[other])
        return None

    def counted_composites(self) -> dict[Role, Reasons]:
        """The properties that break the simple-property rule of OWL 2 DL."""
        return {
            upper: (axiom, *reasons, self.counted[upper])
            for role, axiom in self.composite.items()
            for upper, reasons in self.above(role).items()
            if upper in self.counted and not upper & 1
        }
