"""Chains of properties: what they entail, and whether they are regular."""

from collections import defaultdict, deque
from collections.abc import Iterator
from functools import reduce
from itertools import combinations

from miner.model.axioms import Axiom
from miner.ontology.reasoning.concepts import Concept, Concepts, Form, Role
from miner.ontology.reasoning.derivations import Derivations
from miner.ontology.reasoning.roles import Reasons, Roles

Steps = tuple[Role, ...]


class Chains:
    def __init__(self, roles: Roles, facts: Derivations) -> None:
        self._roles = roles
        self._facts = facts
        self._implying: dict[Role, list[tuple[Steps, Axiom]]] = defaultdict(list)
        self._feeds: dict[Role, list[tuple[Role, Axiom]]] = defaultdict(list)

    def add(self, steps: Steps, sup: Role, axiom: Axiom) -> None:
        backwards = tuple(step ^ 1 for step in reversed(steps))
        self._facts.append(self._implying[sup], (steps, axiom))
        self._facts.append(self._implying[sup ^ 1], (backwards, axiom))
        for step in _prior(steps, sup):
            self._facts.append(self._feeds[step & ~1], (sup, axiom))

    def why(self, steps: Steps, sup: Role) -> Reasons | None:
        """Why `sup` links whatever the steps do, by cutting them into the steps of known chains."""
        known: dict[tuple[Steps, Role], Reasons | None] = {}

        def linked(word: Steps, role: Role) -> Reasons | None:
            if len(word) == 1:
                return self._roles.above(word[0]).get(role)
            if (word, role) not in known:
                known[word, role] = next(proofs(word, role), None)
            return known[word, role]

        def proofs(word: Steps, role: Role) -> Iterator[Reasons]:
            for parts, reasons in self._below(role):
                for cuts in combinations(range(1, len(word)), len(parts) - 1):
                    pieces = (word[a:b] for a, b in zip((0, *cuts), (*cuts, None), strict=True))
                    found = list(map(linked, pieces, parts))
                    if None not in found:
                        yield sum(filter(None, found), reasons)

        return linked(steps, sup)

    def ways_to(self, goal: Concept, concepts: Concepts) -> Iterator[tuple[Concept, Reasons]]:
        """For `r some C`, each `p some (q some C)` that a chain turns into it."""
        form, parts, role, number, _ = concepts.nodes[goal]
        for steps, reasons in list(self._below(role)) if (form, number) == (Form.MIN, 1) else ():
            nested = reduce(lambda end, one: concepts.at_least(1, one, end), steps[::-1], parts[0])
            yield nested, reasons

    def circle(self, steps: Steps, sup: Role) -> Reasons | None:
        """What leads from `sup` back to a step, so that this inclusion would not be regular.

        One step alone is a subproperty, whose circle is harmless unless a chain is part of it.
        """
        is_chain = len(steps) > 1
        ends = {step & ~1 for step in (_prior(steps, sup) if is_chain else steps)}
        waiting: deque[tuple[Role, bool, Reasons]] = deque([(sup & ~1, is_chain, ())])
        seen = set()
        while waiting:
            role, chained, way = waiting.popleft()
            if chained and role in ends:
                return way
            if (role, chained) not in seen:
                seen.add((role, chained))
                above = self._roles.above(role).items()
                waiting += ((one & ~1, chained, way + why) for one, why in above)
                waiting += ((one & ~1, True, (*way, why)) for one, why in self._feeds[role])
        return None

    def _below(self, role: Role) -> Iterator[tuple[Steps, Reasons]]:
        """The chains that imply the role. Transitivity is one."""
        for lower, reasons in self._roles.below(role).items():
            if lower in self._roles.transitive:
                yield (lower, lower), (self._roles.transitive[lower], *reasons)
            for steps, axiom in self._implying.get(lower, ()):
                yield steps, (axiom, *reasons)


def _prior(steps: Steps, sup: Role) -> Steps:
    """The steps that must not depend on `sup`. It may itself be the first or the last."""
    return steps[1:] if steps[0] == sup else steps[:-1] if steps[-1] == sup else steps
