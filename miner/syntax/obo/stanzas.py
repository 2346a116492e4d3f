"""Cutting an OBO text into stanzas and clauses, and reading the small grammars of values."""

import re
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from miner.errors import InputError

Qualifiers: TypeAlias = list[tuple[str, str]]

# A quotation mark or a bracket in these is only a character.
_FREE_TEXT = frozenset({"name", "comment", "remark", "owl-axioms", "created_by", "saved-by"})
_QUOTED = r'"(?:[^"\\]++|\\.)*+"'
_START = re.compile(r"\n[ \t]*+\[(\w++)\][ \t]*+(?:![^\n]*+)?(?=\n|\Z)")
_QUALIFIER = re.compile(rf'\s*+([^\s=,{{}}"]++)\s*+=\s*+({_QUOTED}|[^,{{}}"]*+)\s*+,?')
_ENDING = rf"(?:\{{(?P<qualifiers>(?:{_QUALIFIER.pattern})*+)\s*+\}}\s*+)?(?:!.*)?\Z"
_STRAY_BRACE = r'\{(?!\s*+(?:[^\s=,{}"]++\s*+=|\}))'
_FREE = re.compile(rf"(?P<value>(?:[^\\!{{]++|\\.?|{_STRAY_BRACE})*+){_ENDING}")
_STRUCTURED = re.compile(
    rf'(?P<value>(?:[^\\!{{"\[]++|\\.?|{_QUOTED}|\[(?:[^\[\]\\"]++|\\.|{_QUOTED})*+\]|["\[]'
    rf"|{_STRAY_BRACE})*+){_ENDING}"
)
_WORD = re.compile(rf"{_QUOTED}|(?:[^\s\\]++|\\.?)++")
_CITED = re.compile(rf"({_QUOTED})([^\[]*+)(?:\[(.*)\])?")
_XREF = re.compile(rf'((?:[^"\\]++|\\.?)*+)({_QUOTED})?')
_LISTED_XREF = re.compile(rf'((?:[^,"\\{{]++|\\.?)++)(?:{_QUOTED}\s*+)?(?:\{{[^{{}}]*+\}})?')
_ESCAPE = re.compile(r"\\(.)")
_ESCAPED = {"n": "\n", "t": "\t", "W": " "}


class Stanza(NamedTuple):
    """A section of an OBO text, such as a `[Term]` or the header."""

    kind: str  # empty for the header
    line: int  # that of the first of `lines`
    lines: list[str]


def stanzas(text: str, only: str | None = None) -> Iterator[Stanza]:
    """Yield the header and then each stanza, or `only` the stanzas of one kind."""
    kind, start = "", 0
    line, counted = 1, 0  # lines are counted only up to a stanza that is wanted
    if _START.match(f"\n{text[:1000]}"):  # a stanza on the first line has no line break before it
        text, line = f"\n{text}", 0
    ends = ((heading.start(), heading.end(), heading[1]) for heading in _START.finditer(text))
    while True:
        end, next_start, next_kind = next(ends, (len(text), 0, ""))
        if only is None or kind == only:
            line += text.count("\n", counted, start)
            counted = start
            yield Stanza(kind, line, text[start:end].split("\n"))
        if not next_kind:
            return
        kind, start = next_kind, next_start


def value_and_qualifiers(tag: str, rest: str) -> tuple[str, Qualifiers]:
    """Split what follows a tag, and drop its comment. The value keeps its escapes."""
    if "{" not in rest:
        if "!" not in rest:
            return rest.strip(), []
        value = rest.partition("!")[0]
        if '"' not in value and "\\" not in value:
            return value.strip(), []
    parts = (_FREE if tag in _FREE_TEXT else _STRUCTURED).match(rest)
    if not parts:
        if tag in _FREE_TEXT:
            return rest.strip(), []
        raise InputError('its qualifiers are not written as {name="value", …}')
    pairs = _QUALIFIER.findall(parts["qualifiers"] or "")
    return parts["value"].strip(), [(name, unquoted(value.strip())) for name, value in pairs]


def words(value: str) -> list[str]:
    """Split a value into words. A quoted text is one word, and keeps its quotes."""
    return _WORD.findall(value) if '"' in value or "\\" in value else value.split()


def cited_text(value: str) -> tuple[str, list[str], str]:
    """Return the three parts of `"text" word… [xrefs]`."""
    if not (parts := _CITED.fullmatch(value)):
        raise InputError('it is not written as "text" [references]')
    quoted, kinds, xrefs = parts.groups("")
    return unescaped(quoted[1:-1]), kinds.split(), xrefs.strip()


def listed_xrefs(xrefs: str) -> list[str]:
    return [xref for written in _LISTED_XREF.findall(xrefs) if (xref := unescaped(written.strip()))]


def described_xref(value: str) -> tuple[str, str | None]:
    """Split `xref "description"` into its parts. The description is optional."""
    if not (parts := _XREF.fullmatch(value)):
        return unescaped(value), None
    return unescaped(parts[1].strip()), parts[2] and unquoted(parts[2])


def unquoted(word: str) -> str:
    return unescaped(word[1:-1] if len(word) > 1 and word[0] == word[-1] == '"' else word)


def unescaped(text: str) -> str:
    if "\\" not in text:
        return text
    return _ESCAPE.sub(lambda escape: _ESCAPED.get(escape[1], escape[1]), text)
