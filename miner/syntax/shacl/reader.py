"""From the triples of a shapes graph to shapes. An ill-formed shape does not stop the others."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from miner.errors import InputError
from miner.model import shapes as sh
from miner.model.hierarchy import Hierarchy
from miner.model.terms import Term, Triple, is_iri, is_literal
from miner.model.vocabulary import RDF, RDFS, SH
from miner.syntax.shacl.regexes import matcher
from miner.syntax.shacl.sparql import SparqlReader
from miner.syntax.shacl.triples import IllFormed, ShapeTriples, as_count, as_iri, as_text, shown
from miner.syntax.shacl.writer import PARAMETERS

_OTHER_PARAMETERS = """path severity message deactivated sparql pattern flags languageIn
    uniqueLang closed ignoredProperties qualifiedValueShape qualifiedMinCount qualifiedMaxCount
    qualifiedValueShapesDisjoint"""
# These demand nothing of the data. Rules add to it, and get a note of their own.
_NOT_VALIDATING = """name description order group defaultValue optional labelTemplate rule declare
    prefixes parameter entailment shapesGraph suggestedShapesGraph"""
READ = {
    *PARAMETERS.values(),
    *(SH[name] for name in (*sh.TargetKind, *sh.Side, *sh.Comparison)),
    *(SH[name] for name in _OTHER_PARAMETERS.split()),
}
_KNOWN = READ | {SH[name] for name in _NOT_VALIDATING.split()}
_TARGET = SH.target[:-1]


def is_unknown(predicate: Term) -> bool:
    return predicate in SH and predicate not in _KNOWN


def is_target(predicate: Term) -> bool:
    """Also of a kind that is not understood, such as sh:targetWhere."""
    return predicate.startswith(_TARGET)


_KINDS = {parameter: kind for kind, parameter in PARAMETERS.items()}
_TARGETS = {SH[kind]: kind for kind in sh.TargetKind if kind != sh.TargetKind.SPARQL}
_SIDES = {SH[side]: side for side in sh.Side}
_COMPARISONS = {SH[comparison]: comparison for comparison in sh.Comparison}
_COUNTS = {SH.minCount, SH.maxCount, SH.minLength, SH.maxLength}
_ONLY_ONCE = _COUNTS | {SH.datatype, SH.nodeKind, SH["in"], SH.languageIn, SH.qualifiedValueShape}
_ONLY_WITH_PATH = {SH.minCount, SH.maxCount, SH.lessThan, SH.lessThanOrEquals, SH.uniqueLang}
_ONE_SHAPE = {SH["not"], SH.node, SH.property, SH.qualifiedValueShape}
_SHAPE_LISTS = {SH["and"], SH["or"], SH.xone}
# Shapes that share parts can double in size at every level, unless large parts go by name.
_LARGEST_REPEATED = 100
_LARGEST_SHAPE = 100_000
_DEEPEST = 60


class IllFormedShape(NamedTuple):
    """A shape with targets that cannot be run."""

    name: Term
    targets: frozenset[sh.Target]
    reason: str


class ShapesGraph(NamedTuple):
    shapes: list[sh.Shape]  # those with targets, in the order of the triples
    problems: list[IllFormedShape]


def read_shapes(
    triples: Iterable[Triple], prefixes: Mapping[str, str] | None = None
) -> ShapesGraph:
    """`prefixes` are the file's, for queries that use them undeclared."""
    reader = _Reader(triples, prefixes)
    found = ShapesGraph([], [])
    for node in filter(reader.has_targets, reader.triples.by_subject):
        targets: frozenset[sh.Target] = frozenset()
        try:
            targets = reader.targets(node)
            found.shapes.append(reader.outermost(node, targets))
        except (IllFormed, InputError) as error:
            found.problems.append(IllFormedShape(node, targets, str(error)))
    return found


