"""The nodes that a shape is about, and which shapes are about all the nodes of another."""

from collections import defaultdict
from collections.abc import Iterable

from miner.model import shapes as sh
from miner.model.guards import guarded_by_types
from miner.model.terms import Term
from miner.review.facts.facts import Facts

Scope = frozenset[sh.Target]


class Scopes:
    """Follows the data, not the ontology: a validator sees only the data."""

    def __init__(self, facts: Facts, type_property: Term, exactly: bool) -> None:
        """If not `exactly`, a class lies within another that has nearly all its instances."""
        self._facts = facts
        self._type_property = type_property
        self._exactly = exactly
        self._wider: dict[Term, frozenset[Term] | None] = {}

    def split(self, shape: sh.Shape) -> tuple[Scope, frozenset[sh.Constraint]]:
        """Reads a class that had to be spelt as a guard on the typing property as its target."""
        types, rest = guarded_by_types(shape, self._type_property)
        targets = frozenset(sh.Target(sh.TargetKind.CLASS, one) for one in types)
        return targets or shape.targets, rest.constraints

    def covering(self, scopes: Iterable[Scope]) -> dict[Scope, list[Scope]]:
        """For each scope, those of the given ones that include it, itself among them."""
        listed = sorted(scopes, key=sorted)
        having: dict[sh.Target, set[int]] = defaultdict(set)
        for number, scope in enumerate(listed):
            for target in scope:
                having[target].add(number)

        def including(target: sh.Target) -> set[int] | None:
            if target.kind != sh.TargetKind.CLASS:
                return having[target]
            if (wider := self._wider_than(target.term)) is None:
                return None
            return set().union(*(having.get(sh.Target(target.kind, one), ()) for one in wider))

        def around(scope: Scope) -> list[Scope]:
            found = [one for one in map(including, scope) if one is not None]
            return [listed[one] for one in sorted(set.intersection(*found))] if found else [scope]

        return {scope: around(scope) for scope in listed}

    def within(self, lower: Term, upper: Term) -> bool:
        wider = self._wider_than(lower)
        return wider is None or upper in wider

    def _wider_than(self, term: Term) -> frozenset[Term] | None:
        if term not in self._wider:
            found = self._facts.targeted_within(term)
            kept = (one for one, has_all in (found or {}).items() if has_all or not self._exactly)
            self._wider[term] = None if found is None else frozenset({term, *kept})
        return self._wider[term]
