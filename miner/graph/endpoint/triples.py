"""Asking for triples, and reading them from rows."""

from collections.abc import Iterable, Iterator, Mapping
from typing import TypeVar

from miner.graph.endpoint.replies import Row
from miner.graph.endpoint.server import Server
from miner.model.terms import Term, Triple, datatype_of, is_literal, lexical_form, literal
from miner.model.vocabulary import XSD
from miner.syntax.sparql.terms import is_passing_blank

T = TypeVar("T")

_ROUNDED = (XSD.double, XSD.float)


def select_values(server: Server, variables: str, pattern: str) -> tuple[str, list[str]]:
    """Return a query for the variables, among which is the object ?o, and the columns it gives."""
    if not server.is_virtuoso:
        return f"SELECT DISTINCT {variables} WHERE {{ {pattern} }}", variables.split()
    # Virtuoso writes floating-point numbers with six digits, but STR gives them whole.
    digits = "(IF(isNumeric(?o), STR(?o), ?unbound) AS ?digits)"
    query = f"SELECT DISTINCT {variables} {digits} WHERE {{ {pattern} }}"
    return query, [*variables.split(), "?digits"]


def object_in(row: Row) -> Term:
    """Return the object in a row of `select_values`, with all the digits of a number."""
    value, digits = row["o"], row.get("digits")
    if digits and is_literal(value) and datatype_of(value) in _ROUNDED:
        return literal(lexical_form(digits), datatype_of(value))
    return value


def packed(sizes: Mapping[T, int], capacity: int, most_items: int) -> Iterator[list[T]]:
    """Yield groups whose sizes sum to the capacity at most. A larger item is a group of its own."""
    group: list[T] = []
    load = 0
    for item, size in sizes.items():
        if group and (load + size > capacity or len(group) == most_items):
            yield group
            group, load = [], 0
        group.append(item)
        load += size
    if group:
        yield group


class TermPool:
    """A pool that keeps one string for each term.

    Blank nodes are numbered as they are met, whichever reply came first.
    """

    def __init__(self) -> None:
        self._terms: dict[Term, Term] = {}

    def term(self, term: Term) -> Term:
        if (known := self._terms.get(term)) is None:
            known = self._terms[term] = f"_:b{len(self._terms)}" if is_passing_blank(term) else term
        return known

    def triples(self, triples: Iterable[Triple]) -> list[Triple]:
        term = self.term
        return [
            (term(subject), term(predicate), term(value)) for subject, predicate, value in triples
        ]
