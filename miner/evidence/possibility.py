"""The possibilistic scores of an axiom (Felin 2024, section 3.2)."""

from math import sqrt

from miner.model.candidates import Counts

ACCEPTED_FROM_ARI = 1 / 3


def possibility(counts: Counts) -> float:
    if not counts.reference:
        return 1.0
    return 1 - sqrt(1 - (1 - counts.exceptions / counts.reference) ** 2)


def necessity(counts: Counts) -> float:
    if not counts.reference or counts.exceptions:
        return 0.0
    return sqrt(1 - (counts.misses / counts.reference) ** 2)


def ari(counts: Counts) -> float:
    """The acceptance/rejection index, from -1 (refuted) through 0 (unknown) to 1 (confirmed)."""
    return possibility(counts) + necessity(counts) - 1


def fitness(counts: Counts) -> float:
    if counts.smaller_side is not None:
        return possibility(counts) * counts.smaller_side
    return counts.reference * (possibility(counts) + necessity(counts)) / 2


def weakest(counts: list[Counts]) -> Counts:
    """The counts that stand for an axiom made of several: those with the lowest score."""
    return min(counts, key=lambda one: (ari(one), one.share, one.reference))
