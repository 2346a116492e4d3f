"""Class expressions and properties as small integers, in negation normal form."""

from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple, TypeAlias

from miner.model import expressions as ex
from miner.syntax.functional.writer import in_order

Concept: TypeAlias = int
Role: TypeAlias = int  # `role ^ 1` is its inverse; that of a data property leads from its values


class Form(Enum):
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
    form: Form
    parts: tuple[Concept, ...] = ()  # the operands, or the filler
    role: Role = -1
    number: int = 0
    source: ex.Expression | None = None


# TOP holds for nodes and literals alike, and THING only for nodes.
TOP, BOTTOM, THING = 0, 1, 2


class Concepts:
    def __init__(self) -> None:
        self.nodes = [Node(Form.ATOM, source=one) for one in (ex.LITERAL, ex.NOTHING, ex.THING)]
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
                role = self.role(property.inverted()) ^ 1
            else:
                role = 2 * len(self.properties)
                self.properties.append(property)
            self._roles[property] = role
        return role

    def leads_to_data(self, role: Role) -> bool:
        return not role & 1 and isinstance(self.properties[role >> 1], ex.DataProperty)

    def of(self, expression: ex.Expression) -> Concept:
        if (concept := self._translated.get(expression)) is None:
            concept = self._translated[expression] = self._translate(expression)
        return concept

    def has(self, role: Role) -> Concept:
        return self.at_least(1, role, TOP)

    def loop(self, role: Role) -> Concept:
        return self._number(Node(Form.SELF, role=role & ~1))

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
        """Whether it rules anything out. Without such a concept there is no contradiction."""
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
                return self.either(self.of(ex.OneOf(frozenset({one}))) for one in sorted(members))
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
        concept = self._numbers.setdefault(node, len(self.nodes))
        if concept == len(self.nodes):
            self.nodes.append(node)
        return concept
