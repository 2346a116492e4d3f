"""The user's own decisions on an ontology, which move the experts' rates."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

from miner.model.candidates import Candidate

# The experts' rate weighs as much as this many of her decisions.
_WEIGHT_OF_THE_EXPERTS = 4
_NEAR_CERTAINTY = 0.999  # keeps odds finite


class Decided(NamedTuple):
    """The user's decisions on claims of one kind."""

    accepted: int
    total: int
    expected: float  # how many of them the experts' rates would have had her accept


Experience: TypeAlias = Mapping[str, Decided]  # by the kind of claim


def experience_of(decisions: Iterable[tuple[Candidate, bool]]) -> dict[str, Decided]:
    """Sum up candidates, each with whether she accepted it.

    The axiom and the shape of one claim are one decision, which is to accept if she took either.
    """
    by_claim: dict[tuple[str, str], list[tuple[bool, float]]] = defaultdict(list)
    for candidate, is_accepted in decisions:
        confidence = candidate.review.confidence
        if confidence and confidence.kind:
            by_claim[confidence.kind, candidate.review.row].append(
                (is_accepted, confidence.expert_rate)
            )
    experience: dict[str, Decided] = {}
    for (kind, _), forms in sorted(by_claim.items()):
        is_accepted, expert_rate = max(forms)
        accepted, total, expected = experience.get(kind, Decided(0, 0, 0.0))
        experience[kind] = Decided(
            accepted + is_accepted, total + 1, round(expected + expert_rate, 3)
        )
    return experience


def experience_from_json(stored: Any) -> dict[str, Decided]:
    """Read what a run's settings keep. A damaged entry is left out."""
    experience = {}
    for kind, numbers in stored.items() if isinstance(stored, Mapping) else ():
        match numbers:
            case [int(accepted), int(total), int(expected) | float(expected)]:
                if total > 0 and 0 <= accepted <= total and 0 <= expected <= total:
                    experience[kind] = Decided(accepted, total, expected)
    return experience


def moved(rate: float, decided: Decided) -> float:
    """Return the rate with its odds scaled by how much more or less she accepts than expected."""
    expected_share = decided.expected / decided.total
    her_share = (decided.accepted + expected_share * _WEIGHT_OF_THE_EXPERTS) / (
        decided.total + _WEIGHT_OF_THE_EXPERTS
    )
    odds = _odds(rate) * _odds(her_share) / _odds(expected_share)
    return round(odds / (1 + odds), 3)


def _odds(share: float) -> float:
    share = min(max(share, 1 - _NEAR_CERTAINTY), _NEAR_CERTAINTY)
    return share / (1 - share)
