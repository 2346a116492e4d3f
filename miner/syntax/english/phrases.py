"""English words for entities: nouns with their articles, and properties as verbs."""

import re
from collections.abc import Iterable
from functools import partial
from itertools import pairwise

from miner.model import expressions as ex
from miner.model.terms import Term, is_literal, local_name
from miner.model.vocabulary import OWL, RDF, RDFS, XSD
from miner.syntax.names import Names
from miner.syntax.tokens import Role, Token

_DATATYPE_NOUNS = {
    RDFS.Literal: "literal",
    RDF.PlainLiteral: "text",
    RDF.langString: "text with a language tag",
    XSD.decimal: "decimal number",
    XSD.double: "floating-point number",
    XSD.float: "floating-point number",
    XSD.gYear: "year",
    XSD.anyURI: "URI",
    XSD.dateTime: "date and time",
    XSD.nonNegativeInteger: "non-negative integer",
    OWL.Thing: "thing",
    OWL.Nothing: "impossible thing",
}
_PREPOSITIONS = frozenset(
    {"about", "as", "at", "by", "for", "from", "in", "into", "of", "on", "through", "to", "with"}
)
_VERBS = frozenset(
    {"belongs", "borders", "contains", "flows", "has", "includes", "is", "knows", "lives"}
    | {"merges", "owns", "plays", "publishes", "speaks", "uses", "was", "works", "had"}
)
_SOUNDS_LIKE_A_VOWEL = re.compile(r"(?!eu|uni|us[eu]|one|URI)[aeiou]|hour|hon", re.IGNORECASE)
# A plural, or a verb as in `summer time starts` and `last modified`.
_NO_SINGULAR_NOUN = re.compile(r"[^sui]s$|[^e]ed$")
_MOST_LISTED = 6
_MARK = re.compile("\0([0-9]+)\0")


def with_article(noun: str) -> str:
    return f"{'an' if _SOUNDS_LIKE_A_VOWEL.match(noun) else 'a'} {noun}"


def listed(items: Iterable[str], word: str = "and") -> str:
    """Join the items as in `a, b and c`, and only count the later ones of a long list."""
    *first, last = list(items) or ["nothing"]
    if len(first) > _MOST_LISTED:
        first, last = first[:_MOST_LISTED], f"{len(first) + 1 - _MOST_LISTED} more"
    return f"{', '.join(first)} {word} {last}" if first else last


def counted(number: int, noun: str) -> str:
    """Return the number with its noun: `one value`, `2 values`."""
    return f"one {noun}" if number == 1 else f"{number} {noun}s"


class Phrases:
    """The words for classes, values and properties from which sentences are built.

    With `marking`, each name is followed by a numbered mark, by which `tokens` finds it again.
    `reads_well` turns false once a property's name has been put where it does not fit.
    """

    def __init__(self, names: Names, marking: bool = False) -> None:
        self._names, self._marking = names, marking
        self.reads_well = True
        self._marked: dict[str, tuple[int, Term]] = {}  # by mark, the name's length and its term

    def tokens(self, text: str) -> list[Token]:
        """Split a marked text into plain tokens and names that know their terms."""
        tokens, pieces = [], _MARK.split(text)
        for piece, mark in zip(pieces[::2], pieces[1::2], strict=False):
            length, term = self._marked.get(mark, (0, None))
            start = max(0, len(piece) - length)
            tokens += [Token(piece[:start]), Token(piece[start:], Role.NAME, term)]
        return [*tokens, Token(pieces[-1])]

    def _name(self, words: str, term: Term) -> str:
        """Return the words of a name, followed by a new mark if names are being marked."""
        if not self._marking or term == OWL.Thing:
            return words
        mark = str(len(self._marked))
        self._marked[mark] = len(words), term
        return f"{words}\0{mark}\0"

    def noun(self, term: Term) -> str:
        """Return the noun for a class or datatype, without an article."""
        words = local_name(term) if term in XSD else self._names.words(term)
        return self._name(_DATATYPE_NOUNS.get(term, words), term)

    def value(self, term: Term) -> str:
        """Return the label of an individual, or a literal without its datatype."""
        label = self._names.label(term)
        if not is_literal(term):
            return self._name(label, term)
        return label.partition('"^^')[0] + '"' if '"^^' in label else label

    def quoted(self, property: ex.Property) -> str:
        """Return the property's name in quotation marks."""
        name = f"“{self._name(self._names.words(property.iri), property.iri)}”"
        return f"the inverse of {name}" if property.inverse else name

    def related(self, property: ex.Property, value: str, noun: str = "") -> str:
        """Return a predicate such as `is located in some country`.

        `noun` is the head of `value`. The wording depends on whether the property's name reads as a
        verb, as a phrase that ends in a preposition, or as a noun.
        """
        words = self._names.words(property.iri).split() or ["value"]
        noun = _MARK.sub("", noun)
        name = partial(self._name, term=property.iri)
        if property.inverse:
            return f"is the {self.quoted(ex.ObjectProperty(property.iri))} value of {value}"
        if len(words) > 1 and " ".join(words[1:]) == noun:  # not `in country some country`
            words = words[:1]
        first, last = words[0], words[-1]
        ends_in_preposition = last in _PREPOSITIONS
        if first in ("has", "had") and len(words) > 1 and not ends_in_preposition:
            return f"{first} {value} as its {name(self._as_noun(words[1:]))}"
        phrase = " ".join(words)
        starts_with_verb = first in _VERBS or (first.endswith("s") and ends_in_preposition)
        if starts_with_verb:
            if len(words) == 1 or ends_in_preposition:
                return f"{name(phrase)} {value}"
        elif ends_in_preposition and phrase != "of":
            return f"is {name(phrase)} {value}"
        elif first not in _PREPOSITIONS:
            if phrase == noun:
                return f"{name('has')} {value}"
            return f"has {value} as its {name(self._as_noun(words))}"
        return f"has {value} for {self.quoted(property)}"

    def _as_noun(self, words: list[str]) -> str:
        """Join the words of a name that follows `its`, and note if they are no singular noun."""
        head = next(
            (word for word, after in pairwise(words) if after in _PREPOSITIONS), words[-1]
        )  # of `date of birth`, the date
        if _NO_SINGULAR_NOUN.search(head) or not _VERBS.isdisjoint(words):
            self.reads_well = False
        return " ".join(words)
