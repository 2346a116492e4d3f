"""Nodes whose properties, and the links that lead to them, are those of another class."""

from collections.abc import Iterator
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from miner.graph.nodesets import Mask, contains, paired
from miner.graph.relation import Relation
from miner.model.hierarchy import Hierarchy
from miner.model.terms import Term, local_name
from miner.search.survey.sparse import ones
from miner.suspects.anomalies import NONE, Anomalies, nothing
from miner.suspects.checks import SURE_SIGN
from miner.suspects.counting import best_of_each, numbered, surprise
from miner.suspects.findings import Fault
from miner.suspects.peers import UNTYPED
from miner.suspects.triple_table import TripleTable
from miner.suspects.wording import Words, share

_BETTER_BY = 6  # bits by which another group must fit a node better than its own
_FEWEST_OTHERS = 10  # members that a group needs to have habits
_AT_ONCE = 1 << 22  # likelihoods in memory
_SIMILAR_SPELLING = 0.75


class _Profiles(NamedTuple):
    """How well the nodes fit their own group, and the group that they are most like.

    A trait is having a property, or being a value of one. A profile is a group with a set of
    traits, and is worked out once for all its nodes. Most arrays have an entry for each profile.
    """

    of_node: NDArray  # the profile of each of the table's nodes
    typical: NDArray  # for each group, the mean fit of its members
    own: NDArray  # its group
    others: NDArray  # the group that it is most like
    fits: NDArray  # the logarithm of its likelihood there
    gains: NDArray  # by how many bits that beats its own group
    telling: NDArray  # the trait that speaks most for the other group
    ours: NDArray  # how many of its own group have that trait
    theirs: NDArray  # how many of the other group have it
    is_their_mark: NDArray  # whether most nodes with that trait are in the other group


def misfits(table: TripleTable, words: Words) -> Iterator[Anomalies]:
    """Yield the nodes that fit another group far better than their own.

    The fit is that of naive Bayes over who has which property, with each node left out of the
    counts of its group.
    """
    if (profiles := _profiles(table)) is None:
        return
    peers, sizes, width = table.peers, table.group_sizes, len(table.predicates)
    own, others = profiles.own, profiles.others
    # A stray has no habits at home to be unlike, so the other group's size stands in for them.
    is_stray = _strays(table, profiles)
    gains = profiles.gains
    gains[is_stray] = np.maximum(gains[is_stray], np.log2(sizes[others[is_stray]]) + SURE_SIGN)

    odd = _misfit_places(table, profiles, is_stray)
    nodes, kinds = table.nodes[odd], profiles.of_node[odd]
    causes, repeats, _ = numbered(paired(own[kinds], others[kinds]))
    trials = np.where(((own == UNTYPED) | is_stray)[kinds], sizes[others[kinds]], sizes[own[kinds]])
    bits = np.minimum(gains[kinds], surprise(repeats[causes], trials) + np.log2(gains[kinds]))
    # The types that it has and the other group has not. Without any, it only lacks one.
    sets = zip(peers.set_of[nodes], others[kinds], strict=True)
    wrong = [peers.main_class(peers.sets[types] - peers.groups[other]) for types, other in sets]

    def reason(at: int) -> str:
        kind = kinds[at]
        home, other, trait = own[kind], others[kind], profiles.telling[kind]
        name, lacking = words.property(trait % width), peers.groups[other] - peers.groups[home]
        having = f"have {name}" if trait < width else f"are a value of {name}"
        but = f"not {words.with_article(term)}" if (term := wrong[at]) else "but lacks that type"
        at_home = f"{share(profiles.ours[kind], sizes[home])} {words.peers(home)}"
        return (
            f"Looks like {words.member(lacking)}, {but};"
            f" {share(profiles.theirs[kind], sizes[other])} {words.peers(other)} {having}"
            + ("." if is_stray[kind] else f", against {at_home}.")
        )

    ids = [table.terms.id_of(term) if term else None for term in wrong]
    values = np.array([NONE if id is None else id for id in ids], np.int32)
    yield Anomalies(Fault.TYPE, nodes, nothing(nodes), values, bits, causes, trials, reason)


def _profiles(table: TripleTable) -> _Profiles | None:
    """Compare each profile with the groups, or return None if there is nothing to compare."""
    nodes, sizes, width = table.nodes, table.group_sizes, len(table.predicates)
    # The first `width` traits are having a property, and the others being its value.
    inward = contains(nodes, table.values)
    held = Relation.of(
        nodes.searchsorted(np.concatenate([table.subjects[table.uses], table.values[inward]])),
        np.concatenate([table.properties[table.uses], width + table.properties[inward]]),
    )
    traits, groups = held.matrix(len(nodes), 2 * width), table.peers.group_of[nodes]
    counts = ones(groups[held.sources], held.targets, (len(sizes), 2 * width))
    usual = np.flatnonzero((sizes >= _FEWEST_OTHERS) & (np.arange(len(sizes)) != UNTYPED))
    if not len(usual) or not len(held):
        return None
    # A sum of random numbers, one for each trait and each group, tells the profiles apart.
    marks = np.random.default_rng(0).integers(2**63, size=2 * width + len(sizes))
    of_node, members, examples = numbered(traits @ marks[: 2 * width] + marks[2 * width + groups])
    traits, own = traits[examples], groups[examples]
    likeliest, fits = _likeliest(traits, counts[usual].toarray(), sizes[usual])
    others = usual[likeliest]
    gains = fits - _own_fit(traits, counts, sizes, own)
    telling, ours, theirs = _most_telling(traits, counts, sizes, own, others)
    typical = np.bincount(own, (fits - gains) * members, len(sizes)) / np.maximum(sizes, 1)
    is_their_mark = 2 * theirs > counts.sum(axis=0)[telling]
    return _Profiles(
        of_node, typical, own, others, fits, gains, telling, ours, theirs, is_their_mark
    )


