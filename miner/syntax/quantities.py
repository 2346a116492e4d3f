"""Wording numbers and long lists for messages."""

from collections.abc import Sequence


def counted(number: int, noun: str) -> str:
    """Return the number with its noun: `1 axiom`, `2,051 classes`."""
    if number != 1:
        noun += "es" if noun.endswith("s") else "s"
    return f"{number:,} {noun}"


def first_few(names: Sequence[str], most: int) -> str:
    """List the first names and count the rest: `a, b and 3 more`."""
    more = len(names) - most
    return ", ".join(names[:most]) + (f" and {more:,} more" if more > 0 else "")


def in_prose(items: Sequence[str]) -> str:
    """List all the items as a sentence would: `a, b and c`."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"
