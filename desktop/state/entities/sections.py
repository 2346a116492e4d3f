"""The parts of an entity's page, and their order."""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from desktop.state.queue import QueueRow
from miner.model.terms import Term, is_literal, language_of, lexical_form
from miner.syntax.names import Names
from miner.syntax.tokens import Role, Token


class Heading(StrEnum):
    """Protégé's, where it has one."""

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
    tokens: Sequence[Token]
    note: Sequence[Token] = ()  # muted, after it
    is_foreign: bool = False  # in its language, so shown only when she asks for more
    row: QueueRow | None = None  # which can be accepted


Sections = dict[Heading, list[Entry]]


def name_of(term: Term, names: Names) -> Token:
    """Outside Manchester syntax, and so without quotes."""
    if is_literal(term):
        return Token(lexical_form(term), Role.PLAIN, term)
    return Token(names.caption(term), Role.NAME, term)


def language_note(value: Term) -> list[Token]:
    return [Token(language_of(value))] if is_literal(value) and language_of(value) else []
