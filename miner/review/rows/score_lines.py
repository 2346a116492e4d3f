"""What a candidate's ARI and fitness come from, each in one line from its own counts."""

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate, Confidence
from miner.syntax.quantities import counted


def ari_text(ari: float) -> str:
    """Write an ARI rounded towards zero, so that only what always holds reads 1."""
    return f"{int(ari * 1000) / 1000:.3f}".replace("-", "−")


def rate_text(confidence: Confidence) -> str:
    """Write a confidence rounded down, so that what is not sure never reads 90%."""
    return f"{int(round(confidence.rate * 100, 6))}%"


def fitness_text(fitness: float) -> str:
    return f"{fitness:,.0f}" if fitness >= 100 else f"{fitness:.1f}".removesuffix(".0")


def unseen_breaches(candidate: Candidate) -> int:
    """Return how many instances are known to break an axiom whose ARI sees no exception.

    The ARI of `SubClassOf` takes an instance for an exception only by its classes, and never looks
    at its values.
    """
    counts = candidate.counts
    if counts.exceptions or candidate.kind == "shape":
        return 0
    match candidate.statement:
        case ax.SubClassOf(_, ex.Cardinality(ex.Bound.MAX)):
            return counts.misses  # only too many values miss an upper bound
    return candidate.breaches


def breach_text(breaches: int) -> str:
    return f"{breaches:,} {'breaks' if breaches == 1 else 'break'} it"


def ari_reason(candidate: Candidate) -> str:
    """Return why the axiom has its ARI, in words that can follow the number."""
    counts = candidate.counts
    if not counts.reference:
        return "nothing in the data tests it."
    if counts.exceptions:
        return (
            f"{counted(counts.exceptions, 'exception')} in {counted(counts.reference, 'case')}. "
            "A single one puts it below 0, however many confirm it."
        )
    if breaches := unseen_breaches(candidate):
        return (
            f"too high, since {breach_text(breaches)}. The formula finds exceptions only by an "
            "instance’s classes, and not by its values."
        )
    if not counts.misses:
        return f"all {counts.reference:,} confirm it."
    missing = f"{counts.misses / counts.reference:.2g}"
    return (
        f"the {counts.misses:,} of {counts.reference:,} that miss may only lack data, so they "
        f"are no exceptions and cost little: √(1−{missing}²)."
    )


def fitness_reason(candidate: Candidate) -> str:
    """Return why the candidate has its fitness, in words that can follow the number."""
    counts = candidate.counts
    if not counts.reference:
        return "nothing in the data tests it."
    if candidate.kind == "shape":
        confirming = f"{counted(counts.confirmations, 'case')} without a violation"
        if candidate.accepted or not counts.confirmations:
            return f"{confirming}."
        weight = candidate.fitness / counts.confirmations
        return f"{confirming} × {weight:.2g}, since the error rate cannot explain the violations."
    if counts.smaller_side is not None:
        weight = candidate.fitness / max(1, counts.smaller_side)
        smaller = counted(counts.smaller_side, "instance")
        return f"the smaller class’s {smaller} × {weight:.3g}, its possibility."
    return f"{counted(counts.reference, 'case')} × (1 + ARI) / 2."
