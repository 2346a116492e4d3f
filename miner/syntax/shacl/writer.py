"""Writing shapes as Turtle and as triples, in an order that depends only on what they say."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from operator import itemgetter
from typing import TypeAlias, assert_never

from miner.model import shapes as sh
from miner.model.terms import Term, is_iri, literal
from miner.model.vocabulary import RDF, SH
from miner.syntax.turtle import (
    Collection,
    RecurringCollection,
    Resource,
    Value,
    boolean,
    flat,
    integer,
    turtle_document,
)

Properties: TypeAlias = list[tuple[Term, Value]]

# The constraints whose one parameter has their name, such as sh:minCount, in the order written.
PARAMETERS: dict[type, Term] = {
    kind: SH[kind.__name__[0].lower() + kind.__name__[1:]]
    for kind in (
        *(sh.Class, sh.Datatype, sh.NodeKind, sh.MinCount, sh.MaxCount, sh.MinLength, sh.MaxLength),
        *(sh.HasValue, sh.In, sh.Not, sh.And, sh.Or, sh.Xone, sh.Node, sh.Property),
    )
}
_REPEATABLE = (sh.Class, sh.HasValue, sh.PropertyPair, sh.Not, sh.And, sh.Or, sh.Xone, sh.Node)
_RANKS = {term: rank for rank, term in enumerate(PARAMETERS.values())}
_OTHER_RANK = _RANKS[SH.maxLength] + 0.5  # any other parameter is written just after sh:maxLength


def shape_document(shape: sh.Shape, prefixes: Mapping[str, str] | None = None) -> str:
    return turtle_document(describe_shape(shape), prefixes)


def describe_shape(shape: sh.Shape) -> list[Resource]:
    """Describe the shape, then the shapes and constraint components that it uses by name."""
    definitions = dict(shape.definitions)
    named = shape.name and (is_iri(shape.name) or shape.name in definitions)
    shapes = [(shape.name if named else None, shape)]
    shapes += [(name, definitions[name]) for name in sorted(definitions) if name != shape.name]
    writer = _Writer(with_wording=True, definitions=shape.definitions)
    described = []
    for name, part in shapes:
        properties = writer.shape(part).properties
        has_path = any(predicate == SH.path for predicate, _ in properties)
        kind = SH.PropertyShape if has_path else SH.NodeShape
        described.append(Resource([(RDF.type, kind), *properties], name))
    return described + [writer.components[name] for name in sorted(writer.components)]


def canonical_form(shape: sh.Shape) -> str:
    """Return a text that is the same for equal shapes, whatever their wording.

    The wording is their names, messages and severities.
    """
    writer = _Writer(with_wording=False, definitions=shape.definitions)
    parts = [flat(writer.shape(shape))]
    parts += sorted(name + flat(writer.shape(defined)) for name, defined in shape.definitions)
    parts += sorted(name + flat(component) for name, component in writer.components.items())
    return "".join(parts)


def constraint_key(constraint: sh.Constraint) -> tuple[float, str]:
    """Return a key that sorts constraints in the order in which they are written."""
    return _order(_Writer(with_wording=False).constraint(constraint))


def describe_path(path: sh.Path) -> Value:
    match path:
        case str():
            return path
        case sh.InversePath(inner):
            return Resource([(SH.inversePath, describe_path(inner))])
        case sh.SequencePath((only,)) | sh.AlternativePath((only,)):
            return describe_path(only)
        case sh.SequencePath(steps):
            return Collection([describe_path(step) for step in steps])
        case sh.AlternativePath(options):
            return Resource([(SH.alternativePath, Collection(list(map(describe_path, options))))])
        case sh.RepeatedPath(repetition, inner):
            return Resource([(SH[repetition], describe_path(inner))])


def component_of(constraint: sh.Constraint) -> Term:
    """Return the constraint component that a validation result names."""
    match constraint:
        case sh.Sparql():
            return constraint.component
        case sh.Bound(name) | sh.PropertyPair(name):
            return SH[f"{name[0].upper()}{name[1:]}ConstraintComponent"]
        case sh.Qualified(min_count=least):
            return SH[f"Qualified{'Max' if least is None else 'Min'}CountConstraintComponent"]
    return SH[f"{type(constraint).__name__}ConstraintComponent"]


class _Writer:
    """A writer of shapes as resources, which collects the SPARQL components that they need.

    Without `with_wording` it leaves out messages, severities and the order of an sh:xone.
    """

    def __init__(
        self, with_wording: bool, definitions: Iterable[tuple[Term, sh.Shape]] = ()
    ) -> None:
        self._names = {shape: name for name, shape in sorted(definitions, key=itemgetter(0))}
        self._with_wording = with_wording
        self.components: dict[Term, Resource] = {}

    def shape(self, shape: sh.Shape) -> Resource:
        shape = _without_repeats(shape)
        properties: Properties = [
            (SH[target.kind], self._target(target)) for target in sorted(shape.targets)
        ]
        if shape.path is not None:
            properties.append((SH.path, describe_path(shape.path)))
        if shape.deactivated:
            properties.append((SH.deactivated, boolean(True)))
        if self._with_wording and shape.severity != SH.Violation:
            properties.append((SH.severity, shape.severity))
        properties += self._messages(shape.messages)
        written = [self.constraint(constraint) for constraint in shape.constraints]
        if len(written) > 1:  # a key is costly to make
            written.sort(key=_order)
        for parameters in written:
            properties += parameters
        return Resource(properties)

    def constraint(self, constraint: sh.Constraint) -> Properties:
        """Return the parameters, with their values, that state the constraint."""
        match constraint:
            case sh.Property(inner) | sh.Node(inner) | sh.Not(inner):
                value: Value = self._nested(inner)
            case sh.Class(term) | sh.Datatype(term) | sh.NodeKind(term) | sh.HasValue(term):
                value = term
            case sh.MinCount(size) | sh.MaxCount(size) | sh.MinLength(size) | sh.MaxLength(size):
                value = integer(size)
            case sh.In(members):
                value = Collection(sorted(members))
            case sh.Xone(listed) if self._with_wording:
                value = Collection(list(map(self._nested, listed)))
            case sh.Or() if not self._names and (
                choice := _class_choice(id(constraint), constraint)
            ):
                value = choice
            case sh.And(shapes) | sh.Or(shapes) | sh.Xone(shapes):
                value = Collection(sorted(map(self._nested, shapes), key=flat))
            case sh.Bound(name, term) | sh.PropertyPair(name, term):
                return [(SH[name], term)]
            case sh.Pattern(regex, flags):
                return _given((SH.pattern, literal(regex)), (SH.flags, flags and literal(flags)))
            case sh.LanguageIn(ranges):
                return [(SH.languageIn, Collection(sorted(map(literal, ranges))))]
            case sh.UniqueLang():
                return [(SH.uniqueLang, boolean(True))]
            case sh.Closed(ignored):
                allowed = Collection(sorted(ignored)) if ignored else ""
                return _given((SH.closed, boolean(True)), (SH.ignoredProperties, allowed))
            case sh.Qualified(inner, least, most, disjoint):
                return _given(
                    (SH.qualifiedValueShape, self._nested(inner)),
                    (SH.qualifiedMinCount, "" if least is None else integer(least)),
                    (SH.qualifiedMaxCount, "" if most is None else integer(most)),
                    (SH.qualifiedValueShapesDisjoint, boolean(True) if disjoint else ""),
                )
            case sh.Sparql():
                return self._sparql(constraint)
            case _:
                assert_never(constraint)
        return [(PARAMETERS[type(constraint)], value)]

    def _target(self, target: sh.Target) -> Value:
        if not (query := target.query):
            return target.term
        select = (SH.select, literal(query.query))
        if query.component == SH.SPARQLConstraintComponent:
            return Resource([(RDF.type, SH.SPARQLTarget), select])
        declaration: Properties = [(RDF.type, SH.SPARQLTargetType), select]
        declaration += [(SH.parameter, Resource([(SH.path, path)])) for path, _ in query.arguments]
        self.components[query.component] = Resource(declaration, query.component)
        return Resource([(RDF.type, query.component), *query.arguments])

    def _nested(self, shape: sh.Nested) -> Value:
        if isinstance(shape, sh.Reference):
            return shape.name
        # A property shape on a cycle is both nested and defined, and is written only once.
        is_defined = self._names and shape.path is not None and shape in self._names
        return self._names[shape] if is_defined else self.shape(shape)

    def _messages(self, messages: Iterable[Term]) -> Properties:
        return [(SH.message, text) for text in sorted(messages)] if self._with_wording else []

    def _sparql(self, constraint: sh.Sparql) -> Properties:
        query = (SH.ask if constraint.is_ask else SH.select, literal(constraint.query))
        body = [*self._messages(constraint.messages), query]
        if constraint.component == SH.SPARQLConstraintComponent:
            return [(SH.sparql, Resource(body))]
        kind = SH.SPARQLAskValidator if constraint.is_ask else SH.SPARQLSelectValidator
        roles = [SH.validator] if constraint.is_ask else [SH.nodeValidator, SH.propertyValidator]
        declaration: Properties = [(RDF.type, SH.ConstraintComponent)]
        declaration += [
            (SH.parameter, Resource([(SH.path, path)])) for path, _ in constraint.arguments
        ]
        declaration += [(role, Resource([(RDF.type, kind), *body])) for role in roles]
        self.components[constraint.component] = Resource(declaration, constraint.component)
        return list(constraint.arguments)


@lru_cache(maxsize=1 << 12)
def _class_choice(_identity: int, choice: sh.Or) -> Collection | None:
    """Return the options of a choice among bare classes as a list that is written only once.

    A class with its subclasses spelt out is most of the text of many shapes. Equal shapes can
    differ in their wording, so the cache is keyed by identity too. Any other choice gives None.
    """
    if not all(isinstance(sh.sole_constraint(option), sh.Class) for option in choice.shapes):
        return None
    options, bare = (
        sorted(map(_Writer(with_wording)._nested, choice.shapes), key=flat)
        for with_wording in (True, False)
    )
    return RecurringCollection(options) if options == bare else None


def _given(*properties: tuple[Term, Value]) -> Properties:
    """Return the properties without those whose value is "", which stands for none."""
    return [(predicate, value) for predicate, value in properties if value != ""]


def _order(parameters: Properties) -> tuple[float, str]:
    first_parameter, _ = parameters[0]
    return _RANKS.get(first_parameter, _OTHER_RANK), flat(Resource(parameters))


def _without_repeats(shape: sh.Shape) -> sh.Shape:
    """Move repeated parameters into shapes of their own, as SHACL allows most only once."""
    if len(shape.constraints) == 1 and all(map(_is_single, shape.constraints)):
        return shape
    layers = constraint_layers(shape)
    if shape.path is not None and len(layers) > 1:
        parts = [replace(shape, constraints=layer, targets=frozenset()) for layer in layers]
        return replace(shape, constraints=frozenset(map(sh.Property, parts)), path=None)
    constraints = [part for constraint in layers[0] for part in _split(constraint)]
    constraints += [sh.Node(sh.Shape(layer)) for layer in layers[1:]]
    if len(layers) == 1 and len(constraints) == len(shape.constraints):
        return shape
    return replace(shape, constraints=frozenset(constraints))


def _is_single(constraint: sh.Constraint) -> bool:
    """Tell whether the constraint is not a property shape with several constraints."""
    inner = constraint.shape if isinstance(constraint, sh.Property) else None
    return not isinstance(inner, sh.Shape) or len(inner.constraints) < 2


def _split(constraint: sh.Constraint) -> Iterator[sh.Constraint]:
    """Return a property shape that repeats a parameter as several, and anything else as it is."""
    if isinstance(constraint, sh.Property) and isinstance(inner := constraint.shape, sh.Shape):
        layers = constraint_layers(inner)
        if len(layers) > 1:
            return (sh.Property(replace(inner, constraints=layer)) for layer in layers)
    return iter([constraint])


def constraint_layers(shape: sh.Shape) -> list[frozenset[sh.Constraint]]:
    """Split the constraints into as few groups as possible, none repeating a parameter."""
    if len(shape.constraints) < 2:
        return [shape.constraints]
    by_parameter: dict[object, list[sh.Constraint]] = {}
    for constraint in shape.constraints:
        if not isinstance(constraint, (*_REPEATABLE, sh.Property, sh.Sparql)):
            parameter = constraint.side if isinstance(constraint, sh.Bound) else type(constraint)
            by_parameter.setdefault(parameter, []).append(constraint)
    later_layers: dict[int, set[sh.Constraint]] = {}
    for rivals in by_parameter.values():
        if len(rivals) > 1:
            for place, constraint in enumerate(sorted(rivals, key=constraint_key)[1:]):
                later_layers.setdefault(place, set()).add(constraint)
    first_layer = shape.constraints.difference(*later_layers.values())
    return [first_layer, *map(frozenset, later_layers.values())]
