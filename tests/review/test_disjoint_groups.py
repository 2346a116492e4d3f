from itertools import combinations
from random import Random

import pytest

from miner.model.hierarchy import Hierarchy
from miner.review.disjoint_groups import by_level, is_inherited, merged, sibling_groups


def groups(*texts):
    return [frozenset(text) for text in texts]


@pytest.mark.parametrize("seed", range(20))
def test_merging_keeps_exactly_the_same_pairs_apart(seed):
    random = Random(seed)
    pairs = {pair for pair in combinations("abcdefgh", 2) if random.random() < 0.7}
    result = merged(map(frozenset, pairs))
    assert {pair for group in result for pair in combinations(sorted(group), 2)} == pairs
    assert len(result) < len(pairs)


def test_all_pairs_make_one_group_and_a_longer_list_takes_in_its_pairs():
    assert merged(groups("ab", "ac", "bc")) == groups("abc")
    assert merged(groups("ab", "abcd", "de")) == groups("abcd", "de")


def test_a_new_superclass_takes_the_place_of_its_classes_unless_it_shares_one():
    (group,), below_x = groups("abcd"), [("a", "x"), ("b", "x")]
    assert by_level(group, Hierarchy(below_x), "x") == groups("ab", "cdx")
    assert by_level(group, Hierarchy([*below_x, ("b", "y"), ("c", "y")]), "xy") == [group]
    assert by_level(group, Hierarchy([*below_x, ("e", "x")]), "x") == [group]


def test_a_pair_is_inherited_only_from_above():
    hierarchy, stated = Hierarchy([("a", "x"), ("b", "x")]), groups("ab", "ac", "cdx")
    inherited = [is_inherited(pair, stated, hierarchy) for pair in groups("ac", "ab", "cx", "ae")]
    assert inherited == [True, False, False, False]


def test_only_siblings_that_may_be_disjoint_are_grouped():
    pairs, hierarchy = groups("ab", "ac", "ad", "ae"), Hierarchy([("e", "x")])
    assert sibling_groups(pairs, hierarchy, lambda _: True) == groups("abcd")
    apart = sibling_groups(pairs, hierarchy, lambda classes: not {"c", "d"} <= set(classes))
    assert apart == groups("abc")
    assert sibling_groups(groups("ab", "ac", "bc"), hierarchy, lambda _: True) == []
