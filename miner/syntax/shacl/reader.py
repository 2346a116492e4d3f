"""Reading shapes from the triples of a shapes graph. An ill-formed one does not stop the rest."""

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
from miner.model.vocabulary import OWL, RDF, RDFS, SH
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
_TARGET = SH.target.removesuffix(">")  # what the predicates of all targets start with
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


def is_unknown(predicate: Term) -> bool:
    """Tell whether the predicate is in SHACL's namespace and yet means nothing to this reader."""
    return predicate in SH and predicate not in _KNOWN


def is_target(predicate: Term) -> bool:
    """Tell whether the predicate states a target, even of an unknown kind like sh:targetWhere."""
    return predicate.startswith(_TARGET)


class IllFormedShape(NamedTuple):
    """A shape with targets that cannot be run."""

    name: Term
    targets: frozenset[sh.Target]
    reason: str


class ShapesGraph(NamedTuple):
    """The shapes that were read from a graph, and those that could not be."""

    shapes: list[sh.Shape]  # those with targets, in the order of the triples
    problems: list[IllFormedShape]


def read_shapes(
    triples: Iterable[Triple], prefixes: Mapping[str, str] | None = None
) -> ShapesGraph:
    """Read every shape that has targets.

    `prefixes` are the file's, for queries that use them undeclared.
    """
    reader = _Reader(triples, prefixes)
    graph = ShapesGraph([], [])
    for node in filter(reader.has_targets, reader.triples.by_subject):
        targets: frozenset[sh.Target] = frozenset()
        try:
            targets = reader.targets(node)
            graph.shapes.append(reader.outermost(node, targets))
        except (IllFormed, InputError) as error:
            graph.problems.append(IllFormedShape(node, targets, str(error)))
    return graph


def parse_shape(turtle: str) -> sh.Shape:
    """Return the one shape of a Turtle document: the first with targets, or else the outermost."""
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
            subject
            for subject in subjects
            if reader.triples.is_a(subject, SH.NodeShape, SH.PropertyShape)
        )
        values = {value for _, _, value in triples}
        node = next(declared, None) or min(subjects, key=values.__contains__)
    try:
        return reader.outermost(node, reader.targets(node))
    except IllFormed as error:
        raise InputError(f"the shape is ill-formed: {error}") from None


def _gravest_first(constraint: sh.Constraint) -> int:
    """Return a sort key that puts the property shapes of the gravest severity first."""
    inner = constraint.shape if isinstance(constraint, sh.Property) else None
    return -sh.gravity(inner.severity) if isinstance(inner, sh.Shape) else 0


