"""Class expressions and properties as small integers, in negation normal form.

As in description logic, a concept is a class expression or a data range, and a role is a property
or the inverse of one.
"""

from collections.abc import Iterable
from enum import IntEnum, auto
from typing import NamedTuple, TypeAlias

from miner.model import expressions as ex
from miner.syntax.functional.writer import in_order

Concept: TypeAlias = int  # a place in `Concepts.nodes`
# Twice a place in `Concepts.properties`, plus one for the inverse. The inverse of a data property
# leads from its values.
Role: TypeAlias = int

NO_ROLE: Role = -1
# TOP holds for nodes and literals alike, and THING only for nodes.
TOP, BOTTOM, THING = 0, 1, 2


def inverse_of(role: Role) -> Role:
    return role ^ 1


def is_inverse(role: Role) -> bool:
    return bool(role & 1)


def forward(role: Role) -> Role:
    """Return the role of the same property that is not inverted."""
    return role & ~1


def both_ways(first: Role, second: Role) -> tuple[tuple[Role, Role], tuple[Role, Role]]:
    """Return the pair of roles, and then the pair of their inverses."""
    return (first, second), (inverse_of(first), inverse_of(second))


class Form(IntEnum):  # which is hashed far quicker than an Enum
    """The outermost constructor of a concept. `some` is MIN with the number 1."""

    ATOM = auto()  # a named class, or the class of one individual
    DATA = auto()  # a datatype, with or without facets, or one literal
    NOT = auto()
    AND = auto()
    OR = auto()
    MIN = auto()
    MAX = auto()
    ALL = auto()
    SELF = auto()


class Node(NamedTuple):
    """The structure of one concept, whose parts are concepts in turn."""

    form: Form
    parts: tuple[Concept, ...] = ()  # the operands, or the filler
    role: Role = NO_ROLE
    number: int = 0  # the count of a MIN or a MAX
    source: ex.Expression | None = None  # what an ATOM or a DATA stands for


