"""The possibilistic scores of an axiom (Felin 2024, section 3.2)."""

from math import sqrt

from miner.model.candidates import Counts

ACCEPTED_FROM_ARI = 1 / 3


def possibility(counts: Counts) -> float:
    """Return how far the data allows the axiom: 1 without exceptions, and falling with each."""
    if not counts.reference:
        return 1.0
    return 1 - sqrt(1 - (1 - counts.exceptions / counts.reference) ** 2)


def necessity(counts: Counts) -> float:
    """Return how far the data demands the axiom: 0 with an exception, else rising to 1."""
    if not counts.reference or counts.exceptions:
        return 0.0
    return sqrt(1 - (counts.misses / counts.reference) ** 2)


def ari(counts: Counts) -> float:
    """Return the acceptance/rejection index: -1 is refuted, 0 unknown and 1 confirmed."""
    return possibility(counts) + necessity(counts) - 1


def fitness(counts: Counts) -> float:
    """Return the score weighted by how many nodes the axiom is about, as evolution ranks it."""
    if counts.smaller_side is not None:
        return possibility(counts) * counts.smaller_side
    return counts.reference * (possibility(counts) + necessity(counts)) / 2


def weakest(counts: list[Counts]) -> Counts:
    """Return the counts with the lowest score, which stand for an axiom made of several claims."""
    return min(counts, key=lambda part: (ari(part), part.share, part.reference))