class _Reader:
    """A reader of the shapes in one graph, which reads each shape only once."""

    def __init__(
        self, triples: Iterable[Triple], prefixes: Mapping[str, str] | None = None
    ) -> None:
        self.triples = ShapeTriples(triples)
        self._sparql = SparqlReader(self.triples, prefixes or {})
        predicates = {predicate for _, predicate, _ in self.triples.triples}
        self._targeting = set(filter(is_target, predicates))
        self._shapes: dict[Term, sh.Shape] = {}
        # Each of these also counts what is in the shapes that are nested in the shape.
        self._sizes: dict[Term, int] = {}
        self._references: dict[Term, set[Term]] = {}  # the shapes that it uses by name
        self._unchecked: dict[Term, set[Term]] = {}  # the parameters that cannot be checked
        self._open: list[Term] = []  # the shapes being read, outermost first

    def has_targets(self, node: Term) -> bool:
        properties = self.triples.about(node)
        return not self._targeting.isdisjoint(properties) or self._is_class(node)

    def targets(self, node: Term) -> frozenset[sh.Target]:
        properties = self.triples.about(node)
        targets = {
            sh.Target(kind, value if kind == sh.TargetKind.NODE else as_iri(value, predicate))
            for predicate, kind in _TARGETS.items()
            for value in properties.get(predicate, ())
        }
        targets.update(map(self._sparql.target, properties.get(SH.target, ())))
        if self._is_class(node):
            targets.add(sh.Target(sh.TargetKind.CLASS, node))
        return frozenset(targets)

    def outermost(self, node: Term, targets: frozenset[sh.Target]) -> sh.Shape:
        """Return the shape with its targets and the definitions of all that it uses by name."""
        shape = self._shape(node)
        definitions: dict[Term, sh.Shape] = {}
        wanted = sorted(self._references[node])
        for name in wanted:  # which grows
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
        """Tell whether the shape is also a class, and so targets its own instances."""
        is_a = self.triples.is_a
        return is_iri(node) and (
            SH.ShapeClass in self.triples.values(node, RDF.type)  # SHACL 1.2's word for both
            # owl:Class is a subclass of rdfs:Class, though few shapes graphs say so.
            or (is_a(node, RDFS.Class, OWL.Class) and is_a(node, SH.NodeShape, SH.PropertyShape))
        )

    def _shape(self, node: Term) -> sh.Shape:
        """Return the shape at the node, reading it if that has not been done."""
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
                triples.one(node, predicate)  # refuses a second value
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
        """Return the constraint that one triple of the shape states, if it states one."""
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
                matcher(as_text(value, predicate), flags)  # refuses a malformed pattern
                return sh.Pattern(as_text(value, predicate), flags)
            case SH.languageIn:
                ranges = triples.listed(value, predicate)
                return sh.LanguageIn(frozenset(as_text(tag, predicate) for tag in ranges))
            case SH.uniqueLang if triples.switch(node, predicate):
                return sh.UniqueLang()
            case SH.closed if triples.switch(node, predicate):
                head = triples.one(node, SH.ignoredProperties)
                ignored = triples.listed(head, SH.ignoredProperties) if head else []
                return sh.Closed(frozenset(as_iri(term, SH.ignoredProperties) for term in ignored))
            case SH.qualifiedValueShape:
                return self._qualified(node, value)
        return None

    def _argument(self, predicate: Term, value: Term) -> object:
        """Read and check the value of a constraint that has a single parameter."""
        if predicate in _ONE_SHAPE:
            return self._nested(value, predicate)
        if predicate in _SHAPE_LISTS:
            shapes = [
                self._nested(member, predicate) for member in self.triples.listed(value, predicate)
            ]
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
            self._nested(shape, SH.qualifiedValueShape) for shape in (value, *self._siblings(node))
        )
        disjoint = self.triples.switch(node, SH.qualifiedValueShapesDisjoint)
        return sh.Qualified(inner, least, most, disjoint, frozenset(siblings))

    def _siblings(self, node: Term) -> list[Term]:
        """Return the qualified shapes of the node's siblings, if it must be disjoint from them."""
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
        """Return a shape that is used in the one being read, either whole or as a reference.

        A reference stands for a recursive shape, or for a large one that is used more than once.
        """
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
        """Return a nested shape. A fault in it is placed by its name or its plain path, if any."""
        try:
            return self._shape(node)
        except (IllFormed, InputError) as error:
            message = str(error)
            places = [("in", node), *(("on", path) for path in self.triples.values(node, SH.path))]
            named = [f" ({word} {shown(term)})" for word, term in places if is_iri(term)]
            has_place = message.endswith(">)")
            if named and not has_place:
                message += named[0]
            raise IllFormed(message) from None

    def _is_named_on_cycle(self, node: Term) -> bool:
        """Tell whether the shape has an IRI and uses itself, directly or not."""
        return is_iri(node) and any(
            node in self._uses.ancestors(used) for used in self._used_by(node)
        )

    @cached_property
    def _times_used(self) -> Counter[Term]:
        return Counter(used for node in self.triples.by_subject for used in self._used_by(node))

    @cached_property
    def _uses(self) -> Hierarchy:
        """A hierarchy that has above each shape the shapes that it uses."""
        return Hierarchy(
            (node, used) for node in self.triples.by_subject for used in self._used_by(node)
        )

    def _used_by(self, node: Term) -> Iterator[Term]:
        """Yield the shapes that this shape uses directly."""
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
