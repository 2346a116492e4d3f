"""The inside of the sandbox: an Oxigraph store that returns literals exactly as they were written.

This module runs in the sandbox's own process, so its state belongs to one sandbox. Oxigraph would
normalise a literal such as "01"^^xsd:int. Such a literal is therefore stored in *disguise*, with a
datatype of ours that Oxigraph leaves alone.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any

import pyoxigraph as ox

from miner.errors import InputError
from miner.evidence.sandbox import rewriting
from miner.model.terms import Term, Triple, datatype_of, is_iri, lexical_form, literal
from miner.model.vocabulary import XSD

Solution = dict[str, Term]

_DISGUISE = "urn:axiomine:as-written:"
_DISGUISED = f'"^^<{_DISGUISE}'
_OF_XSD = f'"^^<{XSD}'
_QUOTED_WORD = re.compile(r"""["']([a-z]+(?:-[A-Za-z0-9]+)+)["']""")
_WORDS_QUOTED = 6  # before the place of a syntax error

# What Oxigraph makes of each literal with an XSD datatype that has been seen so far.
_normalised: dict[Term, Term] = {}
# The language tags as the data writes them, by the lower case in which Oxigraph holds them.
_tags: dict[str, str] = {}


def add(triples: Sequence[Triple], graph: Term = "") -> None:
    """Add triples to the named graph, or else to the default graph."""
    _learn_normal_forms(value for _, _, value in triples)
    lines = (f"{s} {p} {_stored(o)} {graph} .\n" for s, p, o in triples)
    _store().extend(_parsed("".join(lines)))


def replace_graphs(graphs: Mapping[Term, Sequence[Triple]]) -> None:
    _learn_normal_forms(value for triples in graphs.values() for _, _, value in triples)
    for graph, triples in graphs.items():
        _store().remove_graph(_node(graph))
        add(triples, graph)


def spell_tags(spellings: Mapping[str, str]) -> None:
    _tags.update(spellings)


def solutions(
    query: str, is_ask: bool, path: str, bindings: Sequence[Mapping[str, Term]]
) -> list[list[Solution]]:
    """Run a query once for each set of pre-bound values, and return the solutions of each run.

    An ASK that is denied has one empty solution, and one that is affirmed has none.
    """
    form = "ASK" if is_ask else "SELECT"
    text = rewriting.rewritten(query, form, list(bindings[0]), path, _stored)
    _learn_normal_forms(term for binding in bindings for term in binding.values())
    bound_now: dict[str, Any] = {}
    # Where the data's spelling of a tag is not known, the query's own is taken for it.
    tags = {text.lower(): text for text in _QUOTED_WORD.findall(query)} | _tags
    functions: dict[Any, Any] = {
        _node(rewriting.BOUND): lambda name: bound_now[name.value],
        _node(rewriting.VALUE): _undisguised,
        _node(rewriting.DATATYPE): lambda node: getattr(_undisguised(node), "datatype", None),
        _node(rewriting.LANG): lambda node: _language(node, tags),
        _node(rewriting.SPELLING): _spelling,
        _node(rewriting.AS_SPELT): _as_spelt,
    }
    # The first is always run, so that a fault in the query shows.
    cleared = set() if is_ask else _without_solutions(query, bindings[1:])
    runs: list[list[Solution]] = []
    for binding in bindings:
        if binding.get("this") in cleared:
            runs.append([])
            continue
        bound_now.update({name: _node(_stored(term)) for name, term in binding.items()})
        try:
            answer = _store().query(text, custom_functions=functions)
        except SyntaxError as error:
            raise InputError(_syntax_fault(text, str(error))) from None
        if isinstance(answer, ox.QuerySolutions):
            runs.append(_rows(answer))
        else:
            runs.append([] if answer else [{}])
    return runs


def _without_solutions(query: str, bindings: Sequence[Mapping[str, Term]]) -> set[Term]:
    """Return focus nodes for which the query is certain to have no solution.

    One query clears most of them, for each of which Oxigraph would parse and plan anew.
    """
    named = {binding["this"] for binding in bindings if is_iri(binding["this"])}
    if not named or not (patterns := rewriting.screening(query, bindings[0])):
        return set()
    try:
        screen = f"SELECT DISTINCT ?this {{ VALUES ?this {{ {' '.join(named)} }} {patterns} }}"
        answer: Any = _store().query(rewriting.rewritten(screen, "SELECT", (), "", _stored))
    except (SyntaxError, InputError):
        return set()
    return named.difference(str(row[0]) for row in answer)


def _rows(answer: ox.QuerySolutions) -> list[Solution]:
    names = [rewriting.variable_name(variable.value) for variable in answer.variables]
    return [
        {
            name: str(node).replace(_DISGUISED, '"^^<') if _is_disguised(node) else str(node)
            for name, node in zip(names, row, strict=True)
            if node is not None
        }
        for row in answer
    ]


def _syntax_fault(text: str, complaint: str) -> str:
    """Word a syntax error by the text before it.

    Oxigraph's line and column are in the rewritten text, which the user has never seen.
    """
    place = re.search(r"at 1:(\d+)", complaint)
    before = text[: int(place[1])].split() if place else []
    near = " ".join(word for word in before[-_WORDS_QUOTED:] if "urn:axiomine:" not in word)
    return f"it is not valid SPARQL near '{near}'" if near else "it is not valid SPARQL"


@cache
def _store() -> ox.Store:
    return ox.Store()


def _learn_normal_forms(terms: Iterable[Term]) -> None:
    """Put the new literals in a scratch store, and note what it makes of each."""
    new = list({term for term in terms if _OF_XSD in term and term not in _normalised})
    if new:
        scratch = ox.Store()
        scratch.extend(_parsed("".join(f"<n:{n}> <n:> {term} .\n" for n, term in enumerate(new))))
        for quad in scratch:
            position = int(str(quad.subject).removeprefix("<n:").removesuffix(">"))
            _normalised[new[position]] = str(quad.object)


def _stored(term: Term) -> Term:
    """Return the term as the store holds it: in disguise, if Oxigraph would change it."""
    if _OF_XSD not in term:
        return term
    _learn_normal_forms([term])
    if _normalised[term] == term:
        return term
    return literal(lexical_form(term), f"<{_DISGUISE}{datatype_of(term)[1:]}")


def _is_disguised(node: Any) -> bool:
    return isinstance(node, ox.Literal) and node.datatype.value.startswith(_DISGUISE)


def _undisguised(node: Any) -> Any:
    if not _is_disguised(node):
        return node
    return ox.Literal(node.value, datatype=ox.NamedNode(node.datatype.value[len(_DISGUISE) :]))


def _language(node: Any, spellings: Mapping[str, str]) -> ox.Literal | None:
    """Return what LANG does, but with the tag as it is written."""
    if not isinstance(node, ox.Literal):
        return None
    tag = node.language or ""
    return ox.Literal(spellings.get(tag, tag))


def _spelling(node: Any) -> ox.Literal:
    """Return the text of a disguised literal for `_as_spelt`, and an empty one for other terms."""
    return ox.Literal(str(node) if _is_disguised(node) else "")


def _as_spelt(extreme: Any, spellings: ox.Literal) -> Any:
    """Return the result of MIN or MAX as one of the compared literals has it."""
    for spelling in sorted(filter(None, spellings.value.split("\n"))):
        if _normalised.get(spelling.replace(_DISGUISED, '"^^<')) == str(extreme):
            return _node(spelling)
    return extreme


def _node(term: Term) -> Any:
    """Return a term as an object of Oxigraph's."""
    return next(_parsed(f"<n:> <n:> {term} .")).object


def _parsed(lines: str) -> ox.QuadParser:
    """Parse N-Quads. Unlike `Store.load`, this keeps the labels of blank nodes."""
    return ox.parse(lines.encode(errors="replace"), ox.RdfFormat.N_QUADS, lenient=True)
