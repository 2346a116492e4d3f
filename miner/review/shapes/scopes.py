"""The nodes that a shape is about, and which shapes are about all the nodes of another."""

from collections import defaultdict
from collections.abc import Iterable

from miner.model import shapes as sh
from miner.model.subsumption.constraints import ShapeLogic
from miner.model.terms import Term
from miner.review.facts.facts import Facts

Scope = frozenset[sh.Target]


class Scopes:
    """Which scopes include which. It follows the data, since a validator sees only the data.

    Unless `exactly` is set, a class lies within another that has nearly all its instances.
    """

    def __init__(self, facts: Facts, exactly: bool) -> None:
        self._facts = facts
        self._exactly = exactly
        self._wider: dict[Term, frozenset[Term] | None] = {}
        self.logic = ShapeLogic(self._is_within).premises

    def covering(self, scopes: Iterable[Scope]) -> dict[Scope, list[Scope]]:
        """Map each scope to those of the given ones that include it, itself among them."""
        ordered = sorted(set(scopes), key=sorted)
        places_with: dict[sh.Target, set[int]] = defaultdict(set)
        for place, scope in enumerate(ordered):
            for target in scope:
                places_with[target].add(place)

        def places_including(target: sh.Target) -> set[int] | None:
            if target.kind != sh.TargetKind.CLASS:
                return places_with[target]
            if (wider := self._wider_than(target.term)) is None:
                return None
            targets = (sh.Target(target.kind, term) for term in wider)
            return set().union(*(places_with.get(other, ()) for other in targets))

        def including(scope: Scope) -> list[Scope]:
            of_targets = [places for places in map(places_including, scope) if places is not None]
            if not of_targets:
                return [scope]
            return [ordered[place] for place in sorted(set.intersection(*of_targets))]

        return {scope: including(scope) for scope in ordered}

    def _is_within(self, lower: Term, upper: Term) -> bool:
        wider = self._wider_than(lower)
        return wider is None or upper in wider

    def _wider_than(self, term: Term) -> frozenset[Term] | None:
        """Return the class and those that include it, or None if a validator finds it empty."""
        if term not in self._wider:
            within = self._facts.targeted_within(term)
            if within is None:
                self._wider[term] = None
            else:
                kept = (upper for upper, has_all in within.items() if has_all or not self._exactly)
                self._wider[term] = frozenset({term, *kept})
        return self._wider[term]
