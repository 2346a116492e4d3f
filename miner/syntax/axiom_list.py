"""Reading a text with one axiom on each line, in functional or Manchester syntax."""

import re
from collections.abc import Iterator

from miner.errors import InputError
from miner.files.sniffing import recognise_syntax
from miner.model.axioms import Axiom, Trait
from miner.model.expressions import Expression
from miner.model.terms import Term, is_iri
from miner.syntax.functional.calls import split_annotations
from miner.syntax.functional.interpreting import expression_of
from miner.syntax.functional.reader import parse_axiom, parse_call
from miner.syntax.manchester.reader import parse_manchester, parse_manchester_expression
from miner.syntax.manchester.typed_words import (
    AXIOM_WORDS,
    as_keyword,
    words_of,
)
from miner.syntax.names import Names

_FUNCTIONAL = re.compile(r"\s*(?!Ontology|Import|Prefix)[A-Z][A-Za-z]+\s*\(")
_PREFIX = re.compile(r"(?i)\s*@?prefix[\s(:]+?([^\s:(]*):\s*=?\s*<([^<>\s]*)>[\s).]*")
MANCHESTER_VERBS = {*AXIOM_WORDS, "Characteristics"}
_LEADING_WORDS = {f"{word}:" for word in (*Trait, "DisjointClasses", "EquivalentClasses")}
_MARKUP = ("<?", "<!", "<html")


def is_axiom_list(text: str) -> bool:
    """Tell whether the text is a list of axioms rather than a whole ontology.

    A list with a mistake in its first line is still a list.
    """
    first = next((line for _, line in numbered_lines(text) if not _PREFIX.fullmatch(line)), None)
    if first is None or _FUNCTIONAL.match(first):
        return True
    if first.lstrip().startswith(_MARKUP) or recognise_syntax(first):
        return False
    if recognise_syntax(text) is None:
        return True
    # Prefixes are declared alike in a list and in a document.
    words = words_of(first)
    return words[0] in _LEADING_WORDS or any(as_keyword(word) in MANCHESTER_VERBS for word in words)


def parse_axiom_list(text: str, names: Names, source: object = None) -> list[Axiom]:
    """Return the axioms of the text. A line may also declare a prefix for the lines after it."""
    prefixes: dict[str, str] = {}
    axioms = []
    for number, line in numbered_lines(text):
        try:
            if declared := _PREFIX.fullmatch(line):
                prefixes[declared[1]] = declared[2]
            else:
                axioms.append(parse_typed_axiom(line, names, prefixes))
        except InputError as error:
            raise type(error)(error.reason, source, number, error.column) from None
    return axioms


def parse_typed_axiom(text: str, names: Names, prefixes: dict[str, str] | None = None) -> Axiom:
    """Parse an axiom in either syntax, with whole IRIs, prefixed names, local names or labels."""
    if _FUNCTIONAL.match(text):
        return parse_axiom(text, names.prefixes | (prefixes or {}), names.resolve)
    return parse_manchester(text, names, prefixes)


def parse_typed_expression(text: str, names: Names) -> Expression:
    """Parse a class expression, as `parse_typed_axiom` would read it."""
    if _FUNCTIONAL.match(text):
        return expression_of(parse_call(text, names.prefixes, names.resolve))
    return parse_manchester_expression(text, names)


def typed_annotations(text: str, names: Names) -> list[tuple[Term, Term]]:
    """Return the annotations of an axiom in functional syntax, which `parse_typed_axiom` omits."""
    if not _FUNCTIONAL.match(text):
        return []
    annotations, _ = split_annotations(parse_call(text, names.prefixes, names.resolve))
    pairs = []
    for annotation in annotations:
        match annotation.arguments:
            case str(property), str(value) if is_iri(property):
                pairs.append((property, value))
            case _:
                raise InputError("an annotation takes a property and a value")
    return pairs


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield each line that is neither blank nor a comment, after its number."""
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            yield number, line
