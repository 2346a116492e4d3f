"""A place among the words of a text, and errors that point at it."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NoReturn, TypeVar

from miner.errors import InputError, LimitError
from miner.files.limits import check_nesting

T = TypeVar("T")


class Cursor:
    the_end = "the end"  # as errors name it

    def __init__(self, text: str, word: re.Pattern[str], as_keyword: Callable[[str], str]) -> None:
        """The pattern's group is the next word, and is empty at the end."""
        self.place = 0
        self._text = text
        self._matches = list(word.finditer(text))
        self._words = [as_keyword(match[1]) for match in self._matches]
        self._nesting = 0

    def peek(self, ahead: int = 0) -> str:
        """A keyword in its usual spelling, any other word as written, or "" at the end."""
        return self._words[min(self.place + ahead, len(self._words) - 1)]

    def written(self, ahead: int = 0) -> str:
        return self._match(ahead)[1]

    def take(self) -> str:
        self.place += 1
        return self.peek(-1)

    def take_as(self, read: Callable[[str], T]) -> T:
        """Takes the next word as written, and gives its place to any error in reading it."""
        try:
            value = read(self.written())
        except InputError as error:
            self.fail(error.reason)
        self.place += 1
        return value

    def skip(self, *words: str) -> bool:
        return self.peek() in words and bool(self.take())

    def require(self, word: str) -> None:
        if not self.skip(word):
            self.expected(f"'{word}'")

    def several(self, read: Callable[[], T], *separators: str) -> list[T]:
        items = [read()]
        while self.skip(*separators or (",",)):
            items.append(read())
        return items

    @contextmanager
    def nested(self) -> Iterator[None]:
        self._nesting += 1
        try:
            check_nesting(self._nesting)
        except LimitError as error:
            raise LimitError.at(error.reason, self._text, self.position()) from None
        yield
        self._nesting -= 1

    def position(self) -> int:
        return self._match(0).start(1)

    def end(self) -> int:
        """Of the word last taken."""
        return self._match(-1).end()

    def expected(self, what: str) -> NoReturn:
        found = repr(self.written()[:40]) if self.peek() else self.the_end
        self.fail(f"expected {what}, found {found}")

    def fail(self, reason: str, position: int | None = None) -> NoReturn:
        position = self.position() if position is None else position
        raise InputError.at(reason, self._text, position) from None

    def _match(self, ahead: int) -> re.Match[str]:
        return self._matches[min(self.place + ahead, len(self._matches) - 1)]
