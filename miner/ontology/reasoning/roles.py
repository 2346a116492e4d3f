"""The hierarchy of properties and their inverses, with the axioms behind each step."""

from collections.abc import Iterable

from miner.model.axioms import Axiom
from miner.ontology.reasoning.concepts import Role, both_ways, inverse_of, is_inverse
from miner.ontology.reasoning.derivations import Derivations

Reasons = tuple[Axiom, ...]  # the axioms from which something follows


class Roles:
    """What is known of roles: which include which, and which are disjoint or not simple."""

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
        """Return the role itself and those that include it, each with the reasons."""
        return self._above.get(role) or self._above.setdefault(role, {role: ()})

    def below(self, role: Role) -> dict[Role, Reasons]:
        """Return the role itself and those that it includes, each with the reasons."""
        return self._below.get(role) or self._below.setdefault(role, {role: ()})

    def include(self, sub: Role, sup: Role, axiom: Axiom) -> None:
        """Record that `sub` lies within `sup`, with all that follows for the hierarchy."""
        for lower, upper in both_ways(sub, sup):
            uppers = list(self.above(upper).items())
            for lowest, first in list(self.below(lower).items()):
                for highest, last in uppers:
                    if highest not in self.above(lowest):
                        reasons = (*first, axiom, *last)
                        self._facts.put(self.above(lowest), highest, reasons)
                        self._facts.put(self.below(highest), lowest, reasons)

    def separate(self, first: Role, second: Role, axiom: Axiom) -> None:
        """Record that two roles are disjoint, and so are their inverses."""
        for role, other in (*both_ways(first, second), *both_ways(second, first)):
            self._facts.put(self.disjoint.setdefault(role, {}), other, axiom)

    def note(self, kind: dict[Role, Axiom], roles: Iterable[Role], axiom: Axiom) -> None:
        """Enter the roles and their inverses in `kind`, which is a table such as `transitive`."""
        for role in roles:
            if role not in kind:
                self._facts.put(kind, role, axiom)
                self._facts.put(kind, inverse_of(role), axiom)

    def why_disjoint(self, first: Role, second: Role) -> Reasons | None:
        above_second = self.above(second)
        for upper, reasons in self.above(first).items():
            for other, axiom in self.disjoint.get(upper, {}).items():
                if other in above_second:
                    return (*reasons, axiom, *above_second[other])
        return None

    def counted_composites(self) -> dict[Role, Reasons]:
        """Return the properties that break the simple-property rule of OWL 2 DL, and why."""
        return {
            upper: (axiom, *reasons, self.counted[upper])
            for role, axiom in self.composite.items()
            for upper, reasons in self.above(role).items()
            if upper in self.counted and not is_inverse(upper)
        }
