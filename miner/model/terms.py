"""RDF terms, each held as its canonical N-Triples text.

`<http://example.org/a>`, `_:b1`, `"text"`, `"text"@en` and `"01"^^<…#int>` are terms. Equal terms
are equal strings, and a literal keeps the lexical form and datatype that it was written with.
"""

import re
from typing import TypeAlias

from miner.errors import InputError

Term: TypeAlias = str
Triple: TypeAlias = tuple[Term, Term, Term]

_STRING = "<http://www.w3.org/2001/XMLSchema#string>"
_LANGUAGE_STRING = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString>"
NOT_IN_IRI = re.compile(r'[\x00-\x20<>"{}|^`\\]')
# An OBO id space, such as …/obo/GO_, is a namespace of its own.
_NAMESPACE = re.compile(r".*/obo/[A-Za-z]+_(?=[0-9])|.*[/#]|.*:|")
_SHORT_ESCAPES = {"b": "\b", "t": "\t", "n": "\n", "f": "\f", "r": "\r", '"': '"', "\\": "\\"}
_ESCAPES = {code: f"\\u{code:04X}" for code in (*range(0x20), 0x7F, 0xFFFE, 0xFFFF)} | {
    ord(character): "\\" + letter for letter, character in _SHORT_ESCAPES.items()
}
_ESCAPE = re.compile(r"\\(?:u([0-9A-Fa-f]{4})|U([0-9A-Fa-f]{8})|(.))", re.DOTALL)


def iri(address: str) -> Term:
    """The term for an IRI. Refuses what could break out of the angle brackets."""
    if found := NOT_IN_IRI.search(address):
        raise InputError(f"{address!r} is not an IRI: it contains {found.group()!r}")
    return f"<{address}>"


def literal(text: str, datatype: Term | None = None, language: str | None = None) -> Term:
    is_plain = text.isprintable() and '"' not in text and "\\" not in text
    quoted = f'"{text if is_plain else text.translate(_ESCAPES)}"'
    if language:
        return f"{quoted}@{language.lower()}"
    return quoted if datatype in (None, _STRING) else f"{quoted}^^{datatype}"


def is_iri(term: Term) -> bool:
    return term[0] == "<"


def is_blank(term: Term) -> bool:
    return term[0] == "_"


def is_literal(term: Term) -> bool:
    return term[0] == '"'


def address_of(term: Term) -> str:
    """An IRI without its angle brackets."""
    return term[1:-1]


def in_full(term: Term | None) -> str:
    """An IRI without its brackets; a literal or a blank node as in N-Triples."""
    return "" if term is None else address_of(term) if is_iri(term) else term


def lexical_form(term: Term) -> str:
    return unescape(term[1 : term.rindex('"')])


def datatype_of(term: Term) -> Term:
    suffix = term[term.rindex('"') + 1 :]
    if not suffix:
        return _STRING
    return _LANGUAGE_STRING if suffix[0] == "@" else suffix[2:]


def language_of(term: Term) -> str:
    """A literal's language tag, or the empty string."""
    suffix = term[term.rindex('"') + 1 :]
    return suffix[1:] if suffix.startswith("@") else ""


def local_name(term: Term) -> str:
    address = address_of(term).rstrip("/#")
    cut = max(address.rfind("/"), address.rfind("#"))
    return address[(cut if cut >= 0 else address.rfind(":")) + 1 :]


def namespace_of(term: Term) -> str:
    found = _NAMESPACE.match(address_of(term))
    return found.group() if found else ""


def unescape(text: str) -> str:
    """Undo the backslash escapes of N-Triples and Turtle."""
    return _ESCAPE.sub(_unescaped, text) if "\\" in text else text


def _unescaped(match: re.Match[str]) -> str:
    if match[3] is not None:
        return _SHORT_ESCAPES.get(match[3], match[3])
    code = int(match[1] or match[2], 16)
    if code > 0x10FFFF or 0xD800 <= code <= 0xDFFF:
        raise InputError(f"{match.group()} is not a character")
    return chr(code)
