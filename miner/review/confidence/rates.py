"""The table of rates: for each kind of claim, how often experts' schemas confirmed it."""

import csv
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from statistics import fmean
from typing import NamedTuple, TypeAlias

from miner.files.folders import RESOURCES

# A kind of claim, and then ever finer features of it: ("at most one", "number, date or flag").
Features: TypeAlias = tuple[str, ...]

SHIPPED_TABLE = RESOURCES / "expert-rates.tsv"
# Of rules, which no expert's schema has: how many a language model took for no accident.
READ_TABLE = RESOURCES / "read-rates.tsv"

EVEN_ODDS = 0.5  # for a kind of claim that no schema has judged
# One schema's claims of one kind follow one policy, so they weigh no more than this many.
_MOST_OF_ONE_SCHEMA = 10
# A rate starts from even odds and from that of the coarser features, as if so many claims had
# shown each. So a few verdicts make nothing sure.
_WEIGHT_OF_EVEN_ODDS = 1
_WEIGHT_OF_THE_COARSER = 5
_HEADINGS = ("claim", "rate", "confirmed", "judged", "schemas")
_SEPARATOR = "; "


class Rate(NamedTuple):
    """A line of the table."""

    features: Features
    rate: float
    confirmed: int = 0
    judged: int = 0  # the claims that a schema confirmed or contradicted
    schemas: int = 0


class Judgement(NamedTuple):
    """What one schema made of one claim."""

    schema: str
    features: Features
    is_confirmed: bool


class Rates:
    """Rates by features."""

    def __init__(self, lines: Iterable[Rate] = ()) -> None:
        self._lines = {line.features: line for line in lines}

    def of(self, features: Features) -> Rate:
        """Return the line of the features.

        If they have none, it has the counts of their longest beginning that has one, and that
        rate drawn towards even odds.
        """
        if line := self._lines.get(features):
            return line
        if len(features) == 1:
            return Rate(features, EVEN_ODDS)
        coarser = self.of(features[:-1])
        return coarser._replace(rate=_line(features, {}, coarser).rate)

    def to_text(self) -> str:
        rows = [
            (_SEPARATOR.join(features), f"{rate:.3f}", confirmed, judged, schemas)
            for features, rate, confirmed, judged, schemas in sorted(self._lines.values())
        ]
        return "".join("\t".join(map(str, row)) + "\n" for row in (_HEADINGS, *rows))


@cache
def shipped_rates() -> Rates:
    return _table_in(SHIPPED_TABLE)


@cache
def read_rates() -> Rates:
    """Return the rates that rest on reading rules, and not on experts' schemas."""
    return _table_in(READ_TABLE)


def _table_in(path: Path) -> Rates:
    _, *rows = csv.reader(path.read_text(encoding="utf-8").splitlines(), delimiter="\t")
    return Rates(
        Rate(tuple(claim.split(_SEPARATOR)), float(rate), *map(int, counts))
        for claim, rate, *counts in rows
    )


def counted_rates(judgements: Iterable[Judgement]) -> Rates:
    """Count a rate for all the features that were judged, and for each beginning of them."""
    verdicts: dict[Features, dict[str, list[bool]]] = defaultdict(lambda: defaultdict(list))
    for schema, features, is_confirmed in judgements:
        for length in range(1, len(features) + 1):
            verdicts[features[:length]][schema].append(is_confirmed)
    lines: dict[Features, Rate] = {}
    for features in sorted(verdicts):  # so the coarser come first
        lines[features] = _line(features, verdicts[features], lines.get(features[:-1]))
    return Rates(lines.values())


def _line(features: Features, by_schema: Mapping[str, list[bool]], coarser: Rate | None) -> Rate:
    """Take the weighted mean of even odds, the coarser rate and each schema's rate."""
    weighted = [(EVEN_ODDS, _WEIGHT_OF_EVEN_ODDS)]
    if coarser:
        weighted.append((coarser.rate, _WEIGHT_OF_THE_COARSER))
    for verdicts in by_schema.values():
        weighted.append((fmean(verdicts), min(len(verdicts), _MOST_OF_ONE_SCHEMA)))
    rates, weights = zip(*weighted, strict=True)
    confirmed, judged = sum(map(sum, by_schema.values())), sum(map(len, by_schema.values()))
    return Rate(features, round(fmean(rates, weights), 3), confirmed, judged, len(by_schema))
