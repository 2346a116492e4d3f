"""Finding the unions of classes that several rows expect, each of which wants a name."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from miner.model import expressions as ex
from miner.model.candidates import Candidate
from miner.model.claims import Claim, Claims, expected_of, named_class
from miner.model.terms import Term


class RecurringUnion(NamedTuple):
    """Some classes that stand together as the values or the subjects of several rows."""

    members: tuple[Term, ...]
    forms: tuple[Candidate, ...]  # the axioms and shapes that say so
    properties: tuple[Term, ...]  # that those are about
    rows: int


def recurring_unions(
    candidates: Iterable[Candidate], claims: Claims, owns: Callable[[Term], bool]
) -> list[RecurringUnion]:
    """Return the unions of the user's own classes that recur, the most frequent first."""
    uses: dict[tuple[Term, ...], list[tuple[Candidate, Claim]]] = {}
    for candidate in candidates:
        claim, *others = claims.of(candidate.statement)
        members = _members(expected_of(claim))
        if members and claim.property and not others and all(map(owns, members)):
            uses.setdefault(members, []).append((candidate, claim))
    unions = []
    for members, used in uses.items():
        rows = {(claim.subject, claim.property.iri) for _, claim in used if claim.property}
        if len(rows) > 1:
            forms = tuple(form for form, _ in used)
            properties = tuple(sorted({property for _, property in rows}))
            unions.append(RecurringUnion(members, forms, properties, len(rows)))
    return sorted(unions, key=lambda union: (-union.rows, union.members))


def _members(expression: ex.Expression | None) -> tuple[Term, ...]:
    """Return the classes of a union of named classes, and none for any other expression."""
    if not isinstance(expression, ex.UnionOf):
        return ()
    named = sorted(filter(None, map(named_class, expression.operands)))
    return tuple(named) if len(named) == len(expression.operands) else ()
