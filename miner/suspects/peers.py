"""Who is compared with whom: the nodes that have the same types."""

from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np

from miner.evidence.typed_graph import TypedGraph
from miner.model.terms import Term
from miner.model.vocabulary import OWL, RDFS, is_reserved

ENOUGH = 20  # nodes or values to learn a habit from
UNTYPED = 0
_SAYS_NOTHING = (OWL.NamedIndividual, OWL.Thing, RDFS.Resource)


class Peers:
    """Each set of types has a number. A rare set joins a group of others that are like it."""

    def __init__(self, typed: TypedGraph) -> None:
        self._typed = typed
        telling = np.array([term not in _SAYS_NOTHING for term in typed.classes], bool)
        sets = typed.sets.only(telling)
        self.class_sizes = typed.sizes * telling
        self.set_of = sets.of_node
        classes = sets.types.targets.tolist()
        spans = pairwise([0, *sets.types.offsets.tolist()])
        self.sets = [frozenset(classes[start:end]) for start, end in spans]
        self.set_sizes = np.bincount(self.set_of[typed.individuals], minlength=len(self.sets))

        homes = self._homes()
        numbered = {home: number for number, home in enumerate(dict.fromkeys(homes))}
        self.groups = list(numbered)  # the classes that all members of each have
        self.group_of_set = np.array([numbered[home] for home in homes], np.int32)
        self.is_adopted = np.array([a != b for a, b in zip(self.sets, homes, strict=True)])
        self.group_of = self.group_of_set[self.set_of]
        # The declarations of an ontology that shares the data's file are no data.
        self.is_schema = np.array(
            [bool(one) and all(is_reserved(typed.classes[c]) for c in one) for one in self.sets]
        )

    def narrowest(self, classes: frozenset[int]) -> int:
        """Of those with the fewest instances, the lowest in the hierarchy."""
        terms, ancestors = self._typed.classes, self._typed.hierarchy.ancestors
        return min(classes, key=lambda c: (self.class_sizes[c], -len(ancestors(terms[c])), c))

    def main_class(self, classes: frozenset[int]) -> Term | None:
        return self._typed.classes[self.narrowest(classes)] if classes else None

    def _homes(self) -> list[frozenset[int]]:
        """A rare set joins the fullest common set within it, or else other rare ones of a class."""
        sizes = dict(zip(self.sets, self.set_sizes.tolist(), strict=True))
        common = defaultdict(list)
        for one in self.sets[1:]:
            if sizes[one] >= ENOUGH:
                common[self.narrowest(one)].append(one)
        homes = {self.sets[UNTYPED]: self.sets[UNTYPED]}
        for one in self.sets[1:]:
            if within := [other for c in sorted(one) for other in common[c] if other <= one]:
                homes[one] = max(within, key=lambda other: (len(other), sizes[other]))
        strays = [one for one in self.sets if one not in homes]
        pooled: Counter[int] = Counter()
        for one in strays:
            pooled.update(dict.fromkeys(one, sizes[one]))
        for one in strays:
            shared = frozenset(c for c in one if pooled[c] >= ENOUGH)
            homes[one] = frozenset({self.narrowest(shared)}) if shared else one
        return [homes[one] for one in self.sets]
