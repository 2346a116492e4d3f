"""The Store that answers the queries of shapes. It lives in a process that can be stopped."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any

import pyoxigraph as ox

from miner.errors import InputError
from miner.evidence.shapes import prebinding
from miner.model.terms import Term, Triple, datatype_of, is_iri, lexical_form, literal
from miner.model.vocabulary import XSD

Solution = dict[str, Term]

_DISGUISE = "urn:axiomine:as-written:"
_DISGUISED = f'"^^<{_DISGUISE}'
_OF_XSD = f'"^^<{XSD}'


def add(triples: Sequence[Triple], graph: Term = "") -> None:
    _examine(value for _, _, value in triples)
    lines = (f"{s} {p} {_stored(o)} {graph} .\n" for s, p, o in triples)
    _store().extend(_parsed("".join(lines)))


def replace_graph(graph: Term, triples: Sequence[Triple]) -> None:
    _store().remove_graph(_node(graph))
    add(triples, graph)


def solutions(
    query: str, is_ask: bool, path: str, bindings: Sequence[Mapping[str, Term]]
) -> list[list[Solution]]:
    """Those for each set of pre-bound values. An ASK that is denied has one empty solution."""
    form = "ASK" if is_ask else "SELECT"
    text = prebinding.rewritten(query, form, list(bindings[0]), path, _stored)
    _examine(term for one in bindings for term in one.values())
    current: dict[str, Any] = {}
    functions: dict[Any, Any] = {
        _node(prebinding.BOUND): lambda name: current[name.value],
        _node(prebinding.VALUE): _value,
        _node(prebinding.DATATYPE): lambda node: getattr(_value(node), "datatype", None),
        _node(prebinding.SPELLING): lambda node: ox.Literal(str(node) * _is_disguised(node)),
        _node(prebinding.AS_SPELT): _as_spelt,
    }
    found: list[list[Solution]] = []
    sound = set() if is_ask else _without_solutions(query, bindings[1:])  # the first shows faults
    for one in bindings:
        if one.get("this") in sound:
            found.append([])
            continue
        current.update({name: _node(_stored(term)) for name, term in one.items()})
        try:
            answer = _store().query(text, custom_functions=functions)
        except SyntaxError as error:
            raise InputError(_syntax_fault(text, str(error))) from None
        found.append(
            _rows(answer) if isinstance(answer, ox.QuerySolutions) else [{}] * (not answer)
        )
    return found


def _without_solutions(query: str, bindings: Sequence[Mapping[str, Term]]) -> set[Term]:
    """One query clears most focus nodes, for each of which Oxigraph would parse and plan anew."""
    named = {one["this"] for one in bindings if is_iri(one["this"])}
    if not named or not (patterns := prebinding.screening(query, bindings[0])):
        return set()
    try:
        asked = f"SELECT DISTINCT ?this {{ VALUES ?this {{ {' '.join(named)} }} {patterns} }}"
        answer: Any = _store().query(prebinding.rewritten(asked, "SELECT", (), "", _stored))
    except (SyntaxError, InputError):
        return set()
    return named.difference(str(row[0]) for row in answer)


def _rows(answer: ox.QuerySolutions) -> list[Solution]:
    names = [prebinding.variable_name(variable.value) for variable in answer.variables]
    return [
        {
            name: str(node).replace(_DISGUISED, '"^^<') if _is_disguised(node) else str(node)
            for name, node in zip(names, row, strict=True)
            if node is not None
        }
        for row in answer
    ]


def _syntax_fault(text: str, complaint: str) -> str:
    """Oxigraph's places are in the rewritten text, which the user has never seen."""
    place = re.search(r"at 1:(\d+)", complaint)
    before = text[: int(place[1])].split() if place else []
    own = [word for word in before[-6:] if "urn:axiomine:" not in word]
    return f"it is not valid SPARQL near '{' '.join(own)}'" if own else "it is not valid SPARQL"


@cache
def _store() -> ox.Store:
    return ox.Store()


_as_in_a_store: dict[Term, Term] = {}  # of each literal with a datatype of XSD


def _examine(terms: Iterable[Term]) -> None:
    """Asks a Store what it makes of these literals."""
    new = list({term for term in terms if _OF_XSD in term and term not in _as_in_a_store})
    if new:
        trial = ox.Store()
        trial.extend(_parsed("".join(f"<n:{n}> <n:> {term} .\n" for n, term in enumerate(new))))
        for quad in trial:
            _as_in_a_store[new[int(str(quad.subject)[3:-1])]] = str(quad.object)


def _stored(term: Term) -> Term:
    if _OF_XSD not in term:
        return term
    _examine([term])
    if _as_in_a_store[term] == term:
        return term
    return literal(lexical_form(term), f"<{_DISGUISE}{datatype_of(term)[1:]}")


def _is_disguised(node: Any) -> bool:
    return isinstance(node, ox.Literal) and node.datatype.value.startswith(_DISGUISE)


def _value(node: Any) -> Any:
    if not _is_disguised(node):
        return node
    return ox.Literal(node.value, datatype=ox.NamedNode(node.datatype.value[len(_DISGUISE) :]))


def _as_spelt(extreme: Any, spellings: ox.Literal) -> Any:
    """The result of MIN or MAX, as one of the compared literals has it."""
    for spelling in sorted(filter(None, spellings.value.split("\n"))):
        if _as_in_a_store.get(spelling.replace(_DISGUISED, '"^^<')) == str(extreme):
            return _node(spelling)
    return extreme


def _node(term: Term) -> Any:
    return next(_parsed(f"<n:> <n:> {term} .")).object


def _parsed(lines: str) -> ox.QuadParser:
    """Unlike `Store.load`, this keeps the labels of blank nodes."""
    return ox.parse(lines.encode(errors="replace"), ox.RdfFormat.N_QUADS, lenient=True)
