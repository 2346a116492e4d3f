"""What all readers of OWL's calls share, whichever syntax they read."""

import re

from miner.errors import InputError
from miner.model.terms import Term, literal, unescape
from miner.syntax.functional.writer import Argument, Call

LANGUAGE_TAG = re.compile(r"[A-Za-z]+(?:-[A-Za-z0-9]+)*")


def escaped_literal(quoted: str, datatype: Term | None, language: str | None) -> Term:
    """An axiom that must fit on one line has the escapes of N-Triples."""
    return literal(unescape(quoted), datatype, checked_language(language))


def side_of(data: bool) -> str:
    """What the names of calls start with, as in DataUnionOf and ObjectUnionOf."""
    return "Data" if data else "Object"


def split_annotations(call: Call) -> tuple[list[Call], list[Argument]]:
    notes = [one for one in call.arguments if isinstance(one, Call) and one.name == "Annotation"]
    return notes, [one for one in call.arguments if one not in notes]


def checked_language(language: str | None) -> str | None:
    if language and not LANGUAGE_TAG.fullmatch(language):
        raise InputError(f"{language!r} is not a language tag")
    return language
