"""The parts of an entity's page, and their order."""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from desktop.state.queue import QueueRow
from miner.model.candidates import Statement
from miner.model.terms import Term, is_literal, language_of, lexical_form
from miner.syntax.names import Names
from miner.syntax.tokens import Role, Token


class Heading(StrEnum):
    """The headings of a page, in their order. They are worded as in Protégé where it has them."""

    DEFINITION = "Definition"
    ANNOTATIONS = "Annotations"
    METRICS = "Metrics"
    TYPES = "Types"
    ASSERTIONS = "Property assertions"
    CHARACTERISTICS = "Characteristics"
    EQUIVALENT = "Equivalent To"
    SUPERCLASSES = "SubClass Of"
    SUPERPROPERTIES = "SubProperty Of"
    CHAINS = "SuperProperty Of (Chain)"
    INVERSE = "Inverse Of"
    DOMAINS = "Domains"
    RANGES = "Ranges"
    KEYS = "Target for Key"
    DISJOINT = "Disjoint With"
    DISJOINT_UNION = "Disjoint Union Of"
    ACCEPTED = "Accepted, not saved yet"
    SUGGESTED = "Suggested"
    SHAPES = "Shapes"
    SUBJECTS = "Subjects in the data"
    VALUES = "Values in the data"
    DOMAIN_OF = "Domain of"
    RANGE_OF = "Range of"
    USAGE = "Usage"
    DATA = "The data"


class Entry(NamedTuple):
    """One line of a section."""

    tokens: Sequence[Token]
    note: Sequence[Token] = ()  # shown muted, after the tokens
    is_foreign: bool = False  # in another language, so shown only when the user asks for more
    row: QueueRow | None = None  # a suggestion, which can be accepted from the page
    statement: Statement | None = None  # what the line says, if that can be edited from here


Sections = dict[Heading, list[Entry]]


def name_of(term: Term, names: Names) -> Token:
    """Return a term's name or a literal's text, without the quotes of Manchester syntax."""
    if is_literal(term):
        return Token(lexical_form(term), Role.PLAIN, term)
    return Token(names.caption(term), Role.NAME, term)


def language_note(value: Term) -> list[Token]:
    """Return a literal's language tag as the note of an entry, or nothing if it has none."""
    return [Token(language_of(value))] if is_literal(value) and language_of(value) else []
