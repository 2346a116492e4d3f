"""Class expressions as SPARQL: a pattern that finds their members, or a test of one node."""

import itertools
from collections.abc import Callable, Sequence
from typing import TypeAlias, assert_never

from miner.model import expressions as ex
from miner.model.hierarchy import Followed, steps_of
from miner.model.shapes import SIDE_SIGNS
from miner.model.terms import Term, is_literal, lexical_form, local_name
from miner.syntax.functional.writer import in_order
from miner.syntax.sparql import literals
from miner.syntax.sparql.logic import (
    FALSE,
    TRUE,
    all_of,
    among,
    any_of,
    branches,
    either,
    exists,
    joined,
    negated,
    where,
)
from miner.syntax.sparql.terms import NotCompilable, values, written

Test: TypeAlias = Callable[[str], str]  # from a variable to a condition on it
Link: TypeAlias = Callable[[], tuple[str, str]]  # a new variable, and a pattern that binds it

_MOST_BRANCHES = 30  # at 64, Virtuoso takes a minute to give up compiling the query
_MOST_LOOKED_UP = 200
_MOST_UNROLLED = 3  # up to this many values, Virtuoso is asked for each in turn
_LENGTH_OPERATORS = {"length": "=", "minLength": ">=", "maxLength": "<="}


