"""A place among the words of a text, and errors that point at it."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NoReturn, TypeVar

from miner.errors import InputError, LimitError
from miner.files.limits import check_nesting

T = TypeVar("T")


class Cursor:
    """A reader's place in a text that has been cut into words."""

    the_end = "the end"  # as errors name it

    def __init__(self, text: str, word: re.Pattern[str], as_keyword: Callable[[str], str]) -> None:
        """Cut the text with `word`, whose group is the next word and is empty at the end."""
        self.place = 0
        self._text = text
        self._matches = list(word.finditer(text))
        self._words = [as_keyword(match[1]) for match in self._matches]
        self._nesting = 0

    def peek(self, ahead: int = 0) -> str:
        """Return a keyword in its usual spelling, any other word as written, or "" at the end."""
        return self._words[min(self.place + ahead, len(self._words) - 1)]

    def written(self, ahead: int = 0) -> str:
        """Return the next word exactly as it is written, without taking it."""
        return self._match(ahead)[1]

    def take(self) -> str:
        """Move past the next word, and return it as `peek` would."""
        self.place += 1
        return self.peek(-1)

    def take_as(self, read: Callable[[str], T]) -> T:
        """Take the next word as written and return `read` of it, giving any error its place."""
        try:
            value = read(self.written())
        except InputError as error:
            self.fail(error.reason)
        self.place += 1
        return value

    def skip(self, *words: str) -> bool:
        """Take the next word if it is one of these, and tell whether it was."""
        return self.peek() in words and bool(self.take())

    def require(self, word: str) -> None:
        if not self.skip(word):
            self.expected(f"'{word}'")

    def several(self, read: Callable[[], T], *separators: str) -> list[T]:
        """Read one or more items between separators, which by default are commas."""
        items = [read()]
        while self.skip(*separators or (",",)):
            items.append(read())
        return items

    @contextmanager
    def nested(self) -> Iterator[None]:
        """Enter one more level of nesting, and refuse the text if that is too deep."""
        self._nesting += 1
        try:
            check_nesting(self._nesting)
        except LimitError as error:
            raise LimitError.at(error.reason, self._text, self.position()) from None
        yield
        self._nesting -= 1

    def position(self) -> int:
        """Return the offset in the text at which the next word starts."""
        return self._match(0).start(1)

    def end(self) -> int:
        """Return the offset in the text at which the word last taken ends."""
        return self._match(-1).end()

    def expected(self, what: str) -> NoReturn:
        """Raise an error that says what should have stood in place of the next word."""
        actual = repr(self.written()[:40]) if self.peek() else self.the_end
        self.fail(f"expected {what}, found {actual}")

    def fail(self, reason: str, position: int | None = None) -> NoReturn:
        position = self.position() if position is None else position
        raise InputError.at(reason, self._text, position) from None

    def _match(self, ahead: int) -> re.Match[str]:
        return self._matches[min(self.place + ahead, len(self._matches) - 1)]
