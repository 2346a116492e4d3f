"""The characteristics of properties, and the axioms between two of them.

Products over all properties at once find the few that are worth counting.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, triu

from miner.evidence.sufficiency import CLEARLY_EXPECTED
from miner.graph.nodesets import contains, distinct, run_starts
from miner.graph.relation import Relation
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.search.survey.census import Census, takes_axioms
from miner.search.survey.sparse import entries_at, ones, row_numbers

_PAIRS_AT_ONCE = 1 << 21
_SCATTERING = np.uint64(0x9E3779B97F4A7C15)  # 2⁶⁴ over the golden ratio


def property_axioms(census: Census) -> Iterator[ax.Axiom]:
    """Yield the axioms on one or two properties that are worth counting."""
    properties = list(filter(takes_axioms, census.properties))
    if not properties:
        return
    relations = [census.graph.relation(path.iri) for path in properties]
    for property, relation in zip(properties, relations, strict=True):
        if census.is_selected(property) and len(relation) >= census.cutoffs.min_trials:
            for trait in _traits(census, property, relation):
                yield ax.Characteristic(trait, property)
    same, mirrored = _shared_pairs(relations)
    for axiom in (
        *_inclusions(census, properties, relations, same),
        *_inverses(census, properties, relations, mirrored),
        *_disjointness(census, properties, relations, same),
    ):
        named = [part for part in ax.arguments(axiom) if isinstance(part, ex.Property)]
        are_of_one_sort = len(set(map(type, named))) == 1  # all for objects, or all for data
        if are_of_one_sort and any(map(census.is_selected, named)):
            yield axiom


def _traits(census: Census, property: ex.Property, relation: Relation) -> Iterator[ax.Trait]:
    if census.cutoffs.plausible((relation.degrees == 1).sum(), len(relation.domain)):
        yield ax.Trait.FUNCTIONAL
    if isinstance(property, ex.DataProperty):
        return
    if census.cutoffs.plausible((relation.inverse.degrees == 1).sum(), len(relation.range)):
        yield ax.Trait.INVERSE_FUNCTIONAL
    # Where no value is also a subject, these three could not have failed.
    if contains(relation.domain, relation.range).any():
        yield from (ax.Trait.ASYMMETRIC, ax.Trait.IRREFLEXIVE, ax.Trait.TRANSITIVE)


def _inclusions(
    census: Census, properties: Sequence[ex.Property], relations: list[Relation], same: csr_array
) -> Iterator[ax.Axiom]:
    """Yield subproperties and equivalents. Each confirming subject shares at least one pair."""
    subjects = np.array([len(relation.domain) for relation in relations])
    included = _reaching(census, same, subjects)
    for sub, sup in sorted(included):
        if sub != sup:
            yield ax.SubPropertyOf(properties[sub], properties[sup])
        if sub < sup and (sup, sub) in included:
            yield ax.EquivalentProperties(frozenset({properties[sub], properties[sup]}))


def _inverses(
    census: Census, properties: Sequence[ex.Property], relations: list[Relation], shared: csr_array
) -> Iterator[ax.Axiom]:
    ends = np.array([min(len(relation.domain), len(relation.range)) for relation in relations])
    mirrored = _reaching(census, shared, ends)
    for left, right in sorted(mirrored):
        first, second = properties[left], properties[right]
        if not isinstance(first, ex.ObjectProperty) or not isinstance(second, ex.ObjectProperty):
            continue
        if left == right:
            yield ax.Characteristic(ax.Trait.SYMMETRIC, first)
        elif left < right and (right, left) in mirrored:
            yield ax.InverseProperties(frozenset({first, second}))


def _reaching(census: Census, shared: csr_array, trials: NDArray) -> set[tuple[int, int]]:
    """Return the two properties of each entry that could confirm most trials of the first."""
    rows = row_numbers(shared)
    kept = census.cutoffs.plausible(
        shared.data, np.maximum(trials[rows], census.cutoffs.min_trials)
    )
    return set(zip(rows[kept].tolist(), shared.indices[kept].tolist(), strict=True))


def _disjointness(
    census: Census, properties: Sequence[ex.Property], relations: list[Relation], same: csr_array
) -> Iterator[ax.Axiom]:
    """Yield the pairs that would have shared values, had each subject drawn its own at random."""
    terms = len(census.graph.terms)
    draws = triu(_coincidences(relations, terms), 1, "csr")
    first, second = row_numbers(draws), draws.indices
    sizes = np.array([len(relation) for relation in relations], float)
    alike = _same_values(relations, first, second, terms)
    expected = draws.data * alike / (sizes[first] * sizes[second])
    kept = expected >= CLEARLY_EXPECTED
    kept &= entries_at(same, first, second) < expected
    for left, right in sorted(zip(first[kept].tolist(), second[kept].tolist(), strict=True)):
        yield ax.DisjointProperties(frozenset({properties[left], properties[right]}))


def _coincidences(relations: list[Relation], terms: int) -> csr_array:
    """Count for each two relations the ways to take a pair of each with the same subject."""
    pointers = np.cumsum([0, *(len(relation.domain) for relation in relations)])
    nodes = np.concatenate([relation.domain for relation in relations])
    degrees = np.concatenate([relation.degrees for relation in relations], dtype=float)
    matrix = csr_array((degrees, nodes, pointers), (len(relations), terms))
    return matrix @ matrix.T


def _same_values(relations: list[Relation], first: NDArray, second: NDArray, terms: int) -> NDArray:
    """Count for these relations, two by two, the ways to take a pair of each with one value."""
    sizes = np.array(list(map(len, relations)))
    is_larger = sizes[first] > sizes[second]
    larger, smaller = np.where(is_larger, first, second), np.where(is_larger, second, first)
    counts, uses = np.zeros(len(first)), np.zeros(terms, np.int32)
    for number in distinct(larger).tolist():
        np.add.at(uses, relations[number].targets, np.int32(1))
        for place in np.flatnonzero(larger == number).tolist():
            counts[place] = uses.take(relations[smaller[place]].targets).sum(dtype=np.int64)
        uses[relations[number].targets] = 0
    return counts


def _shared_pairs(relations: list[Relation]) -> tuple[csr_array, csr_array]:
    """Count for each two relations the pairs that they share, as is and with one reversed."""
    count = len(relations)
    shared = csr_array((2 * count, 2 * count), dtype=np.int32)
    parts = sum(map(len, relations)) // _PAIRS_AT_ONCE + 1
    for part in range(parts):
        chosen = [
            pairs.where((pairs.sources ^ pairs.targets) % parts == part) if parts > 1 else pairs
            for pairs in relations
        ]
        links = _links(chosen)
        shared += links.T @ links
    up, down = slice(count), slice(count, None)
    same = shared[up, up] + shared[down, down]
    mirrored = shared[up, down] + shared[down, up]
    return same.tocsr(), mirrored.tocsr()


def _links(relations: list[Relation]) -> csr_array:
    """Return a matrix with a row for each two linked nodes, and two columns for each relation.

    The first half of the columns is for links from the lower id up, and the second for links from
    the higher down. A loop goes both ways. It then counts twice, which only lets more through to be
    counted. Two nodes that have just one link may be left out.
    """
    sources = np.concatenate([relation.sources for relation in relations])
    targets = np.concatenate([relation.targets for relation in relations])
    numbers = np.arange(len(relations)).repeat(list(map(len, relations)))
    up, down = sources <= targets, sources >= targets
    ends = Relation(
        np.concatenate([sources[up], targets[down]]), np.concatenate([targets[up], sources[down]])
    ).keys()
    columns = np.concatenate([numbers[up], numbers[down] + len(relations)])
    order = _maybe_repeated(ends)
    order = order[np.argsort(ends[order])]
    rows = run_starts(ends[order]).cumsum() - 1
    return ones(rows, columns[order], (len(rows), 2 * len(relations)))


def _maybe_repeated(keys: NDArray[np.int64]) -> NDArray[np.intp]:
    """Return the places of the keys that share their hash, which spares sorting the others."""
    bits = len(keys).bit_length() + 2
    hashes = (keys.view(np.uint64) * _SCATTERING >> np.uint64(64 - bits)).view(np.int64)
    last, numbers = np.empty(1 << bits, np.int32), np.arange(len(keys), dtype=np.int32)
    last[hashes] = numbers
    is_shared = np.zeros(1 << bits, bool)
    is_shared[hashes.compress(last.take(hashes) != numbers)] = True
    return np.flatnonzero(is_shared.take(hashes))
