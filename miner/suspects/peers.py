"""Who is compared with whom: the nodes that have the same types."""

from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np

from miner.evidence.typed_graph import TypedGraph
from miner.model.terms import Term
from miner.model.vocabulary import OWL, RDFS, is_reserved

ENOUGH = 20  # nodes or values to learn a habit from
UNTYPED = 0  # the number of the empty set of types, and of its group
_SAYS_NOTHING = (OWL.NamedIndividual, OWL.Thing, RDFS.Resource)


class Peers:
    """The groups of nodes that are compared with each other.

    Classes, sets of types and groups are each known by a number. A common set of types is a group
    by itself. A rare one is adopted by a group that is like it. `set_of` and `group_of` are indexed
    by node.
    """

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
        number_of = {home: number for number, home in enumerate(dict.fromkeys(homes))}
        self.groups = list(number_of)  # the classes that all members of each have
        self.group_of_set = np.array([number_of[home] for home in homes], np.int32)
        self.is_adopted = np.array(
            [types != home for types, home in zip(self.sets, homes, strict=True)]
        )
        self.group_of = self.group_of_set[self.set_of]
        # The declarations of an ontology that shares the data's file are no data.
        self.is_schema = np.array(
            [
                bool(types) and all(is_reserved(typed.classes[number]) for number in types)
                for types in self.sets
            ]
        )

    def narrowest(self, classes: frozenset[int]) -> int:
        """Return the class with the fewest instances, and of equal ones the most specific."""
        terms, ancestors = self._typed.classes, self._typed.hierarchy.ancestors
        return min(
            classes,
            key=lambda number: (self.class_sizes[number], -len(ancestors(terms[number])), number),
        )

    def main_class(self, classes: frozenset[int]) -> Term | None:
        """Return the class that a set of types is named after, or None for the empty set."""
        return self._typed.classes[self.narrowest(classes)] if classes else None

    def _homes(self) -> list[frozenset[int]]:
        """Return, for each set of types, the classes of the group that it belongs to.

        A rare set joins the fullest common set within it. Without one, it is pooled with the other
        rare sets that share a class with it, if they are enough together.
        """
        sizes = dict(zip(self.sets, self.set_sizes.tolist(), strict=True))
        common = defaultdict(list)  # by their narrowest class
        for types in self.sets[1:]:
            if sizes[types] >= ENOUGH:
                common[self.narrowest(types)].append(types)
        homes = {self.sets[UNTYPED]: self.sets[UNTYPED]}
        for types in self.sets[1:]:
            within = [
                other for number in sorted(types) for other in common[number] if other <= types
            ]
            if within:
                homes[types] = max(within, key=lambda other: (len(other), sizes[other]))
        strays = [types for types in self.sets if types not in homes]
        pooled: Counter[int] = Counter()
        for types in strays:
            pooled.update(dict.fromkeys(types, sizes[types]))
        for types in strays:
            shared = frozenset(number for number in types if pooled[number] >= ENOUGH)
            homes[types] = frozenset({self.narrowest(shared)}) if shared else types
        return [homes[types] for types in self.sets]
