"""Chains of properties: what they entail, and whether they are regular."""

from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import combinations

from miner.model.axioms import Axiom
from miner.ontology.reasoning.concepts import Concept, Concepts, Form, Role, forward, inverse_of
from miner.ontology.reasoning.derivations import Derivations
from miner.ontology.reasoning.roles import Reasons, Roles

Steps = tuple[Role, ...]


class Chains:
    """The known property chains, each kept in both directions."""

    def __init__(self, roles: Roles, facts: Derivations) -> None:
        self._roles = roles
        self._facts = facts
        self._implying: dict[Role, list[tuple[Steps, Axiom]]] = defaultdict(list)  # by their result
        # For each property, the results of the chains that it is a step of.
        self._feeds: dict[Role, list[tuple[Role, Axiom]]] = defaultdict(list)

    def add(self, steps: Steps, sup: Role, axiom: Axiom) -> None:
        backwards = tuple(inverse_of(step) for step in reversed(steps))
        self._facts.append(self._implying[sup], (steps, axiom))
        self._facts.append(self._implying[inverse_of(sup)], (backwards, axiom))
        for step in _prior(steps, sup):
            self._facts.append(self._feeds[forward(step)], (sup, axiom))

    def why(self, steps: Steps, sup: Role) -> Reasons | None:
        """Return why `sup` links whatever the steps do, or None if no proof is found.

        The steps are cut in every way into the steps of a known chain.
        """
        known: dict[tuple[Steps, Role], Reasons | None] = {}

        def linked(word: Steps, role: Role) -> Reasons | None:
            if len(word) == 1:
                return self._roles.above(word[0]).get(role)
            if (word, role) not in known:
                known[word, role] = next(proofs(word, role), None)
            return known[word, role]

        def proofs(word: Steps, role: Role) -> Iterator[Reasons]:
            for parts, reasons in self.below(role):
                for cuts in combinations(range(1, len(word)), len(parts) - 1):
                    ends = zip((0, *cuts), (*cuts, None), strict=True)
                    pieces = (word[start:end] for start, end in ends)
                    piece_reasons = list(map(linked, pieces, parts))
                    if None not in piece_reasons:
                        yield sum(filter(None, piece_reasons), reasons)

        return linked(steps, sup)

    def ways_to(self, goal: Concept, concepts: Concepts) -> Iterator[tuple[Concept, Reasons]]:
        """Yield each `p some (q some C)` that a chain turns into a goal of the form `r some C`."""
        form, parts, role, number, _ = concepts.nodes[goal]
        if form is not Form.MIN or number != 1:
            return
        for steps, reasons in list(self.below(role)):
            nested = parts[0]
            for step in reversed(steps):
                nested = concepts.at_least(1, step, nested)
            yield nested, reasons

    def circle(self, steps: Steps, sup: Role) -> Reasons | None:
        """Return the axioms that lead from `sup` back to a step, making this inclusion irregular.

        One step alone is a subproperty, whose circle is harmless unless a chain is part of it.
        """
        is_chain = len(steps) > 1
        must_not_depend = _prior(steps, sup) if is_chain else steps
        ends = set(map(forward, must_not_depend))
        waiting: deque[tuple[Role, bool, Reasons]] = deque([(forward(sup), is_chain, ())])
        seen = set()
        while waiting:
            role, chained, way = waiting.popleft()
            if chained and role in ends:
                return way
            if (role, chained) not in seen:
                seen.add((role, chained))
                above = self._roles.above(role).items()
                waiting += ((forward(upper), chained, way + why) for upper, why in above)
                waiting += (
                    (forward(result), True, (*way, why)) for result, why in self._feeds[role]
                )
        return None

    def below(self, role: Role) -> Iterator[tuple[Steps, Reasons]]:
        """Yield the chains that imply the role. Transitivity counts as one."""
        for lower, reasons in self._roles.below(role).items():
            if lower in self._roles.transitive:
                yield (lower, lower), (self._roles.transitive[lower], *reasons)
            for steps, axiom in self._implying.get(lower, ()):
                yield steps, (axiom, *reasons)


def _prior(steps: Steps, sup: Role) -> Steps:
    """Return the steps that must not depend on `sup`, which may itself be the first or the last."""
    if steps[0] == sup:
        return steps[1:]
    return steps[:-1] if steps[-1] == sup else steps
