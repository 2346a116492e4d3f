"""The account of what could not be read from one file."""

from miner.errors import InputError, LimitError
from miner.files import limits
from miner.graph.parsers.term_grammar import NO_TRIPLE_TERMS
from miner.syntax.quantities import counted

LISTED_AT_MOST = 50
# A bad patch at the start of a large file is not enough to refuse it.
_JUDGED_FROM = 200_000


class Skipped:
    """A count of one file's good and bad statements, with the reasons for the first bad ones."""

    def __init__(self, source: object) -> None:
        self.source = source
        self.good = self._bad = self.about_triples = 0
        self._listed: list[InputError] = []

    def add(self, reason: str, line: int | None = None) -> None:
        if reason == NO_TRIPLE_TERMS:  # which are good RDF, however many
            self.about_triples += 1
            return
        self._bad += 1
        if self._bad <= LISTED_AT_MOST:
            self._listed.append(InputError(reason, self.source, line))
        if self.good + self._bad > _JUDGED_FROM:
            self.check()

    def check(self) -> None:
        """Refuse a file of which more than a few statements are bad, or none is good."""
        statements = self.good + self._bad
        few = statements * limits.MAX_BAD_LINE_PERCENTAGE / 100
        if self._bad > (max(few, limits.BAD_LINES_ALWAYS_SKIPPED) if self.good else 0):
            first = self._listed[0]
            count = f"{self._bad:,} of {statements:,} statements are bad, too many to skip"
            raise LimitError(f"{first.reason}; {count}", self.source, first.line)

    def warnings(self) -> list[str]:
        if not self._bad:
            return []
        noun = "line" if self._listed[0].line else "triple"
        summary = f"{self.source}: skipped {counted(self._bad, f'bad {noun}')}"
        if self._bad > LISTED_AT_MOST:
            summary += f"; the first {LISTED_AT_MOST} follow"
        return [summary, *map(str, self._listed)]
