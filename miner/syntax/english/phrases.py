"""English words for entities: nouns with their articles, and properties as verbs."""

import re
from collections.abc import Iterable

from miner.model import expressions as ex
from miner.model.terms import Term, is_literal, local_name
from miner.model.vocabulary import OWL, RDF, RDFS, XSD
from miner.syntax.names import Names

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
_MOST_LISTED = 6


def with_article(noun: str) -> str:
    return f"{'an' if _SOUNDS_LIKE_A_VOWEL.match(noun) else 'a'} {noun}"


def listed(items: Iterable[str], word: str = "and") -> str:
    *first, last = list(items) or ["nothing"]
    if len(first) > _MOST_LISTED:
        first, last = first[:_MOST_LISTED], f"{len(first) + 1 - _MOST_LISTED} more"
    return f"{', '.join(first)} {word} {last}" if first else last


def counted(number: int, noun: str) -> str:
    return f"one {noun}" if number == 1 else f"{number} {noun}s"


class Phrases:
    def __init__(self, names: Names) -> None:
        self._names = names

    def noun(self, term: Term) -> str:
        if term in _DATATYPE_NOUNS:
            return _DATATYPE_NOUNS[term]
        return local_name(term) if term in XSD else self._names.words(term)

    def value(self, term: Term) -> str:
        label = self._names.label(term)
        return label.partition('"^^')[0] + '"' if is_literal(term) and '"^^' in label else label

    def quoted(self, property: ex.Property) -> str:
        name = f"“{self._names.words(property.iri)}”"
        return f"the inverse of {name}" if property.inverse else name

    def related(self, property: ex.Property, value: str, noun: str = "") -> str:
        """A predicate such as `is located in some country`. `noun` is the head of `value`."""
        words = self._names.words(property.iri).split() or ["value"]
        if property.inverse:
            return f"is the {self.quoted(ex.ObjectProperty(property.iri))} value of {value}"
        if len(words) > 1 and " ".join(words[1:]) == noun:  # not `in country some country`
            words = words[:1]
        if words[0] in ("has", "had") and len(words) > 1 and words[-1] not in _PREPOSITIONS:
            return f"{words[0]} {value} as its {' '.join(words[1:])}"
        phrase = " ".join(words)
        if words[0] in _VERBS or (words[0].endswith("s") and words[-1] in _PREPOSITIONS):
            if len(words) == 1 or words[-1] in _PREPOSITIONS:
                return f"{phrase} {value}"
        elif words[-1] in _PREPOSITIONS and phrase != "of":
            return f"is {phrase} {value}"
        elif words[0] not in _PREPOSITIONS:
            return f"has {value}" if phrase == noun else f"has {value} as its {phrase}"
        return f"has {value} for {self.quoted(property)}"
