"""Axioms from OWL 2 functional syntax."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NoReturn

from miner.errors import InputError, LimitError
from miner.files.limits import MAX_NESTING
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.terms import Term, iri, is_iri, is_literal, literal, unescape
from miner.model.vocabulary import STANDARD_PREFIXES

_NAME = r'<[^<>"\s]*>|[^\s()<>"#^@][^\s()<>"]*'
_TOKEN = re.compile(
    rf"""(?:\s+|\#[^\n]*)
    | (?P<call>[A-Za-z]+\s*\(|\()
    | (?P<close>\))
    | "(?P<text>(?:[^"\\]|\\.)*)"(?:@(?P<language>[A-Za-z]+(?:-[A-Za-z0-9]+)*)
                                  |\^\^(?P<datatype>{_NAME}))?
    | (?P<name>{_NAME})
    | (?P<stray>.)""",
    re.VERBOSE | re.DOTALL,
)
_CARDINALITY = re.compile(r"(Object|Data)(Min|Max|Exact)Cardinality")
_CHARACTERISTICS = {f"{trait}ObjectProperty": trait for trait in ax.Trait} | {
    "FunctionalDataProperty": ax.Trait.FUNCTIONAL
}
_OTHER_AXIOMS = frozenset(
    [
        "AnnotationAssertion",
        "AnnotationPropertyDomain",
        "AnnotationPropertyRange",
        "ClassAssertion",
        "DataPropertyAssertion",
        "DatatypeDefinition",
        "Declaration",
        "DifferentIndividuals",
        "DLSafeRule",
        "NegativeDataPropertyAssertion",
        "NegativeObjectPropertyAssertion",
        "ObjectPropertyAssertion",
        "SameIndividual",
        "SubAnnotationPropertyOf",
    ]
)


@dataclass(slots=True)
class _Node:
    """A call such as `SubClassOf(…)`, or with no `arguments` a term or a number."""

    text: str
    position: int
    arguments: list[_Node] | None = field(default=None)

    def written(self) -> str:
        if self.arguments is None:
            return self.text
        return f"{self.text}({' '.join(inner.written() for inner in self.arguments)})"

    def iris(self) -> Iterator[Term]:
        if self.arguments is None and is_iri(self.text):
            yield self.text
        for inner in self.arguments or ():
            yield from inner.iris()


def parse_axiom(
    text: str,
    prefixes: Mapping[str, str] | None = None,
    resolve: Callable[[str], Term] | None = None,
) -> ax.Axiom:
    """`resolve` finds the entity meant by a name that has no known prefix."""
    return _Reader(text, {**STANDARD_PREFIXES, **(prefixes or {})}, resolve).axiom()


class _Reader:
    def __init__(
        self, text: str, prefixes: Mapping[str, str], resolve: Callable[[str], Term] | None
    ) -> None:
        self._text = text
        self._prefixes = prefixes
        self._resolve = resolve

    def axiom(self) -> ax.Axiom:
        nodes = self._nodes()
        if len(nodes) != 1 or nodes[0].arguments is None:
            position = nodes[min(1, len(nodes) - 1)].position if nodes else 0
            self._fail("expected one axiom, such as SubClassOf(:City :Place)", position)
        return self._axiom(nodes[0], nodes[0].arguments)

    def _nodes(self) -> list[_Node]:
        top: list[_Node] = []
        open_calls, siblings = [], [top]
        for token in _TOKEN.finditer(self._text):
            position = token.start()
            if token["call"]:
                arguments: list[_Node] = []
                call = _Node(token["call"][:-1].rstrip(), position, arguments)
                if call.text != "Annotation":
                    siblings[-1].append(call)
                open_calls.append(call)
                siblings.append(arguments)
                if len(open_calls) > MAX_NESTING:
                    raise LimitError(f"expressions may be nested {MAX_NESTING} deep at most")
            elif token["close"] and open_calls:
                open_calls.pop()
                siblings.pop()
            elif token["close"] or token["stray"]:
                self._fail(f"unexpected {token.group()!r}", position)
            elif token.lastgroup:
                siblings[-1].append(_Node(self._term(token), position))
        if open_calls:
            self._fail(f"{open_calls[-1].text}( is never closed", open_calls[-1].position)
        return top

    def _term(self, token: re.Match[str]) -> Term:
        try:
            if name := token["name"]:
                return name if name.isdecimal() or name.startswith("_:") else self._iri(name)
            datatype = self._iri(token["datatype"]) if token["datatype"] else None
            return literal(unescape(token["text"]), datatype, token["language"])
        except InputError as error:
            self._fail(error.reason, token.start())

    def _iri(self, name: str) -> Term:
        if name.startswith("<"):
            return iri(name[1:-1])
        prefix, colon, rest = name.partition(":")
        if colon and prefix in self._prefixes:
            return iri(self._prefixes[prefix] + rest.replace("\\", ""))
        if self._resolve:
            return self._resolve(name)
        raise InputError(f"unknown prefix '{prefix}:'" if colon else f"{name!r} is not an IRI")

    def _axiom(self, node: _Node, arguments: list[_Node]) -> ax.Axiom:
        data = "Data" in node.text
        if node.text in _OTHER_AXIOMS or (arguments and arguments[0].text == "ObjectPropertyChain"):
            return ax.OtherAxiom(node.text, node.written(), frozenset(node.iris()))
        if trait := _CHARACTERISTICS.get(node.text):
            return ax.Characteristic(trait, self._property(self._exactly(1, node)[0], data))
        match node.text:
            case "SubClassOf":
                return ax.SubClassOf(*map(self._expression, self._exactly(2, node)))
            case "EquivalentClasses":
                return ax.EquivalentClasses(self._expressions(self._at_least(2, node)))
            case "DisjointClasses":
                return ax.DisjointClasses(self._expressions(self._at_least(2, node)))
            case "DisjointUnion":
                whole, *operands = self._at_least(3, node)
                return ax.DisjointUnion(ex.Class(self._named(whole)), self._expressions(operands))
            case "SubObjectPropertyOf" | "SubDataPropertyOf":
                sub, sup = self._exactly(2, node)
                return ax.SubPropertyOf(self._property(sub, data), self._property(sup, data))
            case "EquivalentObjectProperties" | "EquivalentDataProperties":
                return ax.EquivalentProperties(self._properties(self._at_least(2, node), data))
            case "DisjointObjectProperties" | "DisjointDataProperties":
                return ax.DisjointProperties(self._properties(self._at_least(2, node), data))
            case "InverseObjectProperties":
                pair = self._exactly(2, node)
                return ax.InverseProperties(frozenset(map(self._object_property, pair)))
            case "ObjectPropertyDomain" | "DataPropertyDomain":
                property, domain = self._exactly(2, node)
                return ax.PropertyDomain(self._property(property, data), self._expression(domain))
            case "ObjectPropertyRange" | "DataPropertyRange":
                property, values = self._exactly(2, node)
                return ax.PropertyRange(
                    self._property(property, data), self._expression(values, data)
                )
            case "HasKey":
                owner, objects, literals = self._exactly(3, node)
                keys = self._properties(self._group(objects), False)
                keys |= self._properties(self._group(literals), True)
                return ax.HasKey(self._expression(owner), keys)
        self._fail(f"{node.text or '('} is not a kind of axiom", node.position)

    def _expression(self, node: _Node, data: bool = False) -> ex.Expression:
        """A class expression, or with `data` a data range."""
        if node.arguments is None:
            return ex.Datatype(self._named(node)) if data else ex.Class(self._named(node))
        side = "Data" if data else "Object"
        if node.text == f"{side}IntersectionOf":
            return ex.intersection_of(self._expressions(self._at_least(2, node), data))
        if node.text == f"{side}UnionOf":
            return ex.union_of(self._expressions(self._at_least(2, node), data))
        if node.text == f"{side}ComplementOf":
            return ex.ComplementOf(self._expression(self._exactly(1, node)[0], data))
        if node.text == f"{side}OneOf":
            return ex.OneOf(frozenset(self._value(one, data) for one in self._at_least(1, node)))
        return self._faceted(node) if data else self._restriction(node)

    def _faceted(self, node: _Node) -> ex.Expression:
        if node.text != "DatatypeRestriction":
            self._fail(f"{node.text or '('} is not a data range", node.position)
        datatype, *rest = self._at_least(3, node)
        if len(rest) % 2:
            self._fail("each facet needs a value", rest[-1].position)
        facets = frozenset(
            (self._named(facet), self._value(value, True))
            for facet, value in zip(rest[::2], rest[1::2], strict=True)
        )
        return ex.DatatypeRestriction(ex.Datatype(self._named(datatype)), facets)

    def _restriction(self, node: _Node) -> ex.Expression:
        data = node.text.startswith("Data")
        if cardinality := _CARDINALITY.fullmatch(node.text):
            count, name, *rest = self._at_least(2, node)
            if not count.text.isdecimal() or len(count.text) > 9 or len(rest) > 1:
                self._fail(f"{node.text} takes a number, a property and a filler", node.position)
            property = self._property(name, data)
            filler = self._expression(rest[0], data) if rest else ex.top_for(property)
            return ex.Cardinality(ex.Bound(cardinality[2]), int(count.text), property, filler)
        match node.text:
            case "ObjectSomeValuesFrom" | "DataSomeValuesFrom":
                name, inner = self._exactly(2, node)
                return ex.SomeValuesFrom(self._property(name, data), self._expression(inner, data))
            case "ObjectAllValuesFrom" | "DataAllValuesFrom":
                name, inner = self._exactly(2, node)
                return ex.AllValuesFrom(self._property(name, data), self._expression(inner, data))
            case "ObjectHasValue" | "DataHasValue":
                name, value = self._exactly(2, node)
                return ex.HasValue(self._property(name, data), self._value(value, data))
            case "ObjectHasSelf":
                return ex.HasSelf(self._object_property(self._exactly(1, node)[0]))
        self._fail(f"{node.text or '('} is not a class expression", node.position)

    def _expressions(self, nodes: list[_Node], data: bool = False) -> frozenset[ex.Expression]:
        return frozenset([self._expression(node, data) for node in nodes])

    def _properties(self, nodes: list[_Node], data: bool) -> frozenset[ex.Property]:
        return frozenset([self._property(node, data) for node in nodes])

    def _property(self, node: _Node, data: bool) -> ex.Property:
        return ex.DataProperty(self._named(node)) if data else self._object_property(node)

    def _object_property(self, node: _Node) -> ex.ObjectProperty:
        if node.text == "ObjectInverseOf":
            return self._object_property(self._exactly(1, node)[0]).inverted()
        return ex.ObjectProperty(self._named(node))

    def _named(self, node: _Node) -> Term:
        if node.arguments is not None or not is_iri(node.text):
            self._fail(f"expected an IRI, found {node.written()}", node.position)
        return node.text

    def _value(self, node: _Node, data: bool) -> Term:
        if node.arguments is not None or node.text.isdecimal() or is_literal(node.text) != data:
            expected = "a literal" if data else "an individual"
            self._fail(f"expected {expected}, found {node.written()}", node.position)
        return node.text

    def _group(self, node: _Node) -> list[_Node]:
        if node.text or node.arguments is None:
            self._fail("expected properties in parentheses", node.position)
        return node.arguments

    def _exactly(self, count: int, node: _Node) -> list[_Node]:
        arguments = node.arguments or []
        if len(arguments) != count:
            self._fail(f"{node.text} takes {count}, not {len(arguments)} arguments", node.position)
        return arguments

    def _at_least(self, count: int, node: _Node) -> list[_Node]:
        arguments = node.arguments or []
        if len(arguments) < count:
            self._fail(f"{node.text} takes at least {count} arguments", node.position)
        return arguments

    def _fail(self, reason: str, position: int) -> NoReturn:
        raise InputError.at(reason, self._text, position) from None
