"""A digest of a graph's triples, whatever their order, their syntax and the files they are in."""

from collections.abc import Mapping
from hashlib import sha256

import numpy as np
from numpy.typing import NDArray

from miner.graph.relation import Relation
from miner.graph.term_table import TermTable, term_line
from miner.model.terms import Term

_PAIRS_AT_ONCE = 1 << 20


def digest_of(terms: TermTable, relations: Mapping[Term, Relation]) -> str:
    """Return a text that differs when the triples do. A blank node is known by its label.

    It reads no term, since the table already has a checksum of each.
    """
    checksums, digest = terms.checksums(), sha256()
    for predicate in sorted(relations):
        relation, total = relations[predicate], 0
        for start in range(0, len(relation), _PAIRS_AT_ONCE):
            part = slice(start, start + _PAIRS_AT_ONCE)
            pairs = checksums.take(relation.sources[part]).astype(np.uint64) << np.uint64(32)
            pairs |= checksums.take(relation.targets[part])
            total += int(_scrambled(pairs).sum())
        digest.update(term_line(f"{predicate} {len(relation)} {total % 2**64}"))
    return digest.hexdigest()


def _scrambled(numbers: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """Mix the bits as SplitMix64 does. A plain sum would not notice two values changing places."""
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        numbers = (numbers ^ (numbers >> np.uint64(shift))) * np.uint64(factor)
    return numbers ^ (numbers >> np.uint64(31))
