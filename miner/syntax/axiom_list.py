"""A text with one axiom on each line, in functional or Manchester syntax."""

import re
from collections.abc import Iterator

from miner.errors import InputError
from miner.model.axioms import Axiom
from miner.syntax.functional.reader import parse_axiom
from miner.syntax.manchester.reader import CLASS_AXIOM_WORDS, PROPERTY_AXIOM_WORDS, parse_manchester
from miner.syntax.names import Names

_FUNCTIONAL = re.compile(r"\s*(?!Ontology|Import)[A-Z][A-Za-z]+\s*\(")
_MANCHESTER = re.compile(rf"\S\s+(?:{'|'.join(CLASS_AXIOM_WORDS + PROPERTY_AXIOM_WORDS)}):?\s+\S")
_PREFIX = re.compile(r"\s*Prefix\s*\(\s*([^\s:]*):\s*=\s*<([^<>\s]*)>\s*\)\s*")


def is_axiom_list(text: str) -> bool:
    """As opposed to a whole ontology."""
    first = next((line for _, line in _lines(text) if not _PREFIX.fullmatch(line)), None)
    if first is None or _FUNCTIONAL.match(first):
        return True
    return bool(_MANCHESTER.search(first)) and not first.lstrip().startswith(("<?", "<!", "{"))


def parse_axiom_list(text: str, names: Names, source: object = None) -> list[Axiom]:
    prefixes: dict[str, str] = {}
    axioms = []
    for number, line in _lines(text):
        try:
            if declared := _PREFIX.fullmatch(line):
                prefixes[declared[1]] = declared[2]
            else:
                axioms.append(parse_typed_axiom(line, names, prefixes))
        except InputError as error:
            raise type(error)(error.reason, source, number, error.column) from None
    return axioms


def parse_typed_axiom(text: str, names: Names, prefixes: dict[str, str] | None = None) -> Axiom:
    """In either syntax, with whole IRIs, prefixed names, local names or labels."""
    if _FUNCTIONAL.match(text):
        return parse_axiom(text, names.prefixes | (prefixes or {}), names.resolve)
    return parse_manchester(text, names)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            yield number, line
