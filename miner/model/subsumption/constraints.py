"""When one SHACL constraint implies or contradicts another on the same values.

There are two logics. `ShapeLogic.premises` finds all that it can, for review. `repeated_by` is
stricter on purpose, for export, which keeps whatever tells a reader of the shapes something.
"""

from collections.abc import Callable, Collection
from typing import TypeGuard

from miner.model import shapes as sh
from miner.model.shapes import sole_constraint
from miner.model.terms import Term, datatype_of, is_blank, is_literal
from miner.model.values import compare, is_well_formed
from miner.model.vocabulary import SH

# The constraints that say what each value is.
VALUE_TYPES = (sh.Class, sh.Datatype, sh.NodeKind, sh.Or, sh.In, sh.Node)
_LOWER = (sh.Side.MIN_INCLUSIVE, sh.Side.MIN_EXCLUSIVE)
_EXCLUSIVE = (sh.Side.MIN_EXCLUSIVE, sh.Side.MAX_EXCLUSIVE)


class ShapeLogic:
    """Implication between constraints. `class_within` tells whether a class lies in another."""

    def __init__(self, class_within: Callable[[Term, Term], bool]) -> None:
        self._class_within = class_within

    def premises(
        self, wanted: sh.Constraint, given: Collection[sh.Constraint]
    ) -> list[sh.Constraint]:
        """Return the first of the given constraints that implies the wanted one, if any does."""
        for constraint in given:
            if self.implies(constraint, wanted):
                return [constraint]
        return []

    def implies(self, strong: sh.Constraint, weak: sh.Constraint) -> bool:
        """Tell whether values that meet the first constraint must meet the second."""
        if strong == weak:
            return True
        match strong, weak:
            case sh.Node(inner), _ if (sole := sole_constraint(inner)) and _is_of_each_value(sole):
                return self.implies(sole, weak)
            case _, sh.Node(inner) if (sole := sole_constraint(inner)) and _is_of_each_value(sole):
                return self.implies(strong, sole)
            case sh.Class(lower), sh.Class(upper):
                return self._class_within(lower, upper)
            case sh.MinCount(count), sh.MinCount(least):
                return count >= least
            case sh.HasValue(), sh.MinCount(least):
                return least <= 1
            case sh.Qualified(_, int(count)), sh.MinCount(least):
                return count >= least
            case sh.MaxCount(count), sh.MaxCount(most):
                return count <= most
            case sh.In(members), sh.MaxCount(most):
                return len(members) <= most
            case sh.MaxCount(count), sh.UniqueLang():
                return count <= 1
            case sh.Qualified(inner, int(count)), sh.Qualified(outer, int(least), None, False):
                return count >= least and self._shape_implies(inner, outer)
            case _ if isinstance(weak, sh.SetConstraint):
                return False
            case sh.Or(options), _:
                return all(self._has_premise(option, weak) for option in options)
            case _, sh.Or(options):
                alone = sh.node_shape(strong)
                return _is_of_each_value(strong) and any(
                    self._shape_implies(alone, option) for option in options
                )
            case sh.In(members), _:
                return all(_admits(weak, member) for member in members)
            case sh.Bound(side, limit), sh.Bound(other, outer) if (side in _LOWER) == (
                other in _LOWER
            ):
                order = compare(limit, outer)
                as_strict = side in _EXCLUSIVE or other not in _EXCLUSIVE
                return order == (1 if side in _LOWER else -1) or (order == 0 and as_strict)
            case sh.MinLength(length), sh.MinLength(least):
                return length >= least
            case sh.MaxLength(length), sh.MaxLength(most):
                return length <= most
            case sh.LanguageIn(ranges), sh.LanguageIn(allowed):
                return ranges <= allowed
            case _, sh.NodeKind(kind):
                return _kinds_of(strong) <= sh.NODE_KINDS[kind]
        return False

    def _shape_implies(self, strong: sh.Nested, weak: sh.Nested) -> bool:
        if strong == weak:
            return True
        return _is_plain(weak) and all(
            self._has_premise(strong, wanted) for wanted in weak.constraints
        )

    def _has_premise(self, strong: sh.Nested, weak: sh.Constraint) -> bool:
        """Tell whether some constraint of the shape implies the weak one."""
        return _is_plain(strong) and any(self.implies(given, weak) for given in strong.constraints)