def parse_shape(turtle: str) -> sh.Shape:
    """The one shape of a Turtle document: the first with targets, or else the outermost."""
    import pyoxigraph

    try:
        quads = pyoxigraph.parse(turtle, pyoxigraph.RdfFormat.TURTLE)
        triples = [(str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads]
    except (SyntaxError, ValueError) as error:
        raise InputError(f"the shape is not Turtle: {getattr(error, 'msg', error)}") from None
    reader = _Reader(triples)
    if not (subjects := reader.triples.by_subject):
        raise InputError("there is no shape in the text")
    node = next(filter(reader.has_targets, subjects), None)
    if node is None:
        declared = (
            one for one in subjects if reader.triples.is_a(one, SH.NodeShape, SH.PropertyShape)
        )
        values = {value for _, _, value in triples}
        node = next(declared, None) or min(subjects, key=values.__contains__)
    try:
        return reader.outermost(node, reader.targets(node))
    except IllFormed as error:
        raise InputError(f"the shape is ill-formed: {error}") from None


def _gravest_first(constraint: sh.Constraint) -> int:
    inner = constraint.shape if isinstance(constraint, sh.Property) else None
    return -sh.gravity(inner.severity) if isinstance(inner, sh.Shape) else 0


class _Reader:
    def __init__(
        self, triples: Iterable[Triple], prefixes: Mapping[str, str] | None = None
    ) -> None:
        self.triples = ShapeTriples(triples)
        self._sparql = SparqlReader(self.triples, prefixes or {})
        predicates = {predicate for _, predicate, _ in self.triples.triples}
        self._targeting = set(filter(is_target, predicates))
        self._shapes: dict[Term, sh.Shape] = {}
        self._sizes: dict[Term, int] = {}
        self._references: dict[Term, set[Term]] = {}
        self._unchecked: dict[Term, set[Term]] = {}
        self._open: list[Term] = []  # the shapes being read, outermost first

    def has_targets(self, node: Term) -> bool:
        said = self.triples.about(node)
        return not self._targeting.isdisjoint(said) or self._is_class(node)

    def targets(self, node: Term) -> frozenset[sh.Target]:
        said = self.triples.about(node)
        targets = {
            sh.Target(kind, value if kind == sh.TargetKind.NODE else as_iri(value, predicate))
            for predicate, kind in _TARGETS.items()
            for value in said.get(predicate, ())
        }
        targets.update(map(self._sparql.target, said.get(SH.target, ())))
        if self._is_class(node):
            targets.add(sh.Target(sh.TargetKind.CLASS, node))
        return frozenset(targets)

    def outermost(self, node: Term, targets: frozenset[sh.Target]) -> sh.Shape:
        shape = self._shape(node)
        definitions: dict[Term, sh.Shape] = {}
        wanted = sorted(self._references[node])
        for name in wanted:
            if name not in definitions:
                definitions[name] = self._inner(name)
                wanted += sorted(self._references[name])
        unchecked = self._unchecked[node].union(*map(self._unchecked.__getitem__, definitions))
        return replace(
            shape,
            targets=targets,
            definitions=frozenset(definitions.items()),
            unchecked=tuple(sorted(unchecked)),
        )

    def _is_class(self, node: Term) -> bool:
        is_a = self.triples.is_a
        return is_iri(node) and (
            SH.ShapeClass in self.triples.values(node, RDF.type)  # SHACL 1.2's word for both
            or (is_a(node, RDFS.Class) and is_a(node, SH.NodeShape, SH.PropertyShape))
        )

    def _shape(self, node: Term) -> sh.Shape:
        if node not in self._shapes:
            if len(self._open) >= _DEEPEST:
                raise IllFormed(f"shapes are nested more than {_DEEPEST} deep")
            self._sizes[node], self._references[node], self._unchecked[node] = 1, set(), set()
            self._open.append(node)
            try:
                self._shapes[node] = self._read(node)
            finally:
                self._open.pop()
        return self._shapes[node]

    def _read(self, node: Term) -> sh.Shape:
        triples = self.triples
        start = triples.one(node, SH.path)
        path = triples.path(start) if start else None
        if triples.switch(node, SH.deactivated):
            return sh.Shape(frozenset(), path, deactivated=True, name=node)
        constraints: list[sh.Constraint] = list(self._sparql.constraints(node, path is not None))
        self._unchecked[node].update(self._sparql.unchecked(node, path is not None))
        for predicate, values in triples.about(node).items():
            if is_unknown(predicate):
                self._unchecked[node].add(predicate)
            if predicate not in READ:
                continue
            if predicate in _ONLY_ONCE:
                triples.one(node, predicate)
            if path is None and predicate in _ONLY_WITH_PATH:
                raise IllFormed(f"{shown(predicate)} needs an sh:path")
            for value in values:
                if (constraint := self._constraint(node, predicate, value)) is not None:
                    constraints.append(constraint)
        if self._sizes[node] > _LARGEST_SHAPE:
            raise IllFormed(f"it unfolds to more than {_LARGEST_SHAPE:,} shapes")
        return sh.Shape(
            frozenset(sorted(constraints, key=_gravest_first)),  # of two equal ones the first stays
            path,
            name=node,
            severity=as_iri(triples.one(node, SH.severity) or SH.Violation, SH.severity),
            messages=tuple(sorted(filter(is_literal, triples.values(node, SH.message)))),
        )

    def _constraint(self, node: Term, predicate: Term, value: Term) -> sh.Constraint | None:
        triples = self.triples
        if predicate in _KINDS:
            return _KINDS[predicate](self._argument(predicate, value))
        if predicate in _SIDES:
            if not is_literal(value):
                raise IllFormed(f"{shown(predicate)} must be a literal, not {shown(value)}")
            return sh.Bound(_SIDES[predicate], value)
        if predicate in _COMPARISONS:
            return sh.PropertyPair(_COMPARISONS[predicate], as_iri(value, predicate))
        match predicate:
            case SH.pattern:
                flags = as_text(triples.one(node, SH.flags) or '""', SH.flags)
                matcher(as_text(value, predicate), flags)
                return sh.Pattern(as_text(value, predicate), flags)
            case SH.languageIn:
                ranges = triples.listed(value, predicate)
                return sh.LanguageIn(frozenset(as_text(one, predicate) for one in ranges))
            case SH.uniqueLang if triples.switch(node, predicate):
                return sh.UniqueLang()
            case SH.closed if triples.switch(node, predicate):
                head = triples.one(node, SH.ignoredProperties)
                ignored = triples.listed(head, SH.ignoredProperties) if head else []
                return sh.Closed(frozenset(as_iri(one, SH.ignoredProperties) for one in ignored))
            case SH.qualifiedValueShape:
                return self._qualified(node, value)
        return None

    def _argument(self, predicate: Term, value: Term) -> object:
        if predicate in _ONE_SHAPE:
            return self._nested(value, predicate)
        if predicate in _SHAPE_LISTS:
            shapes = [self._nested(one, predicate) for one in self.triples.listed(value, predicate)]
            return tuple(shapes) if predicate == SH.xone else frozenset(shapes)
        if predicate in _COUNTS:
            return as_count(value, predicate)
        if predicate == SH["in"]:
            return frozenset(self.triples.listed(value, predicate))
        if predicate == SH.nodeKind and value not in sh.NODE_KINDS:
            raise IllFormed(f"sh:nodeKind must be a kind such as sh:IRI, not {shown(value)}")
        return value if predicate == SH.hasValue else as_iri(value, predicate)

    def _qualified(self, node: Term, value: Term) -> sh.Qualified | None:
        least, most = (
            None if (count := self.triples.one(node, bound)) is None else as_count(count, bound)
            for bound in (SH.qualifiedMinCount, SH.qualifiedMaxCount)
        )
        if least is None and most is None:
            return None
        inner, *siblings = (
            self._nested(one, SH.qualifiedValueShape) for one in (value, *self._siblings(node))
        )
        disjoint = self.triples.switch(node, SH.qualifiedValueShapesDisjoint)
        return sh.Qualified(inner, least, most, disjoint, frozenset(siblings))

    def _siblings(self, node: Term) -> list[Term]:
        if not self.triples.switch(node, SH.qualifiedValueShapesDisjoint):
            return []
        values = self.triples.values
        return [
            sibling
            for parent in self.triples.subjects(SH.property, node)
            for other in values(parent, SH.property)
            for sibling in values(other, SH.qualifiedValueShape)
            if sibling not in values(node, SH.qualifiedValueShape)
        ]

    def _nested(self, node: Term, predicate: Term) -> sh.Nested:
        if is_literal(node):
            raise IllFormed(f"{shown(predicate)} must be a shape, not {shown(node)}")
        is_property = predicate == SH.property
        if is_property and SH.path not in self.triples.about(node):
            raise IllFormed(f"the value of sh:property, {shown(node)}, has no sh:path")
        parent = self._open[-1]
        if node not in self._open and (is_property or not self._is_named_on_cycle(node)):
            shape = self._inner(node)
            if is_property or self._sizes[node] <= _LARGEST_REPEATED or self._times_used[node] < 2:
                self._sizes[parent] += self._sizes[node]
                self._references[parent] |= self._references[node]
                self._unchecked[parent] |= self._unchecked[node]
                return shape
        self._references[parent].add(node)
        return sh.Reference(node)

    def _inner(self, node: Term) -> sh.Shape:
        """Says where a fault lies, if the place has a name or a plain path."""
        try:
            return self._shape(node)
        except (IllFormed, InputError) as error:
            places = [("in", node), *(("on", one) for one in self.triples.values(node, SH.path))]
            named = [f" ({word} {shown(term)})" for word, term in places if is_iri(term)]
            placed = str(error).endswith(">)")
            raise IllFormed(f"{error}{'' if placed or not named else named[0]}") from None

    def _is_named_on_cycle(self, node: Term) -> bool:
        return is_iri(node) and any(
            node in self._uses.ancestors(used) for used in self._used_by(node)
        )

    @cached_property
    def _times_used(self) -> Counter[Term]:
        return Counter(used for node in self.triples.by_subject for used in self._used_by(node))

    @cached_property
    def _uses(self) -> Hierarchy:
        """From each shape up to the shapes that it uses."""
        return Hierarchy(
            (node, used) for node in self.triples.by_subject for used in self._used_by(node)
        )

    def _used_by(self, node: Term) -> Iterator[Term]:
        for predicate, values in self.triples.about(node).items():
            if predicate in _ONE_SHAPE:
                yield from values
            if predicate in _SHAPE_LISTS:
                with suppress(IllFormed):  # reported when the shape is read
                    for head in values:
                        yield from self.triples.listed(head, predicate)
            elif predicate == SH.qualifiedValueShape:
                with suppress(IllFormed):
                    yield from self._siblings(node)
