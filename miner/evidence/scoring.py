"""From counts to a scored candidate."""

from collections.abc import Sequence

from miner.evidence import possibility
from miner.evidence.dataset import Dataset
from miner.evidence.origins import origin_of
from miner.evidence.probability import assess
from miner.jobs import Job
from miner.model.axioms import Axiom
from miner.model.candidates import Candidate, Counts, Statement, Tolerance
from miner.model.origins import Origin
from miner.model.shapes import Shape

_UNKNOWN = Origin()


def score(
    statements: Sequence[Statement], data: Dataset, tolerance: Tolerance, job: Job
) -> list[Candidate]:
    """Count the statements on the data, and return them as scored candidates."""
    return judge(statements, data.count(statements, job), data, tolerance)


def judge(
    statements: Sequence[Statement],
    counts: Sequence[Counts],
    data: Dataset | None,
    tolerance: Tolerance,
) -> list[Candidate]:
    """Return statements that are already counted as scored candidates.

    Without data, axioms are not translated to shapes.
    """
    trials = [counted.reference for counted in counts]
    violations = [counted.exceptions for counted in counts]
    verdicts = assess(trials, violations, tolerance)
    scores = (verdicts.accepted.tolist(), verdicts.fitness.tolist(), verdicts.likelihood.tolist())
    candidates, origin = [], origin_of(data)
    for statement, counted, accepted, fitness, likelihood in zip(
        statements, counts, *scores, strict=True
    ):
        if not isinstance(statement, Shape):
            shape = data.translator.shape_of(statement) if data else None
            candidate = axiom_candidate(statement, counted, shape, origin)
        elif counted.known:
            candidate = Candidate(
                statement, counted, accepted, fitness, None, likelihood, statement, origin=origin
            )
        else:
            candidate = Candidate(statement, counted, shape=statement, origin=origin)
        candidates.append(candidate)
    return candidates


def axiom_candidate(
    axiom: Axiom, counts: Counts, shape: Shape | None = None, origin: Origin = _UNKNOWN
) -> Candidate:
    """Score an axiom by possibility. It stays unscored if its exceptions are not known."""
    if not counts.knows_exceptions:
        return Candidate(axiom, counts, shape=shape, origin=origin)
    ari = possibility.ari(counts)
    accepted = ari >= possibility.ACCEPTED_FROM_ARI
    return Candidate(
        axiom, counts, accepted, possibility.fitness(counts), ari, shape=shape, origin=origin
    )
