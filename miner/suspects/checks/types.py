"""Nodes whose properties, and the links that lead to them, are those of another class."""

from collections.abc import Iterator
from difflib import SequenceMatcher

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from miner.graph.nodesets import contains, paired
from miner.graph.relation import Relation
from miner.model.hierarchy import Hierarchy
from miner.model.terms import Term, local_name
from miner.search.survey.sparse import ones
from miner.suspects.anomalies import NONE, Anomalies, nothing
from miner.suspects.counting import best_of_each, numbered, surprise
from miner.suspects.findings import Fault
from miner.suspects.peers import UNTYPED
from miner.suspects.triple_table import TripleTable
from miner.suspects.wording import Words, share

_BETTER_BY = 6  # bits
_FEWEST_OTHERS = 10
_AT_ONCE = 1 << 22  # likelihoods in memory


def misfits(table: TripleTable, words: Words) -> Iterator[Anomalies]:
    """Naive Bayes over who has which property, each node left out of the counts of its group."""
    peers, nodes, width = table.peers, table.nodes, len(table.predicates)
    inward = contains(nodes, table.values)
    held = Relation.of(
        nodes.searchsorted(np.concatenate([table.subjects[table.uses], table.values[inward]])),
        np.concatenate([table.properties[table.uses], width + table.properties[inward]]),
    )
    traits, groups = held.matrix(len(nodes), 2 * width), peers.group_of[nodes]
    sizes = table.group_sizes
    counts = ones(groups[held.sources], held.targets, (len(sizes), 2 * width))
    usual = np.flatnonzero((sizes >= _FEWEST_OTHERS) & (np.arange(len(sizes)) != UNTYPED))
    if not len(usual) or not len(held):
        return
    # Nodes of one group with the same traits are worked out once.
    marks = np.random.default_rng(0).integers(2**63, size=2 * width + len(sizes))
    alike, twins, examples = numbered(traits @ marks[: 2 * width] + marks[2 * width + groups])
    traits, own = traits[examples], groups[examples]
    others, fits = _likeliest(traits, counts[usual].toarray(), sizes[usual])
    others = usual[others]
    gains = fits - _own_fit(traits, counts, sizes, own)
    telling, ours, theirs = _most_telling(traits, counts, sizes, own, others)
    # It must be an ordinary member there, and stand out by more than chance at home.
    typical = np.bincount(own, (fits - gains) * twins, len(sizes)) / np.maximum(sizes, 1)
    is_its_mark = 2 * theirs > counts.sum(axis=0)[telling]
    is_stray = np.zeros(len(own), bool)
    for row in np.flatnonzero(is_its_mark & (sizes[own] < _FEWEST_OTHERS)).tolist():
        # Too few to have habits: but no type at all, or a misspelt one, needs none to be wrong.
        stated, meant = (peers.main_class(peers.groups[one[row]]) for one in (own, others))
        if own[row] == UNTYPED or _is_misspelt(stated, meant, table.typed.hierarchy):
            is_stray[row] = True
            gains[row] = max(gains[row], np.log2(sizes[others[row]]) + 2)
    is_odd = (gains >= _BETTER_BY) & (others != own) & (fits >= 2 * typical[others] - 3)
    is_odd &= (ours - 1 <= table.error_rate * sizes[own]) | (own == UNTYPED) | is_stray
    is_odd &= theirs >= sizes[others] / 2
    related = [
        peers.groups[b] <= peers.groups[a] for a, b in zip(own[is_odd], others[is_odd], strict=True)
    ]
    is_odd[is_odd] = ~np.array(related, bool)

    odd = np.flatnonzero(is_odd[alike])
    # Rare classes that are pooled below a parent differ, and may be like any other class below it.
    pairs = zip(peers.set_of[nodes[odd]], own[alike[odd]], others[alike[odd]], strict=True)
    are_kin = [peers.is_adopted[one] and peers.groups[a] < peers.groups[b] for one, a, b in pairs]
    odd = odd[~np.array(are_kin, bool)]
    who, kinds = nodes[odd], alike[odd]
    causes, repeats, _ = numbered(paired(own[kinds], others[kinds]))
    trials = np.where(((own == UNTYPED) | is_stray)[kinds], sizes[others[kinds]], sizes[own[kinds]])
    bits = np.minimum(gains[kinds], surprise(repeats[causes], trials) + np.log2(gains[kinds]))
    # The types that it has and the other group has not. Without any, it only lacks one.
    sets = zip(peers.set_of[who], others[kinds], strict=True)
    wrong = [peers.main_class(peers.sets[one] - peers.groups[other]) for one, other in sets]

    def reason(at: int) -> str:
        kind, classes = kinds[at], peers.groups[others[kinds[at]]]
        name, lacking = words.property(telling[kind] % width), classes - peers.groups[own[kind]]
        having = f"have {name}" if telling[kind] < width else f"are a value of {name}"
        but = f"not {words.one(term)}" if (term := wrong[at]) else "but lacks that type"
        at_home = f"{share(ours[kind], sizes[own[kind]])} {words.peers(own[kind])}"
        return (
            f"Looks like {words.member(lacking)}, {but};"
            f" {share(theirs[kind], sizes[others[kind]])} {words.peers(others[kind])} {having}"
            + ("." if is_stray[kind] else f", against {at_home}.")
        )

    ids = [table.terms.id_of(term) if term else None for term in wrong]
    values = np.array([NONE if one is None else one for one in ids], np.int32)
    yield Anomalies(Fault.TYPE, who, nothing(who), values, bits, causes, trials, reason)


def _is_misspelt(term: Term | None, meant: Term | None, hierarchy: Hierarchy) -> bool:
    """In another namespace or letter case, or with one slip; and unknown to the hierarchy."""
    if not term or not meant or hierarchy.parents(term) or hierarchy.children(term):
        return False
    one, other = (local_name(each).casefold() for each in (term, meant))
    if any(map(str.isdigit, one)):
        return one == other
    return SequenceMatcher(None, one, other).ratio() >= 0.75


def _chance(counts: NDArray, sizes: NDArray) -> NDArray:
    return (counts + 0.1) / (sizes + 0.2)


def _likeliest(traits: csr_array, counts: NDArray, sizes: NDArray) -> tuple[NDArray, NDArray]:
    """For each row the group that makes its traits likeliest, and the logarithm of that."""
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
    """A node alone in its group has nothing to be unlike."""
    known, held = counts.tocoo(), traits.tocoo()
    rest = np.maximum(sizes - 1, 0)

    def without(count: NDArray, size: NDArray) -> NDArray:
        return np.log2(1 - _chance(np.minimum(count, size), size))

    none = np.bincount(known.row, without(known.data, rest[known.row]), len(sizes))
    count, size = counts[own[held.row], held.col], rest[own[held.row]]
    each = np.log2(_chance(count - 1, size)) - without(count, size)
    return np.where(rest[own] > 0, none[own] + np.bincount(held.row, each, len(own)), 0)


def _most_telling(
    traits: csr_array, counts: csr_array, sizes: NDArray, own: NDArray, others: NDArray
) -> NDArray:
    """For each row: the trait that speaks most for the other group, and its counts in both."""
    held = traits.tocoo()
    at_home, away = own[held.row], others[held.row]
    ours, theirs = counts[at_home, held.col], counts[away, held.col]
    ratios = _chance(theirs, sizes[away]) ** 2 / _chance(ours - 1, sizes[at_home] - 1)
    best = best_of_each(held.row, ratios)
    found = np.zeros((3, len(own)), np.int64)
    found[:, held.row[best]] = held.col[best], ours[best], theirs[best]
    return found
