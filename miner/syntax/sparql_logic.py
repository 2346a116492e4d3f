"""SPARQL conditions as text. Each is true or false and never an error, so it can be negated."""

from collections.abc import Iterable

TRUE, FALSE = "true", "false"

_NO_SOLUTION = "?node <urn:axiomine:nothing> <urn:axiomine:nothing> ."
_LONGEST_LIST = 1000  # Virtuoso refuses lists of about 4,000


def all_of(*conditions: str) -> str:
    return _joined(conditions, "&&", neutral=TRUE, decisive=FALSE)


def any_of(*conditions: str) -> str:
    return _joined(conditions, "||", neutral=FALSE, decisive=TRUE)


def negated(condition: str) -> str:
    """Every condition is a call, an EXISTS or in brackets, so a sign in front covers it all."""
    if condition in (TRUE, FALSE):
        return FALSE if condition == TRUE else TRUE
    if condition.startswith("EXISTS"):
        return f"NOT {condition}"
    if condition.startswith(("NOT ", "!")):
        return condition.removeprefix("NOT ").removeprefix("!")
    return f"!{condition}"


def where(pattern: str, *conditions: str) -> str:
    condition = all_of(*conditions)
    return pattern if condition == TRUE else f"{pattern} FILTER({condition})"


def exists(pattern: str, *conditions: str) -> str:
    return FALSE if FALSE in conditions else f"EXISTS {{ {where(pattern, *conditions)} }}"


def either(patterns: Iterable[str]) -> str:
    options = list(patterns) or [_NO_SOLUTION]
    return options[0] if len(options) == 1 else " UNION ".join(f"{{ {one} }}" for one in options)


def among(value: str, members: Iterable[str]) -> str:
    listed = list(members)
    if len(listed) == 1:
        return f"({value} = {listed[0]})"
    starts = range(0, len(listed), _LONGEST_LIST)
    return any_of(
        *(f"({value} IN ({', '.join(listed[at : at + _LONGEST_LIST])}))" for at in starts)
    )


def _joined(conditions: Iterable[str], operator: str, neutral: str, decisive: str) -> str:
    kept = [one for one in dict.fromkeys(conditions) if one != neutral]
    if decisive in kept:
        return decisive
    if len(kept) < 2:
        return kept[0] if kept else neutral
    return f"({f' {operator} '.join(kept)})"
