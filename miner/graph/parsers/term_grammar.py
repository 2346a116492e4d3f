"""What the canonical text of a term looks like, and how any other spelling is brought to it."""

import re

from miner.errors import InputError
from miner.files.iris import resolve
from miner.model.terms import Term, Triple, lexical_form, literal, unescape
from miner.model.vocabulary import XSD

TRIPLE_TERM = "<<( )>>"  # what a parser gives for any of them
NO_TRIPLE_TERMS = "triple terms (RDF 1.2) are not read"

_LONGEST_SHOWN = 150
_NOT_IN_IRI = r'[\x00-\x20<>"{}|^`\\\ud800-\udfff]'
_IRI = rf"<[A-Za-z][A-Za-z0-9+.-]*+:[^{_NOT_IN_IRI[1:]}*+>"
_LANGUAGE = r"[a-z]++(?:-[a-z0-9]++)*+(?:--ltr|--rtl)?"
# Wider than the standard: `BlankLabels` renames what other programs could not read.
_IN_LABEL = r"[^\x00-,./;-@\[-^`{-\x7f\ud800-\udfff]"
BLANK_NODE = rf"_:(?!-){_IN_LABEL}++(?:\.++{_IN_LABEL}++)*+"
_ESCAPE = r'\\(?:[btnfr"\\]|u00(?:0[0-7BEF]|1[0-9A-F]|7F)|uFFF[EF])'
_LITERAL = (
    rf'"(?:[^\x00-\x1f\x7f"\\\ufffe\uffff\ud800-\udfff]++|{_ESCAPE})*+"'
    rf"(?:@{_LANGUAGE}|\^\^(?!{re.escape(XSD.string)}){_IRI})?"
)
CANONICAL = re.compile(f"{_IRI}|{_LITERAL}|{BLANK_NODE}")
# As many canonical terms as follow one another, each on a line of its own.
CANONICAL_LINES = re.compile(f"(?:(?:{CANONICAL.pattern})\n)*+")


def canonical(written: str, base: str) -> Term:
    """Return the term for any spelling that N-Triples allows, or one with a relative IRI."""
    if CANONICAL.fullmatch(written):
        return written
    term = written = _with_whole_characters(written)
    if written.startswith("<"):
        term = f"<{resolve(unescape(written[1:-1]), base)}>"
    elif written.startswith('"'):
        suffix = written[written.rindex('"') + 1 :].strip()
        datatype = canonical(suffix[2:].strip(), base) if suffix.startswith("^^") else None
        term = literal(lexical_form(written), datatype, None if datatype else suffix[1:])
    if not CANONICAL.fullmatch(term):
        raise InputError(fault_in(term))
    return term


def fault_in_triple(triple: Triple) -> str:
    """Return why a parser's triple cannot be used."""
    bad = [term for term in triple if not CANONICAL.fullmatch(term)]
    return fault_in(bad[0]) if bad else f"{' '.join(triple)} has a term out of place"


def fault_in(term: str) -> str:
    """Return why a parser's term, which is not canonical, cannot be used."""
    if term.startswith("<<("):
        return NO_TRIPLE_TERMS
    if term.startswith('"'):
        suffix = term[term.rindex('"') + 1 :]
        if suffix.startswith("^^"):
            return fault_in(suffix[2:])
        return f"{suffix[1:]!r} is not a language tag" if suffix else "a literal is not Unicode"
    if term.startswith("_"):
        return f"{term!r} is not the label of a blank node"
    address = term[1:-1]
    shown = repr(address if len(address) <= _LONGEST_SHOWN else address[:_LONGEST_SHOWN] + "…")
    if forbidden := re.search(_NOT_IN_IRI, address):
        return f"{shown} is not an IRI: it contains {forbidden.group()!r}"
    return f"{shown} is not an absolute IRI"


def _with_whole_characters(written: str) -> str:
    """Return the text with each escaped surrogate pair as one character.

    Java escapes a character beyond U+FFFF as its two halves in UTF-16.
    """

    def joined(match: re.Match[str]) -> str:
        high, low = match.groups()
        return bytes.fromhex(high + low).decode("utf-16-be") if high else match.group()

    return re.sub(r"\\\\|\\u([Dd][89ABab]\w\w)\\u([Dd][C-Fc-f]\w\w)", joined, written)
