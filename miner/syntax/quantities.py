"""Numbers and long lists, as messages have them."""

from collections.abc import Sequence


def counted(number: int, noun: str) -> str:
    """`1 axiom`, `2,051 classes`."""
    ending = "" if number == 1 else "es" if noun.endswith("s") else "s"
    return f"{number:,} {noun}{ending}"


def first_few(names: Sequence[str], most: int) -> str:
    """`a, b and 3 more`."""
    more = len(names) - most
    return ", ".join(names[:most]) + (f" and {more:,} more" if more > 0 else "")
