"""The words of a Manchester file, by the W3C grammar: letter case counts, and names are IRIs."""

import re

from miner.errors import InputError
from miner.model.datatypes import is_known_datatype
from miner.model.terms import Term
from miner.model.vocabulary import XSD
from miner.syntax.functional.writer import Argument
from miner.syntax.manchester.expressions import ExpressionReader, is_literal_word
from miner.syntax.manchester.writer import KEYWORDS
from miner.syntax.names import Kind
from miner.syntax.owl.structure import OwlDocument, quoted_literal

BARE_DATATYPES = {name: XSD[name] for name in ("integer", "decimal", "float", "string")}

_WORD = re.compile(
    r"""(?:\s+|\#[^\r\n]*)*+(
      "(?:[^"\\]++|\\.)*+"(?:@[A-Za-z0-9-]+|\^\^)?
    | <(?!=|[-+.0-9]+,)[^<>"\s]*> | [<>]=? | ->
    | [^\s()\[\]{},"<>?]+
    | . | \Z)""",
    re.VERBOSE | re.DOTALL,
)
_NAME = re.compile(r"""<.*>|[^()\[\]{},"'<>?=].*""")
_RESERVED = {word for word in KEYWORDS if word.islower()} | {"Self"}


class FileReader(ExpressionReader):
    """A reader of the expressions in a Manchester file, whose names are IRIs."""

    the_end = "the end; is the file cut off?"

    def __init__(self, text: str, document: OwlDocument) -> None:
        super().__init__(text, _WORD, str)
        self.document = document
        self.kinds: dict[Term, str] = {}  # the keyword of each property's or datatype's frame
        # The names that have a frame. Protégé writes a property named `value` as it is.
        self.framed: set[str] = set()
        self.has_bare_names = False

    def name(self, *kinds: Kind) -> Term:
        word = self.peek()
        if Kind.DATATYPE in kinds and word in BARE_DATATYPES:
            return BARE_DATATYPES[self.take()]
        is_reserved = self.at_keyword() or (word in _RESERVED and word not in self.framed)
        if is_reserved or not _NAME.fullmatch(word):
            self.expected("a name")
        self.has_bare_names |= word[0] != "<" and ":" not in word
        return self.take_as(self.document.term)

    def value(self, data: bool = False) -> Term:
        """Take a literal or a name, whichever is written, so that files outside OWL 2 DL open."""
        return self.literal() if is_literal_word(self.peek()) else self.name()

    def string(self, quoted: str, datatype: Term | None, language: str | None) -> Term:
        return quoted_literal(quoted, datatype, language)

    def has_literals(self, property: Argument) -> bool | None:
        kind = self.kinds.get(str(property))
        return kind == "DataProperty" if kind else None

    def names_datatype(self, word: str) -> bool:
        try:
            term = self.document.term(word)
        except InputError:
            term = ""
        if term in self.kinds:
            return self.kinds[term] == "Datatype"
        return is_known_datatype(term) or word in BARE_DATATYPES

    def at_keyword(self) -> bool:
        """Tell whether a keyword such as `Range:` is next. A prefix looks the same, but is not."""
        return self.peek().endswith(":") and self.peek()[:-1] not in self.document.prefixes
