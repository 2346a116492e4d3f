"""A number with its noun, for messages."""


def counted(number: int, noun: str) -> str:
    """`1 axiom`, `2,051 classes`."""
    ending = "" if number == 1 else "es" if noun.endswith("s") else "s"
    return f"{number:,} {noun}{ending}"
