"""Turning the calls of OWL's structural specification into the model's axioms and expressions."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from miner.errors import InputError
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.terms import Term, is_iri, is_literal
from miner.syntax.functional.calls import side_of, split_annotations
from miner.syntax.functional.writer import Argument, Call, call_text
from miner.syntax.notations import NOTATIONS

_CARDINALITY = re.compile(r"(?:Object|Data)(Min|Max|Exact)Cardinality")
_LARGEST_COUNT = 999_999_999
_CHARACTERISTICS = {f"{trait}ObjectProperty": trait for trait in ax.Trait} | {
    "FunctionalDataProperty": ax.Trait.FUNCTIONAL
}
_KINDS: dict[str, Any] = {
    notation.functional.format(side): kind
    for kind, notation in NOTATIONS.items()
    for side in ("Object", "Data")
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


class StructureError(InputError):
    """A malformed call. It carries the part at fault, whose place only the text's reader knows."""

    def __init__(self, reason: str, part: Argument) -> None:
        super().__init__(reason)
        self.part = part


def axiom_of(annotated: Call) -> ax.Axiom:
    """Return the axiom that the call states, without its annotations."""
    annotations, arguments = split_annotations(annotated)
    call = Call(annotated.name, tuple(arguments)) if annotations else annotated
    data = "Data" in call.name
    is_chain = any(
        isinstance(part, Call) and part.name == "ObjectPropertyChain" for part in arguments
    )
    if is_chain and (chain := _chain(call)):
        return chain
    if call.name in _OTHER_AXIOMS or is_chain:
        return ax.OtherAxiom(call.name, call_text(call, str), frozenset(_iris(call)))
    if trait := _CHARACTERISTICS.get(call.name):
        return ax.Characteristic(trait, property_of(_exactly(1, call)[0], data))
    match kind := _KINDS.get(call.name):
        case ax.SubClassOf:
            return ax.SubClassOf(*map(expression_of, _exactly(2, call)))
        case ax.EquivalentClasses | ax.DisjointClasses:
            return kind(_expressions(_at_least(2, call)))
        case ax.DisjointUnion:
            whole, *operands = _at_least(3, call)
            return ax.DisjointUnion(ex.Class(_named(whole)), _expressions(operands))
        case ax.SubPropertyOf:
            return ax.SubPropertyOf(*(property_of(part, data) for part in _exactly(2, call)))
        case ax.EquivalentProperties | ax.DisjointProperties:
            return kind(_properties(_at_least(2, call), data))
        case ax.InverseProperties:
            return ax.InverseProperties(frozenset(map(_object_property, _exactly(2, call))))
        case ax.PropertyDomain | ax.PropertyRange:
            name, inner = _exactly(2, call)
            is_data_range = data and kind is ax.PropertyRange
            return kind(property_of(name, data), expression_of(inner, is_data_range))
        case ax.HasKey:
            owner, objects, literals = _exactly(3, call)
            keys = _properties(_group(objects), False) | _properties(_group(literals), True)
            return ax.HasKey(expression_of(owner), keys)
    raise StructureError(f"{call.name or '('} is not a kind of axiom", call)


def expression_of(part: Argument, data: bool = False) -> ex.Expression:
    """Return the part as a class expression, or with `data` as a data range."""
    if not isinstance(part, Call):
        return ex.Datatype(_named(part)) if data else ex.Class(_named(part))
    side = side_of(data)
    if part.name == f"{side}IntersectionOf":
        return ex.intersection_of(_expressions(_at_least(2, part), data))
    if part.name == f"{side}UnionOf":
        return ex.union_of(_expressions(_at_least(2, part), data))
    if part.name == f"{side}ComplementOf":
        return ex.ComplementOf(expression_of(_exactly(1, part)[0], data))
    if part.name == f"{side}OneOf":
        return ex.OneOf(frozenset(_value(member, data) for member in _at_least(1, part)))
    return _datatype_restriction(part) if data else _restriction(part)


def property_of(part: Argument, data: bool) -> ex.Property:
    return ex.DataProperty(_named(part)) if data else _object_property(part)


def _chain(call: Call) -> ax.PropertyChain | None:
    """Return the property chain that the call states, or None if OWL does not allow it.

    Stored runs may hold such a chain, so it is no error.
    """
    match call:
        case Call("SubObjectPropertyOf", (Call("ObjectPropertyChain", (_, _, *_) as steps), sup)):
            with suppress(StructureError):
                return ax.PropertyChain(tuple(map(_object_property, steps)), _object_property(sup))
    return None


