"""The account of what could not be read from one file."""

from miner.errors import InputError
from miner.files import limits

_LISTED = 50


class Skipped:
    def __init__(self, source: object) -> None:
        self.source = source
        self.count = 0
        self._listed: list[InputError] = []

    def add(self, reason: str, line: int | None = None) -> None:
        self.count += 1
        if self.count <= _LISTED:
            self._listed.append(InputError(reason, self.source, line))

    def check(self, statements: int) -> None:
        """Refuses a file of which too much is bad, out of all the statements that it has."""
        allowed = statements * limits.MAX_BAD_LINE_PERCENTAGE / 100
        if (
            self.count > max(allowed, limits.BAD_LINES_ALWAYS_SKIPPED)
            or self.count == statements > 0
        ):
            first = self._listed[0]
            reason = f"{self.count:,} of {statements:,} statements are bad, too many to skip"
            raise InputError(f"{first.reason}; {reason}", self.source, first.line)

    def warnings(self) -> list[str]:
        if not self.count:
            return []
        noun = "line" if self._listed[0].line else "triple"
        summary = f"{self.source}: skipped {self.count:,} bad {noun}{'s' * (self.count > 1)}"
        if self.count > _LISTED:
            summary += f"; the first {_LISTED} follow"
        return [summary, *map(str, self._listed)]
