"""Trees of descriptions, written as readable Turtle. The same tree always gives the same text.

pyoxigraph's writer nests neither blank nodes nor lists, and rdflib's rounds doubles.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple, TypeAlias

from miner.model.terms import Term, Triple, iri, literal
from miner.model.vocabulary import RDF, STANDARD_PREFIXES, XSD
from miner.syntax.prefixes import Prefixes

# The placeholder in a template. No term has a line break in it, and no layout two in a row.
SLOT = "_:\n\n"
_WIDTH = 100
_INDENT = "    "
_BARE_FORMS = {
    XSD.integer: re.compile(r"[+-]?[0-9]+"),
    XSD.decimal: re.compile(r"[+-]?[0-9]*\.[0-9]+"),
    XSD.boolean: re.compile("true|false"),
}


class Resource(NamedTuple):
    """A subject with its properties. Without a subject it is a blank node, written in brackets."""

    properties: Sequence[tuple[Term, Value]]
    subject: Term | None = None


class Collection(NamedTuple):
    """An RDF list, written in round brackets."""

    items: Sequence[Value]


class RecurringCollection(Collection):
    """A list that is part of many documents, and remembers how it was written."""

    @cached_property
    def flat(self) -> str:
        return flat(Collection(self.items))

    @cached_property
    def texts(self) -> dict[Hashable, tuple[str, dict[str, str]]]:
        """The text and the prefixes that it uses, for each layout in which it has been written."""
        return {}


Value: TypeAlias = Term | Resource | Collection


def integer(number: int) -> Term:
    return literal(str(number), XSD.integer)


def double(number: float) -> Term:
    return literal(repr(float(number)), XSD.double)


def boolean(truth: bool) -> Term:
    return literal("true" if truth else "false", XSD.boolean)


def flat(value: Value) -> str:
    """Return the value on one line with whole IRIs, as a key to sort or identify it by."""
    if isinstance(value, str):
        return value
    if isinstance(value, RecurringCollection):
        return value.flat
    if isinstance(value, Collection):
        return f"({' '.join(map(flat, value.items))})"
    return f"[{';'.join([f'{name} {flat(inner)}' for name, inner in value.properties])}]"


def turtle_document(
    resources: Iterable[Resource], prefixes: Mapping[str, str] | None = None
) -> str:
    """Write the resources as a Turtle document. `prefixes` cannot redefine a standard prefix."""
    return TurtleWriter({**(prefixes or {}), **STANDARD_PREFIXES}).document(resources)


def triples_of(resources: Iterable[Resource], labels: Iterator[Term]) -> list[Triple]:
    """Return the resources as triples. `labels` supplies each fresh blank node that is needed."""
    triples: list[Triple] = []

    def node_of(value: Value) -> Term:
        if isinstance(value, str):
            return value
        if isinstance(value, Collection):
            cells = [*(next(labels) for _ in value.items), RDF.nil]
            for cell, item, rest in zip(cells, value.items, cells[1:], strict=False):
                triples.extend([(cell, RDF.first, node_of(item)), (cell, RDF.rest, rest)])
            return cells[0]
        subject = value.subject or next(labels)
        for predicate, inner in value.properties:
            triples.append((subject, predicate, node_of(inner)))
        return subject

    for resource in resources:
        node_of(resource)
    return triples


class TurtleWriter:
    """A writer that nests blank nodes and lists, and breaks only lines that are too long."""

    def __init__(self, prefixes: Mapping[str, str]) -> None:
        self._offered = prefixes
        self.prefixes = Prefixes(prefixes)

    def document(self, resources: Iterable[Resource]) -> str:
        """Write the resources, after declarations of only those prefixes that they use."""
        blocks = [self._statement(resource) for resource in resources if resource.properties]
        used = sorted(self.prefixes.used.items())
        header = "".join(f"@prefix {name}: {iri(base)} .\n" for name, base in used)
        return "\n".join(filter(None, [header, *blocks]))

    def template(self, resource: Resource) -> Callable[..., Value]:
        """Return a function that writes the resource with a given term in place of each `SLOT`.

        The layout is done once, for the many values of a statement that differ only in those terms.
        """
        text = self._value(resource, _INDENT).replace("%", "%%").replace(SLOT, "%s")
        return lambda *terms: text % tuple(map(self._term, terms))

    def _statement(self, resource: Resource) -> str:
        subject = self._term(resource.subject) if resource.subject else "[]"
        lines = f" ;\n{_INDENT}".join(self._lines(resource, _INDENT))
        first_predicate, _ = resource.properties[0]
        if first_predicate == RDF.type:
            return f"{subject} {lines} .\n"
        return f"{subject}\n{_INDENT}{lines} .\n"

    def _lines(self, resource: Resource, margin: str) -> list[str]:
        """Write the resource's properties, with a predicate's values on one line if they fit."""
        lines = []
        for predicate, pairs in groupby(resource.properties, itemgetter(0)):
            verb = "a" if predicate == RDF.type else self.prefixes.shorten(predicate)
            values = [value for _, value in pairs]
            if len(values) == 1:
                lines.append(f"{verb} {self._value(values[0], margin, len(verb))}")
                continue
            texts = [self._value(value, margin, len(verb)) for value in values]
            together = f"{verb} {', '.join(texts)}"
            if all(isinstance(value, str) for value in values) and _fits(together, len(margin)):
                lines.append(together)
            else:
                lines += [f"{verb} {text}" for text in texts]
        return lines

    def _value(self, value: Value, margin: str, taken: int = 0) -> str:
        """Write a value on one line if it fits after the margin and `taken` characters."""
        if isinstance(value, str):
            return self._term(value)
        if isinstance(value, RecurringCollection):
            return self._recurring(value, margin, taken)
        deeper = margin + _INDENT
        if isinstance(value, Collection):
            opening, closing, separator = "(", ")", ""
            parts = [self._value(item, deeper) for item in value.items]
        else:
            opening, closing, separator = "[", "]", " ;"
            parts = self._lines(value, deeper)
        if not parts:
            return opening + closing
        line = f"{opening} {f'{separator} '.join(parts)} {closing}"
        if _fits(line, len(margin) + taken + 1):
            return line
        body = f"{separator}\n{deeper}".join(parts)
        return f"{opening}\n{deeper}{body}\n{margin}{closing}"

    def _recurring(self, value: RecurringCollection, margin: str, taken: int) -> str:
        """Write a recurring list, or reuse the text that it has kept for this layout."""
        layout = (margin, taken, *self._offered.items())
        if layout not in value.texts:
            fresh_writer = TurtleWriter(self._offered)
            text = fresh_writer._value(Collection(value.items), margin, taken)
            value.texts[layout] = text, fresh_writer.prefixes.used
        text, used = value.texts[layout]
        self.prefixes.used |= used
        return text

    def _term(self, term: Term) -> str:
        """Write a term, leaving out the quotes and datatype of a plain number or boolean."""
        return (term[0] == '"' and bare_form(term)) or self.prefixes.shorten(term)


def bare_form(term: Term) -> str:
    """Return a plain number or boolean without its quotes and datatype, or "" for any other."""
    text, _, datatype = term[1:].rpartition('"^^')
    return text if datatype in _BARE_FORMS and _BARE_FORMS[datatype].fullmatch(text) else ""


def _fits(text: str, taken: int) -> bool:
    return taken + len(text) + len(" ;") <= _WIDTH and "\n" not in text
