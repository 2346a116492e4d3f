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
    """Return the term for an IRI, refusing what could break out of the angle brackets."""
    if forbidden := NOT_IN_IRI.search(address):
        raise InputError(f"{address!r} is not an IRI: it contains {forbidden.group()!r}")
    return f"<{address}>"


def literal(text: str, datatype: Term | None = None, language: str | None = None) -> Term:
    """Return the canonical term for a literal. A language wins over a datatype."""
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
    """Return an IRI without its angle brackets."""
    return term[1:-1]


def in_full(term: Term | None) -> str:
    """Return an IRI without its brackets, another term as in N-Triples, and None as ""."""
    if term is None:
        return ""
    return address_of(term) if is_iri(term) else term


def lexical_form(term: Term) -> str:
    return unescape(term[1 : term.rindex('"')])


def datatype_of(term: Term) -> Term:
    suffix = term[term.rindex('"') + 1 :]
    if not suffix:
        return _STRING
    return _LANGUAGE_STRING if suffix[0] == "@" else suffix[2:]


def language_of(term: Term) -> str:
    """Return a literal's language tag, or the empty string."""
    suffix = term[term.rindex('"') + 1 :]
    return suffix[1:] if suffix.startswith("@") else ""


def local_name(term: Term) -> str:
    """Return the end of an IRI: what follows its last slash or hash, or else its last colon."""
    address = address_of(term).rstrip("/#")
    cut = max(address.rfind("/"), address.rfind("#"))
    return address[(cut if cut >= 0 else address.rfind(":")) + 1 :]


def namespace_of(term: Term) -> str:
    match = _NAMESPACE.match(address_of(term))
    return match.group() if match else ""


def unescape(text: str) -> str:
    """Undo the backslash escapes of N-Triples and Turtle."""
    return _ESCAPE.sub(_unescaped, text) if "\\" in text else text


def _unescaped(match: re.Match[str]) -> str:
    short_code, long_code, character = match.groups()
    if character is not None:
        return _SHORT_ESCAPES.get(character, character)
    code = int(short_code or long_code, 16)
    if code > 0x10FFFF or 0xD800 <= code <= 0xDFFF:
        raise InputError(f"{match.group()} is not a character")
    return chr(code)
