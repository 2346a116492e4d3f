"""From a candidate's features to its confidence, and the sentence that explains it."""

from collections.abc import Iterator, Sequence

from miner.model.candidates import Candidate, Confidence, Statement
from miner.model.claims import Claim, counts_of_claim
from miner.review.axioms.consequences import can_change_individuals
from miner.review.confidence.experience import Experience, moved
from miner.review.confidence.features import (
    REQUIRED,
    SUBCLASS,
    WITH_A_CONDITION,
    WITH_A_STATED_EXCEPTION,
    WITH_EXCEPTIONS,
    FeatureReader,
)
from miner.review.confidence.rates import EVEN_ODDS, Features, Rates, read_rates
from miner.review.stated_schema import StatedSchema
from miner.syntax.quantities import counted

_IN_HER_SCHEMA = Confidence(1.0, "Your own schema says as much, in another form.", "", 1.0)
_HERS_TO_JUDGE = (REQUIRED, WITH_A_CONDITION, WITH_A_STATED_EXCEPTION)


class Estimator:
    """Gives confidences by the experts' rates, as the user's decisions have moved them."""

    def __init__(
        self, reader: FeatureReader, rates: Rates, experience: Experience, schema: StatedSchema
    ) -> None:
        self._reader = reader
        self._rates = rates
        self._experience = experience
        self._schema = schema
        self._features: dict[tuple[Statement, Claim], list[Features]] = {}
        self._confidences: dict[Features, Confidence] = {}

    def of(self, candidate: Candidate, claims: Sequence[Claim]) -> Confidence:
        """Return the confidence of the least sure thing that the candidate says."""
        if not can_change_individuals(candidate.statement) and all(
            map(self._schema.saying, claims)
        ):
            return _IN_HER_SCHEMA
        return self._lowest([f for claim in claims for f in self.features(candidate, claim)])

    def against(self, statement: Statement, claim: Claim) -> Confidence | None:
        """Return the claim's confidence without exceptions, if that is below even odds.

        Whether a value is required is policy, which is for the user to decide at any rate. And
        only she can tell a rule from an accident.
        """
        options = self._flawless_features(statement, claim)
        options = [features for features in options if features[0] not in _HERS_TO_JUDGE]
        if not options or (confidence := self._lowest(options)).rate >= EVEN_ODDS:
            return None
        return None if self._schema.saying(claim) else confidence

    def features(self, candidate: Candidate, claim: Claim) -> Iterator[Features]:
        """Yield the features of each thing that the claim says.

        `p some C` says two things: that a value is required, and what its class is.
        """
        flawless = self._flawless_features(candidate.statement, claim)
        counts = counts_of_claim(candidate.counts, claim)
        # A type that is only left unsaid is no exception to an inclusion, but what it supplies.
        is_inclusion = flawless == [(SUBCLASS,)] and candidate.kind == "axiom"
        if counts.exceptions if is_inclusion else counts.misses:
            yield (WITH_EXCEPTIONS, flawless[0][0])
        yield from flawless

    def _flawless_features(self, statement: Statement, claim: Claim) -> list[Features]:
        key = statement, claim
        if (features := self._features.get(key)) is None:
            features = self._features[key] = self._reader.of(statement, claim)
        return features

    def _lowest(self, options: Sequence[Features]) -> Confidence:
        return min(map(self._confidence, options), key=lambda confidence: confidence.rate)

    def _confidence(self, features: Features) -> Confidence:
        if features not in self._confidences:
            self._confidences[features] = self._looked_up(features)
        return self._confidences[features]

    def _looked_up(self, features: Features) -> Confidence:
        line, kind = self._rates.of(features), features[0]
        like_it = ", ".join(line.features)
        if line.judged:
            explanation = (
                f"Experts confirmed {line.confirmed:,} of {counted(line.judged, 'claim')} like it "
                f"({like_it}), in {counted(line.schemas, 'schema')}."
            )
        elif (read := read_rates().of(features)).judged:
            line = read
            explanation = (
                f"No expert has judged a claim like it ({like_it}). A language model read "
                f"{line.judged:,} from {counted(line.schemas, 'public graph')}, and took "
                f"{line.confirmed:,} for rules and the others for accidents."
            )
        else:
            explanation = f"No claim like it ({like_it}) has been judged by experts."
        rate = line.rate
        if decided := self._experience.get(kind):
            rate = moved(line.rate, decided)
            explanation += (
                f" You have accepted {decided.accepted:,} of {decided.total:,} of this kind, "
                f"which takes it from {line.rate:.0%} to {rate:.0%}."
            )
        return Confidence(rate, explanation, kind, line.rate)
