"""Manchester syntax cut into words, with a cursor over them."""

import re
from enum import StrEnum
from typing import NamedTuple, NoReturn

from miner.errors import InputError

_NAME = r"""<[^<>=\s][^<>\s]*>|[^\s()\[\]{},'"<>=]+"""
_WORD = re.compile(
    rf"""\s*(?:
      (?P<quoted>'(?:[^'\\]|\\.)*')
    | (?P<string>"(?:[^"\\]|\\.)*"(?:@[A-Za-z]+(?:-[A-Za-z0-9]+)*|\^\^(?:{_NAME}))?)
    | (?P<number>[+-]?(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][+-]?[0-9]+|[fF])?(?![^\s()\[\]{{}},]))
    | (?P<name><[a-zA-Z][^<>\s]*>|[^\s()\[\]{{}},'"<>=]+)
    | (?P<sign>[<>]=?|\S))""",
    re.VERBOSE | re.DOTALL,
)


class Form(StrEnum):
    QUOTED = "quoted"
    STRING = "string"
    NUMBER = "number"
    NAME = "name"
    SIGN = "sign"
    END = "end"


class Word(NamedTuple):
    form: Form
    text: str
    position: int

    @property
    def name(self) -> str:
        return re.sub(r"\\(.)", r"\1", self.text[1:-1]) if self.form == Form.QUOTED else self.text

    def spells(self, *keywords: str) -> bool:
        """Keywords may be in any letter case and end in a colon."""
        if self.form == Form.SIGN:
            return self.text in keywords
        bare = self.text.removesuffix(":").lower()
        return self.form == Form.NAME and any(bare == keyword.lower() for keyword in keywords)


def scan(text: str) -> list[Word]:
    words = [
        Word(Form(form), match[form], match.start(form))
        for match in _WORD.finditer(text.rstrip())
        if (form := match.lastgroup)
    ]
    return [*words, Word(Form.END, "", len(text))]


class Cursor:
    def __init__(self, text: str) -> None:
        self._text = text
        self._words = scan(text)
        self.place = 0

    def peek(self, ahead: int = 0) -> Word:
        return self._words[min(self.place + ahead, len(self._words) - 1)]

    def take(self) -> Word:
        word = self.peek()
        self.place += 1
        return word

    def skip(self, *keywords: str) -> bool:
        found = self.peek().spells(*keywords)
        self.place += found
        return found

    def require(self, keyword: str) -> None:
        if not self.skip(keyword):
            self.expected(f"'{keyword}'")

    def expected(self, what: str) -> NoReturn:
        word = self.peek()
        found = "the end" if word.form == Form.END else f"'{word.name}'"
        self.fail(f"expected {what}, found {found}", word)

    def fail(self, reason: str, word: Word) -> NoReturn:
        raise InputError.at(reason, self._text, word.position) from None
