"""Parsing one line of N-Triples or N-Quads, in any spelling."""

import re

from miner.errors import InputError
from miner.graph.parsers.term_grammar import BLANK_NODE, NO_TRIPLE_TERMS, canonical
from miner.model.terms import Term, Triple

_SPACE = r"[ \t]*+"
_IRI = r"<(?:[^<>\\]++|\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8})*+>"
_LITERAL = (
    r'"(?:[^"\\]++|\\(?:[tbnrf"\'\\]|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}))*+"'
    rf"(?:{_SPACE}(?:@[\w-]++|\^\^{_SPACE}{_IRI}))?"
)
_PARTS = {
    "a subject": rf"({_IRI}|{BLANK_NODE})",
    "a predicate": rf"({_IRI})",
    "an object": rf"({_IRI}|{BLANK_NODE}|{_LITERAL})",
    "a full stop": rf"({_IRI}|{BLANK_NODE})?{_SPACE}\.",
    "the end of the line": r"(?:#.*)?\Z",
}
_STATEMENT = re.compile(_SPACE.join(_PARTS.values()))


VERSION = re.compile(rb'VERSION[ \t]*+"[^"]*+"[ \t]*+(?:#.*)?')  # RDF 1.2 may announce itself


def parse_line(line: str, base: str) -> tuple[Triple, Term]:
    """Return the line's triple, and the name of its graph or the empty string."""
    if not (statement := _STATEMENT.match(line)):
        raise InputError(_fault(line))
    subject, predicate, value, graph = statement.groups()
    triple = canonical(subject, base), canonical(predicate, base), canonical(value, base)
    return triple, canonical(graph, base) if graph else ""


def names_a_graph(line: str) -> bool:
    if not (statement := _STATEMENT.match(line)):
        return False
    *_, graph = statement.groups()
    return bool(graph)


def _fault(line: str) -> str:
    """Return what is wrong with a line that does not parse."""
    position = matched = 0
    for part in _PARTS.values():
        if not (match := re.compile(part + _SPACE).match(line, position)):
            break
        position, matched = match.end(), matched + 1
    if line.startswith("<<", position) and "." in line.partition(">>")[2]:
        return NO_TRIPLE_TERMS
    rest = repr(line[position : position + 40]) if line[position:] else "nothing"
    return f"expected {list(_PARTS)[matched]}, found {rest}"