def _strays(table: TripleTable, profiles: _Profiles) -> Mask:
    """Mark the profiles whose group is too small to have habits, and needs none to be wrong.

    Such a group has no type at all, or a misspelt one.
    """
    peers, own, others = table.peers, profiles.own, profiles.others
    is_stray = np.zeros(len(own), bool)
    is_small = table.group_sizes[own] < _FEWEST_OTHERS
    for row in np.flatnonzero(profiles.is_their_mark & is_small).tolist():
        stated = peers.main_class(peers.groups[own[row]])
        meant = peers.main_class(peers.groups[others[row]])
        is_stray[row] = own[row] == UNTYPED or _is_misspelt(stated, meant, table.typed.hierarchy)
    return is_stray


def _misfit_places(table: TripleTable, profiles: _Profiles, is_stray: Mask) -> NDArray:
    """Return the places, among the table's nodes, of those that belong in another group."""
    peers, sizes, own, others = table.peers, table.group_sizes, profiles.own, profiles.others
    # It must be an ordinary member there, and stand out by more than chance at home.
    is_odd = (profiles.gains >= _BETTER_BY) & (others != own)
    is_odd &= profiles.fits >= 2 * profiles.typical[others] - 3
    is_odd &= (profiles.ours - 1 <= table.error_rate * sizes[own]) | (own == UNTYPED) | is_stray
    is_odd &= profiles.theirs >= sizes[others] / 2
    has_their_types = [
        peers.groups[other] <= peers.groups[home]
        for home, other in zip(own[is_odd], others[is_odd], strict=True)
    ]
    is_odd[is_odd] = ~np.array(has_their_types, bool)

    odd = np.flatnonzero(is_odd[profiles.of_node])
    # Rare classes that are pooled below a parent differ, and may be like any other class below it.
    kinds = profiles.of_node[odd]
    are_kin = [
        peers.is_adopted[types] and peers.groups[home] < peers.groups[other]
        for types, home, other in zip(
            peers.set_of[table.nodes[odd]], own[kinds], others[kinds], strict=True
        )
    ]
    return odd[~np.array(are_kin, bool)]


def _is_misspelt(term: Term | None, meant: Term | None, hierarchy: Hierarchy) -> bool:
    """Tell whether a class that the hierarchy does not know is a misspelling of another.

    It may be in another namespace or letter case, or have a slip.
    """
    if not term or not meant or hierarchy.parents(term) or hierarchy.children(term):
        return False
    name, meant_name = local_name(term).casefold(), local_name(meant).casefold()
    if any(map(str.isdigit, name)):
        return name == meant_name
    return SequenceMatcher(None, name, meant_name).ratio() >= _SIMILAR_SPELLING


def _chance(counts: NDArray, sizes: NDArray) -> NDArray:
    """Return the share of a group that has a trait, smoothed so that it is never 0 or 1."""
    return (counts + 0.1) / (sizes + 0.2)


def _likeliest(traits: csr_array, counts: NDArray, sizes: NDArray) -> tuple[NDArray, NDArray]:
    """Return for each row the group that makes its traits likeliest, and the logarithm of that."""
    chance = _chance(counts, sizes[:, None])
    odds, none = np.log2(chance / (1 - chance)).T, np.log2(1 - chance).sum(axis=1)
    step = max(_AT_ONCE // len(sizes), 1)
    best, fits = [], []
    for start in range(0, traits.shape[0], step):
        likelihoods = traits[start : start + step] @ odds + none
        best.append((likelihoods + np.log2(sizes) / 4).argmax(axis=1))
        fits.append(likelihoods[np.arange(len(best[-1])), best[-1]])
    return np.concatenate(best), np.concatenate(fits)


def _own_fit(traits: csr_array, counts: csr_array, sizes: NDArray, own: NDArray) -> NDArray:
    """Return the logarithm of each row's likelihood in its own group, which it is left out of.

    A node alone in its group has nothing to be unlike, and so fits perfectly.
    """
    known, held = counts.tocoo(), traits.tocoo()
    rest = np.maximum(sizes - 1, 0)

    def without(count: NDArray, size: NDArray) -> NDArray:
        return np.log2(1 - _chance(np.minimum(count, size), size))

    none = np.bincount(known.row, without(known.data, rest[known.row]), len(sizes))
    count, size = counts[own[held.row], held.col], rest[own[held.row]]
    per_trait = np.log2(_chance(count - 1, size)) - without(count, size)
    return np.where(rest[own] > 0, none[own] + np.bincount(held.row, per_trait, len(own)), 0)


def _most_telling(
    traits: csr_array, counts: csr_array, sizes: NDArray, own: NDArray, others: NDArray
) -> NDArray:
    """Return the trait that speaks most for each row's other group, and its counts in both."""
    held = traits.tocoo()
    at_home, away = own[held.row], others[held.row]
    ours, theirs = counts[at_home, held.col], counts[away, held.col]
    ratios = _chance(theirs, sizes[away]) ** 2 / _chance(ours - 1, sizes[at_home] - 1)
    best = best_of_each(held.row, ratios)
    columns = np.zeros((3, len(own)), np.int64)
    columns[:, held.row[best]] = held.col[best], ours[best], theirs[best]
    return columns
