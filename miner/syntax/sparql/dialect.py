"""Rewording our queries for a server that is known to get a part of SPARQL wrong."""

import re
from dataclasses import dataclass

from miner.model.vocabulary import XSD
from miner.syntax.sparql.terms import NotCompilable

_STRING, _IRI = r'"(?:[^"\\]|\\.)*"', r'<[^<>"\s]+>'
_TERM = rf"\?\w+|{_IRI}|{_STRING}(?:@[\w-]+|\^\^{_IRI})?"
# Strings and IRIs are matched too, so that nothing inside them is taken for a call.
_SAME_TERM = re.compile(rf"{_STRING}|{_IRI}|sameTerm\(({_TERM}), ({_TERM})\)")
_DATATYPE = re.compile(rf"{_STRING}|{_IRI}|(DATATYPE\((?:{_TERM})\))")
_TOKEN = re.compile(rf"{_STRING}|{_IRI}|EXISTS \{{|[{{}}()]|\?\w+")


@dataclass(frozen=True, slots=True)
class Dialect:
    """What a server gets right."""

    same_term: bool = True
    integers: bool = True  # false if it calls them xsd:int
    outer_variables: bool = True  # whether a filter inside EXISTS sees them
    repeated_paths: bool = True

    def reworded(self, query: str) -> str:
        if not self.outer_variables and _looks_outward(query):
            raise NotCompilable("this server's EXISTS cannot compare values; download the graph")
        if not self.same_term:
            query = _SAME_TERM.sub(_without_same_term, query)
        if not self.integers:
            query = _DATATYPE.sub(_int_as_integer, query)
        return query


def _without_same_term(found: re.Match[str]) -> str:
    one, other = found.groups()
    if not one:
        return found[0]
    text, language, datatype = (
        f"{part}({one}) = {part}({other})" for part in ("STR", "LANG", "DATATYPE")
    )
    alike = f'{text} && {language} && (LANG({one}) != "" || {datatype})'
    return f"COALESCE(IF(isLiteral({one}) && isLiteral({other}), {alike}, {one} = {other}), false)"


def _int_as_integer(found: re.Match[str]) -> str:
    return f"IF({found[1]} = {XSD.int}, {XSD.integer}, {found[1]})" if found[1] else found[0]


def _looks_outward(query: str) -> bool:
    """Whether an EXISTS uses an outer variable that no join with its own triples can give it."""
    opened: list[str] = []
    bound: list[set[str]] = [set()]  # by the query, and by each EXISTS that is open
    for token in _TOKEN.findall(query):
        if token[-1] in "{(":
            opened.append(token)
            bound += [set()] * (token == "EXISTS {")
        elif token in ("}", ")"):
            if opened and opened.pop() == "EXISTS {":
                bound.pop()
        elif token[0] == "?" and token not in bound[-1]:
            is_filtered = opened[-1:] == ["("]
            is_joined = not is_filtered and any(token in one for one in bound[-2:-1])
            if not is_joined and any(token in one for one in bound[:-1]):
                return True
            if not is_filtered:
                bound[-1].add(token)
    return False