def _datatype_restriction(call: Call) -> ex.Expression:
    if call.name != "DatatypeRestriction":
        raise StructureError(f"{call.name or '('} is not a data range", call)
    datatype, *rest = _at_least(3, call)
    if len(rest) % 2:
        raise StructureError("each facet needs a value", rest[-1])
    pairs = zip(rest[::2], rest[1::2], strict=True)
    facets = frozenset((_named(facet), _value(value, True)) for facet, value in pairs)
    return ex.DatatypeRestriction(ex.Datatype(_named(datatype)), facets)


def _restriction(call: Call) -> ex.Expression:
    data = call.name.startswith("Data")
    if cardinality := _CARDINALITY.fullmatch(call.name):
        count, name, *rest = _at_least(2, call)
        if not isinstance(count, int) or len(rest) > 1:
            raise StructureError(f"{call.name} takes a number, a property and a filler", call)
        if count > _LARGEST_COUNT:
            raise StructureError(f"a cardinality may be {_LARGEST_COUNT:,} at most", call)
        property = property_of(name, data)
        filler = expression_of(rest[0], data) if rest else ex.top_for(property)
        return ex.Cardinality(ex.Bound(cardinality[1]), count, property, filler)
    match call.name:
        case "ObjectSomeValuesFrom" | "DataSomeValuesFrom":
            name, inner = _exactly(2, call)
            return ex.SomeValuesFrom(property_of(name, data), expression_of(inner, data))
        case "ObjectAllValuesFrom" | "DataAllValuesFrom":
            name, inner = _exactly(2, call)
            return ex.AllValuesFrom(property_of(name, data), expression_of(inner, data))
        case "ObjectHasValue" | "DataHasValue":
            name, value = _exactly(2, call)
            return ex.HasValue(property_of(name, data), _value(value, data))
        case "ObjectHasSelf":
            return ex.HasSelf(_object_property(_exactly(1, call)[0]))
    raise StructureError(f"{call.name or '('} is not a class expression", call)


def _expressions(parts: Iterable[Argument], data: bool = False) -> frozenset[ex.Expression]:
    return frozenset([expression_of(part, data) for part in parts])


def _properties(parts: Iterable[Argument], data: bool) -> frozenset[ex.Property]:
    return frozenset([property_of(part, data) for part in parts])


def _object_property(part: Argument) -> ex.ObjectProperty:
    if isinstance(part, Call) and part.name == "ObjectInverseOf":
        return _object_property(_exactly(1, part)[0]).inverted()
    return ex.ObjectProperty(_named(part))


def _named(part: Argument) -> Term:
    """Return the part, which must be an IRI."""
    if not isinstance(part, str) or not is_iri(part):
        raise StructureError(f"expected an IRI, found {call_text(part, str)}", part)
    return part


def _value(part: Argument, data: bool) -> Term:
    """Return the part, which must be an individual, or with `data` a literal."""
    if not isinstance(part, str) or is_literal(part) != data:
        expected = "a literal" if data else "an individual"
        raise StructureError(f"expected {expected}, found {call_text(part, str)}", part)
    return part


def _group(part: Argument) -> tuple[Argument, ...]:
    """Return the contents of the part, which must be a pair of brackets without a name."""
    if not isinstance(part, Call) or part.name:
        raise StructureError("expected properties in parentheses", part)
    return part.arguments


def _exactly(count: int, call: Call) -> tuple[Argument, ...]:
    """Return the call's arguments, of which there must be exactly `count`."""
    if len(call.arguments) != count:
        raise StructureError(
            f"{call.name} takes {count}, not {len(call.arguments)} arguments", call
        )
    return call.arguments


def _at_least(count: int, call: Call) -> tuple[Argument, ...]:
    """Return the call's arguments, of which there must be at least `count`."""
    if len(call.arguments) < count:
        raise StructureError(f"{call.name} takes at least {count} arguments", call)
    return call.arguments


def _iris(part: Argument) -> Iterator[Term]:
    if isinstance(part, Call):
        for inner in part.arguments:
            yield from _iris(inner)
    elif isinstance(part, str) and is_iri(part):
        yield part
