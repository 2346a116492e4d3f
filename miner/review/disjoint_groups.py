"""Gathering pairs of disjoint classes into groups, so that one axiom says what many did."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import combinations, product
from typing import TypeAlias

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.claims import named_class
from miner.model.hierarchy import Hierarchy
from miner.model.terms import Term

Group: TypeAlias = frozenset[Term]


def disjoint_classes(statement: object) -> Group:
    """Return the classes of a disjointness between named classes, and none for anything else."""
    if not isinstance(statement, ax.DisjointClasses):
        return frozenset()
    named = frozenset(filter(None, map(named_class, statement.operands)))
    return named if len(named) == len(statement.operands) > 1 else frozenset()


def disjointness_of(classes: Iterable[Term]) -> ax.DisjointClasses:
    return ax.DisjointClasses(frozenset(map(ex.Class, classes)))


def pairs_in(groups: Iterable[Group]) -> set[Group]:
    return {frozenset(pair) for group in groups for pair in combinations(group, 2)}


def merged(groups: Iterable[Group]) -> list[Group]:
    """Return few groups that keep exactly the same pairs apart. A class may be in several."""
    groups = list(groups)
    neighbours = _neighbours(pairs_in(groups))
    result = [group for group in groups if len(group) > 2]
    left = pairs_in(groups) - pairs_in(result)
    most_linked_first = sorted(neighbours, key=lambda term: (-len(neighbours[term]), term))
    for pair in sorted(left, key=sorted):
        if pair in left:
            members = set(pair)
            for term in most_linked_first:
                if members <= neighbours[term]:
                    members.add(term)
            result.append(frozenset(members))
            left -= pairs_in(result[-1:])
    return [group for group in dict.fromkeys(result) if not any(group < other for other in result)]


def sibling_groups(
    groups: Iterable[Group], hierarchy: Hierarchy, may_be_disjoint: Callable[[Sequence[Term]], bool]
) -> list[Group]:
    """Return the groups of siblings that are kept apart in part, and could be so altogether.

    A survey recommends a pair only if chance would have given it a shared instance, so it leaves
    out most pairs of small classes. Each group has some such pair.
    """
    pairs = pairs_in(groups)
    among_siblings = _neighbours(
        pair for pair in pairs if len({frozenset(hierarchy.parents(term)) for term in pair}) == 1
    )
    families: dict[frozenset[Term], list[Term]] = defaultdict(list)
    for term in sorted(among_siblings, key=lambda term: (-len(among_siblings[term]), term)):
        members = families[frozenset(hierarchy.parents(term))]
        if not members or may_be_disjoint([*members, term]):
            members.append(term)
    found = (frozenset(members) for members in families.values() if len(members) > 2)
    return [group for group in found if not pairs_in([group]) <= pairs]


def by_level(group: Group, hierarchy: Hierarchy, new_classes: Collection[Term]) -> list[Group]:
    """Split a disjoint group into groups of siblings, now that some classes have superclasses.

    A new class joins if it covers only members of the group, and shares none with another class.
    """

    def can_join(term: Term) -> bool:
        lower = hierarchy.descendants(term) - {term}
        return all(
            len(hierarchy.parents(other)) == 1 and (other in group or other in new_classes)
            for other in lower
        )

    members = group.union(filter(can_join, new_classes))
    levels = defaultdict(set)
    for term in sorted(members):
        levels[members & hierarchy.ancestors(term) - {term}].add(term)
    return [frozenset(level) for level in levels.values() if len(level) > 1]


def is_inherited(group: Group, others: Iterable[Group], hierarchy: Hierarchy) -> bool:
    """Tell whether the group is a pair that another group keeps apart through a superclass."""
    if len(group) != 2:
        return False
    first, second = (
        {term, *(up for up in hierarchy.ancestors(term) if hierarchy.is_strictly_below(term, up))}
        for term in group
    )
    wider = {frozenset(pair) for pair in product(first - second, second - first)} - {group}
    return any(pair <= other for other in others for pair in wider)


def _neighbours(pairs: Iterable[Group]) -> dict[Term, set[Term]]:
    neighbours = defaultdict(set)
    for first, second in pairs:
        neighbours[first].add(second)
        neighbours[second].add(first)
    return neighbours
