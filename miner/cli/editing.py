"""What `add` and `remove` share: reading an --axiom, and printing a diff."""

from __future__ import annotations

import re
import sys
from typing import TYPE_CHECKING

from miner.cli.console import printable
from miner.errors import InputError

if TYPE_CHECKING:
    from miner.model.axioms import Axiom
    from miner.model.terms import Term
    from miner.syntax.names import Names

_LONGEST_QUOTE = 60
_WITHIN_A_LINE = re.compile(r"[^\t\r\n]+")


def typed_axiom(text: str, names: Names) -> tuple[Axiom, list[tuple[Term, Term]]]:
    """Parse the text of an --axiom, and return the axiom and its annotations."""
    from miner.syntax.axiom_list import parse_typed_axiom, typed_annotations

    try:
        return parse_typed_axiom(text, names), typed_annotations(text, names)
    except InputError as error:
        shown = text if len(text) <= _LONGEST_QUOTE else f"{text[: _LONGEST_QUOTE - 1]}…"
        line = error.line if "\n" in text else None
        raise type(error)(error.reason, f"--axiom '{shown}'", line, error.column) from None


def print_diff(diff: str) -> None:
    """Print a diff as it is, or on a terminal with its control characters made harmless."""
    if sys.stdout.isatty():
        diff = _WITHIN_A_LINE.sub(lambda text: printable(text[0]), diff)
    print(diff, end="")
