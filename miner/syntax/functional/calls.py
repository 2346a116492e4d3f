"""Helpers for every reader that turns an OWL syntax into `Call` values."""

import re

from miner.errors import InputError
from miner.model.terms import Term, literal, unescape
from miner.syntax.functional.writer import Argument, Call

LANGUAGE_TAG = re.compile(r"[A-Za-z]+(?:-[A-Za-z0-9]+)*")


def escaped_literal(quoted: str, datatype: Term | None, language: str | None) -> Term:
    """Return the literal for a quoted text with the escapes of N-Triples.

    An axiom that must fit on one line is written with those.
    """
    return literal(unescape(quoted), datatype, checked_language(language))


def side_of(data: bool) -> str:
    """Return the word that the name of a call starts with, as in DataUnionOf and ObjectUnionOf."""
    return "Data" if data else "Object"


def split_annotations(call: Call) -> tuple[list[Call], list[Argument]]:
    """Return the call's annotations, and its other arguments."""
    annotations = [
        argument
        for argument in call.arguments
        if isinstance(argument, Call) and argument.name == "Annotation"
    ]
    return annotations, [argument for argument in call.arguments if argument not in annotations]


def checked_language(language: str | None) -> str | None:
    if language and not LANGUAGE_TAG.fullmatch(language):
        raise InputError(f"{language!r} is not a language tag")
    return language
