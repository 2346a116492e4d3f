"""Terms to and from SPARQL. Every term enters a query through `written`."""

import re
from collections.abc import Iterable

from miner.errors import InputError
from miner.model import shapes as sh
from miner.model.terms import (
    NOT_IN_IRI,
    Term,
    datatype_of,
    is_blank,
    is_iri,
    language_of,
    lexical_form,
    literal,
)
from miner.model.vocabulary import XSD

STORED_BLANK = "nodeID://"  # Virtuoso's blank nodes keep such a name, and can be asked for by it

_LANGUAGE = re.compile(r"[a-z]+(?:-[a-z0-9]+)*")
_STORED_LABEL = re.compile(r"_:nodeID\.([A-Za-z0-9]+)")


class NotCompilable(InputError):
    """An error that says why something cannot be asked in SPARQL."""


def written(term: Term) -> str:
    """Return the term as SPARQL text, or raise `NotCompilable` if no query can safely hold it."""
    if is_iri(term):
        if term[-1] != ">" or NOT_IN_IRI.search(term, 1, len(term) - 1):
            raise NotCompilable(f"{term} is not an IRI that a query can hold")
        return term
    if is_blank(term):
        if not (stored := _STORED_LABEL.fullmatch(term)):
            raise NotCompilable("a query cannot name a blank node")
        return f"<{STORED_BLANK}{stored[1]}>"
    text, language = quoted(lexical_form(term)), language_of(term)
    if language:
        if not _LANGUAGE.fullmatch(language):
            raise NotCompilable(f"'{language}' is not a language tag")
        return f"{text}@{language}"
    return text if datatype_of(term) == XSD.string else f"{text}^^{written(datatype_of(term))}"


def can_be_written(term: Term) -> bool:
    try:
        written(term)
    except NotCompilable:
        return False
    return True


def is_passing_blank(term: Term) -> bool:
    """Tell whether the term is a blank node that is known only within the reply that it came in."""
    return is_blank(term) and not _STORED_LABEL.fullmatch(term)


def quoted(text: str) -> str:
    """Return the text as a SPARQL string.

    Some servers decode Unicode escapes before they parse, so a backslash of the text must never be
    followed by a `u`. That letter is itself written as an escape.
    """

    def with_letter_escaped(match: re.Match[str]) -> str:
        letter = match[1]
        return "\\\\" + (f"\\u{ord(letter):04X}" if letter else "")

    return re.sub(r"\\\\([uU]?)", with_letter_escaped, literal(text))


def values(variable: str, terms: Iterable[Term]) -> str:
    """Return a VALUES clause that binds the variable to each of the terms."""
    listed = list(map(written, terms))
    if len(listed) == 1 and listed[0].startswith(f"<{STORED_BLANK}"):
        listed *= 2  # Virtuoso finds nothing for a blank node that is alone in the list
    return f"VALUES {variable} {{ {' '.join(listed)} }}"


def blank_term(label: str, reply_number: int) -> Term:
    """Return the term for a blank node in a server's reply.

    A label means nothing outside its reply, unless it is the store's own name for the node.
    """
    stored = label.removeprefix(STORED_BLANK)
    if stored != label and stored.isascii() and stored.isalnum():
        return f"_:nodeID.{stored}"
    plain = label if label.isascii() and label.isalnum() else f"-{label.encode().hex()}"
    return f"_:r{reply_number}.{plain}"


def received_iri(address: str) -> Term:
    """Return the term for an IRI in a server's reply.

    Stores hold IRIs that no syntax allows. Those are escaped, and are never sent back.
    """
    return f"<{NOT_IN_IRI.sub(_escaped, address)}>"


def _escaped(match: re.Match[str]) -> str:
    return f"\\u{ord(match[0]):04X}"


def path_text(path: sh.Path) -> str:
    """Return a SHACL path as a SPARQL property path."""
    match path:
        case str():
            return written(path)
        case sh.InversePath(inner):
            return f"(^{path_text(inner)})"
        case sh.SequencePath(steps):
            return f"({'/'.join(map(path_text, steps))})"
        case sh.AlternativePath(options):
            return f"({'|'.join(map(path_text, options))})"
    return f"({path_text(path.path)}){sh.REPETITION_SIGNS[path.repetition]}"
