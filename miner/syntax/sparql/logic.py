"""SPARQL conditions as text. Each is true or false and never an error, so it can be negated."""

from collections.abc import Iterable
from itertools import product

TRUE, FALSE = "true", "false"

_NO_SOLUTION = "?node <urn:axiomine:nothing> <urn:axiomine:nothing> ."
_LONGEST_LIST = 1000  # Virtuoso refuses lists of about 4,000


def all_of(*conditions: str) -> str:
    return _connected(conditions, "&&", neutral=TRUE, decisive=FALSE)


def any_of(*conditions: str) -> str:
    return _connected(conditions, "||", neutral=FALSE, decisive=TRUE)


def negated(condition: str) -> str:
    """Return the opposite condition.

    Every condition is a call, an EXISTS or in brackets, so a sign in front covers it all.
    """
    if condition in (TRUE, FALSE):
        return FALSE if condition == TRUE else TRUE
    if condition.startswith("EXISTS"):
        return f"NOT {condition}"
    if condition.startswith(("NOT ", "!")):
        return condition.removeprefix("NOT ").removeprefix("!")
    return f"!{condition}"


class _Union(str):
    """The text of a UNION that remembers its branches.

    Filters and joins go into each branch, because Virtuoso misapplies them outside.
    """

    branches: list[str]


def where(pattern: str, *conditions: str) -> str:
    """Return the pattern, filtered by all the conditions."""
    if (condition := all_of(*conditions)) == TRUE:
        return pattern
    return either(f"{branch} FILTER({condition})" for branch in branches(pattern))


def joined(*patterns: str) -> str:
    """Return the join of the patterns, with any unions multiplied out."""
    return either(map(" ".join, product(*map(branches, filter(None, patterns)))))


def either(patterns: Iterable[str]) -> str:
    """Return the union of the patterns. The union of none has no solution."""
    options = [branch for pattern in patterns for branch in branches(pattern)] or [_NO_SOLUTION]
    if len(options) == 1:
        return options[0]
    union = _Union(" UNION ".join(f"{{ {branch} }}" for branch in options))
    union.branches = options
    return union


def exists(pattern: str, *conditions: str) -> str:
    """Return the condition that the pattern has a solution that meets all the conditions."""
    if FALSE in conditions:
        return FALSE
    return any_of(*(f"EXISTS {{ {branch} }}" for branch in branches(where(pattern, *conditions))))


def among(value: str, members: Iterable[str]) -> str:
    """Return the condition that the value equals one of the members, which are SPARQL text."""
    listed = list(members)
    if len(listed) == 1:
        return f"({value} = {listed[0]})"
    chunks = (listed[at : at + _LONGEST_LIST] for at in range(0, len(listed), _LONGEST_LIST))
    return any_of(*(f"({value} IN ({', '.join(chunk)}))" for chunk in chunks))


def branches(pattern: str) -> list[str]:
    """Return the branches of a union, or else the pattern alone."""
    return pattern.branches if isinstance(pattern, _Union) else [pattern]


def _connected(conditions: Iterable[str], operator: str, neutral: str, decisive: str) -> str:
    """Join conditions by the operator. A `neutral` one is dropped, and a `decisive` one wins."""
    kept = [condition for condition in dict.fromkeys(conditions) if condition != neutral]
    if decisive in kept:
        return decisive
    if len(kept) < 2:
        return kept[0] if kept else neutral
    return f"({f' {operator} '.join(kept)})"