def repeated_by(
    wanted: sh.Constraint, given: Collection[sh.Constraint]
) -> Collection[sh.Constraint]:
    """Return the given constraints if the wanted one only repeats them, and otherwise none.

    What merely follows and is still worth writing, like the datatype of a list's members, is no
    repeat.
    """
    return given if _is_repeat(wanted, given) else ()


def _is_repeat(wanted: sh.Constraint, given: Collection[sh.Constraint]) -> bool:
    match wanted:
        case sh.MaxCount(most):
            return any(isinstance(other, sh.MaxCount) and other.count <= most for other in given)
        case sh.MinCount(least):
            return any(isinstance(other, sh.MinCount) and other.count >= least for other in given)
        case sh.Or():
            return any(_narrows(other, wanted) for other in given)
        case sh.Qualified(sh.Shape(tests, None, deactivated=False), least, most, False):
            if most is not None and not _is_repeat(sh.MaxCount(most), given):
                return False
            if not least:
                return True
            has_a_value = least == 1 and any(isinstance(other, sh.HasValue) for other in given)
            has_enough = has_a_value or _is_repeat(sh.MinCount(least), given)
            all_fit = all(any(_narrows(other, test) for other in given) for test in tests)
            return has_enough and all_fit
    return False


def _narrows(narrow: sh.Constraint, wide: sh.Constraint) -> bool:
    """Tell whether each value that passes the first constraint passes the second."""
    if not isinstance(narrow, VALUE_TYPES):
        return False
    match narrow, wide:
        case sh.Node(sh.Shape(tests, None, deactivated=False)), _ if wide in tests:
            return True
        case sh.Or(fewer), sh.Or(options):
            return fewer <= options
        case _, sh.Or(options):
            return sh.node_shape(narrow) in options
        case sh.Class(), sh.NodeKind(kind):
            return kind == SH.BlankNodeOrIRI
        case sh.Datatype(), sh.NodeKind(kind):
            return kind == SH.Literal
    return narrow == wide


def contradicts(first: sh.Constraint, second: sh.Constraint) -> bool:
    """Tell whether no node that has a value can meet both constraints."""
    match first, second:
        case (sh.MinCount(least), sh.MaxCount(most)) | (sh.MaxCount(most), sh.MinCount(least)):
            return least > most
        case sh.Datatype(datatype), sh.Datatype(other):
            return datatype != other
        case sh.In(members), sh.In(others):
            return members.isdisjoint(others)
    return not _kinds_of(first) & _kinds_of(second)


def classes_allowed(constraint: sh.Constraint | None) -> list[Term]:
    """Return the class of an sh:class, or the classes of a choice between such constraints."""
    match constraint:
        case sh.Class(term):
            return [term]
        case sh.Node(inner):
            return classes_allowed(sole_constraint(inner))
        case sh.Or(options):
            allowed = [classes_allowed(sole_constraint(option)) for option in options]
            return sorted(term for terms in allowed for term in terms) if all(allowed) else []
    return []


def _is_plain(shape: sh.Nested) -> TypeGuard[sh.Shape]:
    return isinstance(shape, sh.Shape) and shape.path is None and not shape.deactivated


def _is_of_each_value(constraint: sh.Constraint) -> bool:
    return isinstance(
        constraint, sh.Class | sh.Datatype | sh.NodeKind | sh.In | sh.LanguageIn | sh.Or
    )


def _admits(constraint: sh.Constraint, term: Term) -> bool:
    """Tell whether the term is known to meet the constraint, without looking at any data."""
    match constraint:
        case sh.In(members):
            return term in members
        case sh.Datatype(datatype):
            return is_literal(term) and datatype_of(term) == datatype and is_well_formed(term)
        case sh.NodeKind(kind):
            return _kind_of_term(term) in sh.NODE_KINDS[kind]
    return False


def _kind_of_term(term: Term) -> str:
    if is_literal(term):
        return "Literal"
    return "BlankNode" if is_blank(term) else "IRI"


def _kinds_of(constraint: sh.Constraint) -> set[str]:
    """Return the kinds of node that can meet the constraint."""
    match constraint:
        case sh.NodeKind(kind):
            return sh.NODE_KINDS[kind]
        case sh.Class():
            return {"BlankNode", "IRI"}
        case sh.Datatype() | sh.Bound() | sh.LanguageIn():
            return {"Literal"}
    return {"BlankNode", "IRI", "Literal"}