class Concepts:
    """A table that gives each concept and role a number, the same one for the same structure."""

    def __init__(self) -> None:
        self.nodes = [
            Node(Form.ATOM, source=source) for source in (ex.LITERAL, ex.NOTHING, ex.THING)
        ]
        self.complements = {TOP: BOTTOM, BOTTOM: TOP}  # those that have been asked for
        self.properties: list[ex.Property] = []
        self._numbers: dict[Node, Concept] = {}
        self._roles: dict[ex.Property, Role] = {}
        self._translated: dict[ex.Expression, Concept] = {
            ex.THING: TOP,
            ex.LITERAL: TOP,
            ex.NOTHING: BOTTOM,
        }

    def role(self, property: ex.Property) -> Role:
        if (role := self._roles.get(property)) is None:
            if isinstance(property, ex.ObjectProperty) and property.inverse:
                role = inverse_of(self.role(property.inverted()))
            else:
                role = 2 * len(self.properties)
                self.properties.append(property)
            self._roles[property] = role
        return role

    def property_of(self, role: Role) -> ex.Property:
        """Return the named property of a role, whichever its direction."""
        return self.properties[role >> 1]

    def leads_to_data(self, role: Role) -> bool:
        return not is_inverse(role) and isinstance(self.property_of(role), ex.DataProperty)

    def of(self, expression: ex.Expression) -> Concept:
        """Return the concept for a class expression or a data range."""
        if (concept := self._translated.get(expression)) is None:
            concept = self._translated[expression] = self._translate(expression)
        return concept

    def has(self, role: Role) -> Concept:
        """Return the concept of whatever has a value for the role."""
        return self.at_least(1, role, TOP)

    def loop(self, role: Role) -> Concept:
        """Return the concept of whatever the role links to itself."""
        return self._number(Node(Form.SELF, role=forward(role)))

    def at_least(self, number: int, role: Role, filler: Concept) -> Concept:
        if not number or filler == BOTTOM:
            return BOTTOM if number else TOP
        return self._number(Node(Form.MIN, (filler,), role, number))

    def at_most(self, number: int, role: Role, filler: Concept) -> Concept:
        if not number or filler == BOTTOM:
            return self.only(role, self.negation(filler))
        return self._number(Node(Form.MAX, (filler,), role, number))

    def only(self, role: Role, filler: Concept) -> Concept:
        return TOP if filler == TOP else self._number(Node(Form.ALL, (filler,), role))

    def both(self, operands: Iterable[Concept]) -> Concept:
        return self._joined(Form.AND, operands, TOP, BOTTOM)

    def either(self, operands: Iterable[Concept]) -> Concept:
        return self._joined(Form.OR, operands, BOTTOM, TOP)

    def negation(self, concept: Concept) -> Concept:
        if (negated := self.complements.get(concept)) is None:
            negated = self.complements[concept] = self._negate(concept)
            self.complements.setdefault(negated, concept)
        return negated

    def forbids(self, concept: Concept) -> bool:
        """Tell whether the concept rules anything out, as every contradiction needs one to."""
        form, parts, *_ = self.nodes[concept]
        if form in (Form.NOT, Form.MAX, Form.DATA) or concept == BOTTOM:
            return True
        return any(map(self.forbids, parts))

    def _negate(self, concept: Concept) -> Concept:
        form, parts, role, number, _ = self.nodes[concept]
        match form:
            case Form.AND:
                return self.either(map(self.negation, parts))
            case Form.OR:
                return self.both(map(self.negation, parts))
            case Form.MIN:
                return self.at_most(number - 1, role, parts[0])
            case Form.MAX:
                return self.at_least(number + 1, role, parts[0])
            case Form.ALL:
                return self.at_least(1, role, self.negation(parts[0]))
        return self._number(Node(Form.NOT, (concept,)))

    def _translate(self, expression: ex.Expression) -> Concept:
        match expression:
            case ex.Class():
                return self._number(Node(Form.ATOM, source=expression))
            case ex.Datatype() | ex.DatatypeRestriction():
                return self._number(Node(Form.DATA, source=expression))
            case ex.OneOf(members) if len(members) == 1:
                form = Form.DATA if ex.is_data_range(expression) else Form.ATOM
                return self._number(Node(form, source=expression))
            case ex.OneOf(members):
                return self.either(
                    self.of(ex.OneOf(frozenset({member}))) for member in sorted(members)
                )
            case ex.IntersectionOf(operands):
                return self.both(map(self.of, in_order(operands)))
            case ex.UnionOf(operands):
                return self.either(map(self.of, in_order(operands)))
            case ex.ComplementOf(operand):
                return self.negation(self.of(operand))
            case ex.HasSelf(property):
                return self.loop(self.role(property))
            case ex.HasValue(property, value):
                return self.at_least(1, self.role(property), self.of(ex.OneOf(frozenset({value}))))
            case ex.SomeValuesFrom(property, filler):
                return self.at_least(1, self.role(property), self.of(filler))
            case ex.AllValuesFrom(property, filler):
                return self.only(self.role(property), self.of(filler))
        limits = (expression.count, self.role(expression.property), self.of(expression.filler))
        least = TOP if expression.bound == ex.Bound.MAX else self.at_least(*limits)
        most = TOP if expression.bound == ex.Bound.MIN else self.at_most(*limits)
        return self.both((least, most))

    def _joined(
        self, form: Form, operands: Iterable[Concept], neutral: Concept, absorbing: Concept
    ) -> Concept:
        """Return a flat AND or OR. A `neutral` operand is dropped, and an `absorbing` one wins."""
        flat: set[Concept] = set()
        for operand in operands:
            node = self.nodes[operand]
            flat.update(node.parts if node.form is form else (operand,))
        flat.discard(neutral)
        if absorbing in flat:
            return absorbing
        if len(flat) < 2:
            return flat.pop() if flat else neutral
        return self._number(Node(form, tuple(sorted(flat))))

    def _number(self, node: Node) -> Concept:
        """Return the node's number, giving it the next one if it is new."""
        concept = self._numbers.setdefault(node, len(self.nodes))
        if concept == len(self.nodes):
            self.nodes.append(node)
        return concept
