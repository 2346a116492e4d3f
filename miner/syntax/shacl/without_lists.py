"""Writing shapes without RDF lists, and knowing them again.

OWLAPI, and so Protégé, empties every list that is not part of an axiom. A choice needs none:
"A or B" is "not (not A and not B)", and `sh:in` is a choice among values.
"""

from dataclasses import replace

from miner.model import shapes as sh
from miner.model.terms import Term
from miner.model.vocabulary import SH
from miner.syntax.turtle import Collection, Resource, Value

_NOT = SH["not"]


def without_lists(resource: Resource) -> Resource:
    """Return the description of a shape with each `sh:or` and `sh:in` spelt by `sh:not`."""
    return resource._replace(properties=[_spelt_out(*pair) for pair in resource.properties])


def has_lists(value: Value) -> bool:
    if isinstance(value, Resource):
        return any(has_lists(inner) for _, inner in value.properties)
    return isinstance(value, Collection)


def with_choices(shape: sh.Shape) -> sh.Shape:
    """Return the shape with the choices that `without_lists` has spelt out as they were."""
    return replace(
        shape,
        constraints=frozenset(map(as_choice, shape.constraints)),
        definitions=frozenset((name, with_choices(named)) for name, named in shape.definitions),
    )


def as_choice(constraint: sh.Constraint) -> sh.Constraint:
    """Return the constraint with the choices that are spelt out in it as `sh:or` and `sh:in`."""
    if options := _options(constraint):
        tests = list(map(sh.sole_constraint, options))
        values = [test.value for test in tests if isinstance(test, sh.HasValue)]
        if len(values) == len(options):
            return sh.In(frozenset(values))
        if len(options) > 1:
            return sh.Or(frozenset(map(_nested, options)))
    match constraint:
        case sh.Not(inner) | sh.Node(inner) | sh.Property(inner):
            return replace(constraint, shape=_nested(inner))
        case sh.Qualified(inner, siblings=siblings):
            return replace(
                constraint, shape=_nested(inner), siblings=frozenset(map(_nested, siblings))
            )
        case sh.And(shapes) | sh.Or(shapes):
            return replace(constraint, shapes=frozenset(map(_nested, shapes)))
        case sh.Xone(listed):
            return sh.Xone(tuple(map(_nested, listed)))
    return constraint


def _spelt_out(predicate: Term, value: Value) -> tuple[Term, Value]:
    if isinstance(value, Resource):
        return predicate, without_lists(value)
    if not isinstance(value, Collection):
        return predicate, value
    items = [without_lists(item) if isinstance(item, Resource) else item for item in value.items]
    if predicate == SH["in"] and items:
        return _NOT, Resource([(_NOT, Resource([(SH.hasValue, item)])) for item in items])
    # A choice among bare values would come back as an sh:in.
    if predicate == SH["or"] and len(items) > 1 and not all(map(_is_bare_value, items)):
        return _NOT, Resource([(_NOT, item) for item in items])
    return predicate, Collection(items)


def _is_bare_value(option: Value) -> bool:
    if not isinstance(option, Resource):
        return False
    parameters = {predicate for predicate, _ in option.properties}
    return parameters - {SH.message, SH.severity} == {SH.hasValue}


def _options(constraint: sh.Constraint) -> list[sh.Nested]:
    """Return A, B and so on for "not (not A and not B …)", and nothing for another constraint."""
    match constraint:
        case sh.Not(sh.Shape(denials, None, deactivated=False)):
            options = [denial.shape for denial in denials if isinstance(denial, sh.Not)]
            return options if len(options) == len(denials) else []
    return []


def _nested(shape: sh.Nested) -> sh.Nested:
    return with_choices(shape) if isinstance(shape, sh.Shape) else shape