class Patterns:
    """A writer of the patterns and conditions of one query, which numbers its variables."""

    def __init__(
        self,
        type_property: Term,
        asserted_classes: Callable[[Term], Sequence[Term]],
        for_virtuoso: bool = False,
        followed: Followed | None = None,
        needed: Callable[[Sequence[Term]], Sequence[Term]] = lambda classes: classes,
    ) -> None:
        """Set how classes and properties are asked for.

        `asserted_classes` gives the types that make a node an instance of a class, and `needed` may
        drop those of them that add no instance.
        """
        self.needed = needed
        self.type_property = type_property
        self.asserted_classes = asserted_classes
        self.for_virtuoso = for_virtuoso
        self._followed = followed or {}
        self._numbers = itertools.count(1)
        self._maybe_classes: set[str] = set()  # variables whose node may be no individual

    def variable(self, name: str = "v") -> str:
        """Return a variable that the query does not use yet."""
        return f"?{name}{next(self._numbers)}"

    def step(self, property: ex.Property, node: str, value: str) -> str:
        """Return the pattern of a link, with a branch for each inverse or subproperty followed."""
        return either(
            f"{value} {written(term)} {node} ." if inverse else f"{node} {written(term)} {value} ."
            for term, inverse in steps_of(property.iri, property.inverse, self._followed)
        )

    def _types_to_list(self, term: Term) -> Sequence[Term]:
        """Return the types that must be asked for to list the instances of the class."""
        return self.needed(self.asserted_classes(term))

    def _goes_back(self, property: ex.Property) -> bool:
        """Tell whether the property is also followed backwards, and so may start at a literal."""
        return any(
            step.inverse for step in steps_of(property.iri, property.inverse, self._followed)
        )

    def value_of(self, property: ex.Property) -> str:
        """Return a new variable for a value of the property."""
        value = self.variable()
        if property.iri == self.type_property:
            self._maybe_classes.add(value)
        return value

    def subjects(self, property: ex.Property, node: str) -> str:
        """Return a pattern that binds the variable to the nodes that have a value."""
        if property.iri == self.type_property:
            self._maybe_classes.add(node)
        return self.step(property, node, self.variable())

    def members(self, expression: ex.Expression, node: str) -> str:
        """Return a pattern that binds the variable to each member, perhaps several times."""
        match expression:
            case ex.Class(term) if expression != ex.THING:
                return self.typed_as(node, self.type_property, self._types_to_list(term))
            case ex.UnionOf(operands) if named := _named_classes(operands):
                classes = {lower for term in named for lower in self._types_to_list(term)}
                return self.typed_as(node, self.type_property, sorted(classes))
            case ex.UnionOf(operands):
                return either(self.members(operand, node) for operand in in_order(operands))
            case ex.IntersectionOf(operands):
                first, *others = sorted(in_order(operands), key=_cost_of_listing)
                return where(
                    self.members(first, node), *(self.test(other, node) for other in others)
                )
            case ex.OneOf(members):
                self._maybe_classes.add(node)
                return where(values(node, sorted(members)), self._occurs(node))
            case ex.HasValue(property, value):
                if not is_literal(value) and not self._goes_back(property):
                    return self.step(property, node, written(value))
        if isinstance(expression, ex.Restriction) and _needs_a_value(expression):
            return where(self.subjects(expression.property, node), self.test(expression, node))
        return self._members_among_all(expression, node)

    def _members_among_all(self, expression: ex.Expression, node: str) -> str:
        """Return a pattern that tests every individual, for members that nothing else lists."""
        predicate, other = self.variable("p"), self.variable()
        incoming = where(
            f"{other} {predicate} {node} .",
            f"({predicate} != {written(self.type_property)})",
            f"!isLiteral({node})",
        )
        everyone = either([f"{node} {predicate} {other} .", incoming])
        return where(everyone, TRUE if expression == ex.THING else self.test(expression, node))

    def test(self, expression: ex.Expression, node: str) -> str:
        """Return the condition that the node is a member of the class expression."""
        match expression:
            case ex.THING:
                return self._is_individual(node)
            case ex.Class(term):
                return self.has_type(node, self.type_property, self.asserted_classes(term))
            case ex.IntersectionOf(operands):
                return all_of(*(self.test(operand, node) for operand in in_order(operands)))
            case ex.UnionOf(operands):
                return any_of(*(self.test(operand, node) for operand in in_order(operands)))
            case ex.ComplementOf(operand):
                return all_of(self._is_individual(node), negated(self.test(operand, node)))
            case ex.OneOf(members):
                return literals.is_one_of(node, members)
            case ex.Datatype() | ex.DatatypeRestriction():
                raise NotCompilable("a data range stands where a class is needed")
        inverse = self._goes_back(expression.property)
        return all_of(f"!isLiteral({node})" if inverse else TRUE, self._restricts(expression, node))

    def fits(self, property: ex.Property, filler: ex.Expression, value: str) -> str:
        """Return the condition that a value of the property lies in the filler."""
        if isinstance(property, ex.DataProperty):
            return _in_data_range(filler, value)
        return f"!isLiteral({value})" if filler == ex.THING else self.test(filler, value)

    def typed_as(self, node: str, property: Term, classes: Sequence[Term]) -> str:
        """Return the pattern that the node has one of the classes as a value of the property."""
        if len(classes) == 1:
            return f"{node} {written(property)} {written(classes[0])} ."
        kind = self.variable("t")
        return f"{values(kind, classes)} {node} {written(property)} {kind} ."

    def looked_up(self, node: str, classes: Sequence[Term]) -> str:
        """Return a pattern of the classes' instances, for a query that asks no more of them."""
        if self.for_virtuoso and len(classes) <= _MOST_LOOKED_UP:
            # Given a list of types it reads every type statement, but it looks up each branch.
            return either(self.typed_as(node, self.type_property, [term]) for term in classes)
        return self.typed_as(node, self.type_property, classes)

    def has_type(self, node: str, property: Term, classes: Sequence[Term]) -> str:
        """Return `typed_as` as a condition on a node that is already bound."""
        if len(classes) == 1:
            return exists(self.typed_as(node, property, classes))
        kind = self.variable("t")
        return exists(f"{node} {written(property)} {kind} .", among(kind, map(written, classes)))

    def at_least(self, count: int, node: str, link: Link, test: Test = lambda _: TRUE) -> str:
        """Return the condition that at least `count` values of the node pass the test."""
        if count < 1:
            return TRUE
        value, pattern = link()
        if (condition := test(value)) == FALSE or count == 1:
            return exists(pattern, condition)
        counted = f"COUNT(DISTINCT {value})"
        if self.for_virtuoso and len(options := branches(pattern)) > 1:  # which it would miscount
            if len(options) ** count > _MOST_BRANCHES or not all(map(_is_one_triple, options)):
                raise NotCompilable(
                    "Virtuoso miscounts paths with alternatives; download the graph"
                )
            return _one_after_another(count, link, test, [])
        is_simple = _is_one_triple(pattern) and "{" not in condition
        if self.for_virtuoso and count <= _MOST_UNROLLED and is_simple:
            return _one_after_another(count, link, test, [])  # a hundred times as fast as counting
        if self.for_virtuoso:  # which answers wrongly when EXISTS holds a grouped subquery
            return f"((SELECT {counted} WHERE {{ {where(pattern, condition)} }}) >= {count:d})"
        if count == 2:
            other, also = link()
            return exists(
                joined(pattern, also), f"!sameTerm({value}, {other})", condition, test(other)
            )
        return exists(
            f"SELECT {node} WHERE {{ {where(pattern, condition)} }} "
            f"GROUP BY {node} HAVING ({counted} >= {count:d})"
        )

    def link(self, property: ex.Property, node: str) -> Link:
        """Return a function that gives a new variable and the pattern that makes it a value."""

        def to_a_value() -> tuple[str, str]:
            value = self.value_of(property)
            return value, self.step(property, node, value)

        return to_a_value

    def _restricts(self, restriction: ex.Restriction, node: str) -> str:
        """Return the condition that the node meets the restriction.

        `only` also needs at least one value.
        """
        property = restriction.property

        def enough(count: int, test: Test) -> str:
            return self.at_least(count, node, self.link(property, node), test)

        match restriction:
            case ex.HasSelf():
                return exists(self.step(property, node, node))
            case ex.HasValue(_, value) if not is_literal(value):
                return exists(self.step(property, node, written(value)))
            case ex.HasValue(_, value):
                return enough(1, lambda variable: literals.is_one_of(variable, [value]))
        filler = restriction.filler

        def fitting(value: str) -> str:
            return self.fits(property, filler, value)

        if isinstance(restriction, ex.SomeValuesFrom):
            return enough(1, fitting)
        if isinstance(restriction, ex.AllValuesFrom):
            strays = enough(1, lambda value: negated(fitting(value)))
            return all_of(enough(1, lambda _: TRUE), negated(strays))
        bound, count = restriction.bound, restriction.count
        lower = enough(count, fitting) if _needs_a_value(restriction) else self._is_individual(node)
        if bound == ex.Bound.MIN:
            return lower
        return all_of(lower, negated(enough(count + 1, fitting)))

    def _is_individual(self, node: str) -> str:
        """Return the condition that the node is an individual: no literal, and not just a type."""
        if node not in self._maybe_classes:
            return f"!isLiteral({node})"
        return all_of(f"!isLiteral({node})", self._occurs(node, as_type=False))

    def _occurs(self, node: str, as_type: bool = True) -> str:
        """Return the condition that the node is in a triple. `as_type` lets being a type count."""
        outward, inward = self.variable("p"), self.variable("p")
        role = TRUE if as_type else f"({inward} != {written(self.type_property)})"
        return any_of(
            exists(f"{node} {outward} {self.variable()} ."),
            exists(f"{self.variable()} {inward} {node} .", role),
        )


