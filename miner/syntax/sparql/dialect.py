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
    """The parts of SPARQL that a server gets right, each true unless it is known not to."""

    same_term: bool = True
    integers: bool = True  # false if it calls them xsd:int
    outer_variables: bool = True  # whether a filter inside EXISTS sees them
    repeated_paths: bool = True

    def reworded(self, query: str) -> str:
        """Return the query without the forms that the server gets wrong, or refuse it."""
        if not self.outer_variables and _looks_outward(query):
            raise NotCompilable("this server's EXISTS cannot compare values; download the graph")
        if not self.same_term:
            query = _SAME_TERM.sub(_without_same_term, query)
        if not self.integers:
            query = _DATATYPE.sub(_int_as_integer, query)
        return query


def _without_same_term(match: re.Match[str]) -> str:
    """Spell out a call of sameTerm as a comparison of text, language and datatype."""
    left, right = match.groups()
    if not left:
        return match[0]
    text, language, datatype = (
        f"{part}({left}) = {part}({right})" for part in ("STR", "LANG", "DATATYPE")
    )
    are_literals = f"isLiteral({left}) && isLiteral({right})"
    alike = f'{text} && {language} && (LANG({left}) != "" || {datatype})'
    return f"COALESCE(IF({are_literals}, {alike}, {left} = {right}), false)"


def _int_as_integer(match: re.Match[str]) -> str:
    """Wrap a call of DATATYPE so that it gives xsd:integer in place of xsd:int."""
    call = match[1]
    return f"IF({call} = {XSD.int}, {XSD.integer}, {call})" if call else match[0]


def _looks_outward(query: str) -> bool:
    """Tell whether an EXISTS uses an outer variable that no join with its triples can give it."""
    opened: list[str] = []
    bound: list[set[str]] = [set()]  # by the query, and by each EXISTS that is open
    for token in _TOKEN.findall(query):
        if token[-1] in "{(":
            opened.append(token)
            if token == "EXISTS {":
                bound.append(set())
        elif token in ("}", ")"):
            if opened and opened.pop() == "EXISTS {":
                bound.pop()
        elif token[0] == "?" and token not in bound[-1]:
            is_filtered = opened[-1:] == ["("]
            outer_scopes = bound[:-1]
            is_joined = not is_filtered and bool(outer_scopes) and token in outer_scopes[-1]
            if not is_joined and any(token in scope for scope in outer_scopes):
                return True
            if not is_filtered:
                bound[-1].add(token)
    return False
