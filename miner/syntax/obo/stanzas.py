"""An OBO text cut into stanzas and clauses, and the small grammars of their values."""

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
    kind: str  # empty for the header
    line: int  # that of the first of `lines`
    lines: list[str]


def stanzas(text: str, only: str | None = None) -> Iterator[Stanza]:
    """The header, and then each stanza."""
    kind, start, line, counted = "", 0, 1, 0
    if _START.match(f"\n{text[:1000]}"):
        text, line = f"\n{text}", 0
    ends = ((found.start(), found.end(), found[1]) for found in _START.finditer(text))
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
    """What follows a tag, without its comment. The value keeps its escapes."""
    if "{" not in rest:
        if "!" not in rest:
            return rest.strip(), []
        value = rest.partition("!")[0]
        if '"' not in value and "\\" not in value:
            return value.strip(), []
    found = (_FREE if tag in _FREE_TEXT else _STRUCTURED).match(rest)
    if not found:
        if tag in _FREE_TEXT:
            return rest.strip(), []
        raise InputError('its qualifiers are not written as {name="value", …}')
    pairs = _QUALIFIER.findall(found["qualifiers"] or "")
    return found["value"].strip(), [(name, unquoted(value.strip())) for name, value in pairs]


def words(value: str) -> list[str]:
    """A quoted text is one word, and keeps its quotes."""
    return _WORD.findall(value) if '"' in value or "\\" in value else value.split()


def cited_text(value: str) -> tuple[str, list[str], str]:
    """The parts of `"text" word… [xrefs]`."""
    if not (found := _CITED.fullmatch(value)):
        raise InputError('it is not written as "text" [references]')
    quoted, kinds, xrefs = found.groups("")
    return unescaped(quoted[1:-1]), kinds.split(), xrefs.strip()


def listed_xrefs(xrefs: str) -> list[str]:
    return [xref for one in _LISTED_XREF.findall(xrefs) if (xref := unescaped(one.strip()))]


def described_xref(value: str) -> tuple[str, str | None]:
    if not (found := _XREF.fullmatch(value)):
        return unescaped(value), None
    return unescaped(found[1].strip()), found[2] and unquoted(found[2])


def unquoted(word: str) -> str:
    return unescaped(word[1:-1] if len(word) > 1 and word[0] == word[-1] == '"' else word)


def unescaped(text: str) -> str:
    if "\\" not in text:
        return text
    return _ESCAPE.sub(lambda found: _ESCAPED.get(found[1], found[1]), text)