def _one_after_another(count: int, link: Link, test: Test, earlier: list[str]) -> str:
    """Return the condition that there are `count` values, asking for each and counting none.

    `earlier` has the variables of the values that have been asked for already.
    """
    if len(earlier) == count:
        return TRUE
    value, pattern = link()
    is_new = (f"!sameTerm({value}, {other})" for other in earlier)
    rest = _one_after_another(count, link, test, [*earlier, value])
    return exists(pattern, *is_new, test(value), rest)


def _is_one_triple(pattern: str) -> bool:
    return len(pattern.split()) == len(["s", "p", "o", "."])


def _needs_a_value(restriction: ex.Restriction) -> bool:
    if isinstance(restriction, ex.Cardinality):
        return restriction.bound != ex.Bound.MAX and restriction.count > 0
    return True


def _named_classes(operands: frozenset[ex.Expression]) -> list[Term]:
    """Return the operands' IRIs if all are named classes, or else an empty list."""
    named = [part.iri for part in operands if isinstance(part, ex.Class) and part != ex.THING]
    return named if len(named) == len(operands) else []


def _cost_of_listing(expression: ex.Expression) -> int:
    """Rank an expression by how costly it is to list its members, the cheapest lowest."""
    if isinstance(expression, ex.Class | ex.OneOf) and expression != ex.THING:
        return 0
    return 1 if isinstance(expression, ex.Restriction) and _needs_a_value(expression) else 2


def _in_data_range(data_range: ex.Expression, value: str) -> str:
    """Return the condition that the value lies in the data range."""
    match data_range:
        case ex.LITERAL:
            return f"isLiteral({value})"
        case ex.Datatype(datatype):
            return literals.has_datatype(value, literals.datatypes_within(datatype))
        case ex.DatatypeRestriction(datatype, facets):
            passed = (_passes(value, *facet) for facet in sorted(facets))
            return all_of(_in_data_range(datatype, value), *passed)
        case ex.OneOf(members):
            return literals.is_one_of(value, members)
        case ex.IntersectionOf(operands):
            return all_of(*(_in_data_range(part, value) for part in in_order(operands)))
        case ex.UnionOf(operands):
            return any_of(*(_in_data_range(part, value) for part in in_order(operands)))
        case ex.ComplementOf(operand):
            return all_of(f"isLiteral({value})", negated(_in_data_range(operand, value)))
    if isinstance(data_range, ex.Class | ex.Restriction):
        return FALSE
    assert_never(data_range)


def _passes(value: str, facet: Term, limit: Term) -> str:
    """Return the condition that the value meets a facet, such as a least length."""
    name, text = local_name(facet), lexical_form(limit)
    if name in SIDE_SIGNS:
        return literals.is_bounded(value, SIDE_SIGNS[name], limit)
    if name in _LENGTH_OPERATORS and text.isdecimal():
        return literals.has_length(value, _LENGTH_OPERATORS[name], int(text))
    if name == "langRange":
        return literals.has_language(value, [text])
    if name == "pattern":
        return literals.matches(value, f"^({text})$")
    raise NotCompilable(f"the facet {name} {limit} cannot be counted")
