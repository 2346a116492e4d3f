"""Writing axioms in OWL 2 functional syntax, which with whole IRIs is their canonical form."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias, TypeVar

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.expressions import Part
from miner.model.terms import Term
from miner.syntax.notations import NOTATIONS

_Unordered: TypeAlias = ax.NaryAxiom | ax.InverseProperties
P = TypeVar("P", bound=Part)


class Call(NamedTuple):
    """One `Name(argument …)` of the structural specification."""

    name: str
    arguments: tuple["Argument", ...]


Argument: TypeAlias = Call | ex.Entity | Term | int


def functional(value: ax.Axiom | Part, spell: Callable[[Term], str] = str) -> str:
    """Write an axiom or a part of one. `spell` writes each IRI and literal, perhaps prefixed."""
    if isinstance(value, ex.Class):  # by far the commonest, as the key that sorts operands
        return spell(value.iri)
    if isinstance(value, ax.OtherAxiom):
        return value.text
    return call_text(
        axiom_call(value) if isinstance(value, ax.Axiom) else _argument_of(value), spell
    )


def in_order(parts: Iterable[P]) -> list[P]:
    """Sort unordered operands into their canonical order, which has names first."""
    return sorted(parts, key=functional)


def written_arguments(axiom: ax.Axiom) -> Sequence[Part]:
    """Return the axiom's arguments in the order in which every syntax writes them."""
    if isinstance(axiom, _Unordered):
        return two_or_more(axiom.operands)
    return ax.arguments(axiom, in_order)


def axiom_call(axiom: ax.ClassAxiom | ax.PropertyAxiom) -> Call:
    match axiom:
        case ax.Characteristic(trait, property):
            return _call(f"{trait}{_side(property)}Property", property)
        case ax.DisjointUnion(whole, operands):
            return _call("DisjointUnion", whole, *two_or_more(operands))
        case ax.PropertyChain(steps, sup):
            return Call(
                "SubObjectPropertyOf", (_call("ObjectPropertyChain", *steps), _argument_of(sup))
            )
        case ax.HasKey(owner, properties):
            ordered = in_order(properties)
            objects = _call("", *(key for key in ordered if _side(key) == "Object"))
            data = _call("", *(key for key in ordered if _side(key) == "Data"))
            return Call("HasKey", (_argument_of(owner), objects, data))
    parts = written_arguments(axiom)
    side = "Data" if isinstance(parts[0], ex.DataProperty) else "Object"
    return _call(NOTATIONS[type(axiom)].functional.format(side), *parts)


def _argument_of(part: Part) -> Argument:
    match part:
        case ex.Class() | ex.Datatype() | ex.DataProperty():
            return part
        case ex.ObjectProperty():
            return Call("ObjectInverseOf", (part.inverted(),)) if part.inverse else part
        case ex.DatatypeRestriction(datatype, facets):
            return Call("DatatypeRestriction", (datatype, *_flattened(facets)))
        case ex.IntersectionOf(operands) | ex.UnionOf(operands):
            return _call(_side(part) + type(part).__name__, *two_or_more(operands))
        case ex.ComplementOf(operand):
            return _call(f"{_side(part)}ComplementOf", operand)
        case ex.OneOf(members):
            return Call(f"{_side(part)}OneOf", tuple(sorted(members)))
        case ex.SomeValuesFrom(property, filler) | ex.AllValuesFrom(property, filler):
            return _call(_side(property) + type(part).__name__, property, filler)
        case ex.HasValue(property, value):
            return Call(f"{_side(property)}HasValue", (_argument_of(property), value))
        case ex.HasSelf(property):
            return _call("ObjectHasSelf", property)
        case ex.Cardinality(bound, count, property, filler):
            rest = (property,) if filler == ex.top_for(property) else (property, filler)
            return Call(f"{_side(property)}{bound}Cardinality", (count, *map(_argument_of, rest)))


def _call(name: str, *parts: Part) -> Call:
    return Call(name, tuple(map(_argument_of, parts)))


def _flattened(facets: Iterable[tuple[Term, Term]]) -> Iterator[Term]:
    for facet in sorted(facets, reverse=True):  # the lower bound first
        yield from facet


def two_or_more(operands: Iterable[P]) -> list[P]:
    """Return the operands in canonical order, with a lone one twice.

    OWL needs two operands, so a set of one comes from an operand that was written twice.
    """
    ordered = in_order(operands)
    return ordered * 2 if len(ordered) == 1 else ordered


def _side(part: Part) -> str:
    """Return `Data` for a data property or a data range, or else `Object`."""
    if isinstance(part, ex.ObjectProperty):
        return "Object"
    return "Data" if isinstance(part, ex.DataProperty) or ex.is_data_range(part) else "Object"


def call_text(argument: Argument, spell: Callable[[Term], str]) -> str:
    if isinstance(argument, Call):
        inside = " ".join([call_text(inner, spell) for inner in argument.arguments])
        return f"{argument.name}({inside})"
    if isinstance(argument, int):
        return str(argument)
    return spell(argument if isinstance(argument, str) else argument.iri)
