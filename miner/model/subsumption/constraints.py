"""When one SHACL constraint implies or contradicts another on the same values."""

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
    def __init__(self, class_within: Callable[[Term, Term], bool]) -> None:
        self._class_within = class_within

    def implies(self, strong: sh.Constraint, weak: sh.Constraint) -> bool:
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
                return all(self._all_imply(option, weak) for option in options)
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
        return _is_plain(weak) and all(self._all_imply(strong, one) for one in weak.constraints)

    def _all_imply(self, strong: sh.Nested, weak: sh.Constraint) -> bool:
        return _is_plain(strong) and any(self.implies(one, weak) for one in strong.constraints)


def is_redundant(wanted: sh.Constraint, given: Collection[sh.Constraint]) -> bool:
    """Not what merely follows and is still worth writing, like the datatype of a list's members."""
    match wanted:
        case sh.MaxCount(most):
            return any(isinstance(one, sh.MaxCount) and one.count <= most for one in given)
        case sh.MinCount(least):
            return any(isinstance(one, sh.MinCount) and one.count >= least for one in given)
        case sh.Or():
            return any(_narrows(one, wanted) for one in given)
        case sh.Qualified(sh.Shape(tests, None, deactivated=False), least, most, False):
            has_one = least == 1 and any(isinstance(one, sh.HasValue) for one in given)
            enough = not least or has_one or is_redundant(sh.MinCount(least), given)
            few = most is None or is_redundant(sh.MaxCount(most), given)
            fit = not least or all(any(_narrows(one, test) for one in given) for test in tests)
            return enough and few and fit
    return False


def _narrows(narrow: sh.Constraint, wide: sh.Constraint) -> bool:
    """Whether each value that passes the first passes the second."""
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
    """Whether no node that has a value can meet both."""
    match first, second:
        case (sh.MinCount(least), sh.MaxCount(most)) | (sh.MaxCount(most), sh.MinCount(least)):
            return least > most
        case sh.Datatype(one), sh.Datatype(other):
            return one != other
        case sh.In(some), sh.In(others):
            return some.isdisjoint(others)
    return not _kinds_of(first) & _kinds_of(second)


def classes_allowed(constraint: sh.Constraint | None) -> list[Term]:
    """Those of `sh:class`, or of a choice between such. None for any other constraint."""
    match constraint:
        case sh.Class(term):
            return [term]
        case sh.Node(inner):
            return classes_allowed(sole_constraint(inner))
        case sh.Or(options):
            found = [classes_allowed(sole_constraint(option)) for option in options]
            return sorted(term for terms in found for term in terms) if all(found) else []
    return []


def _is_plain(shape: sh.Nested) -> TypeGuard[sh.Shape]:
    return isinstance(shape, sh.Shape) and shape.path is None and not shape.deactivated


def _is_of_each_value(constraint: sh.Constraint) -> bool:
    return isinstance(
        constraint, sh.Class | sh.Datatype | sh.NodeKind | sh.In | sh.LanguageIn | sh.Or
    )


def _admits(constraint: sh.Constraint, term: Term) -> bool:
    match constraint:
        case sh.In(members):
            return term in members
        case sh.Datatype(datatype):
            return is_literal(term) and datatype_of(term) == datatype and is_well_formed(term)
        case sh.NodeKind(kind):
            own = "Literal" if is_literal(term) else "BlankNode" if is_blank(term) else "IRI"
            return own in sh.NODE_KINDS[kind]
    return False


def _kinds_of(constraint: sh.Constraint) -> set[str]:
    """The kinds of node that can meet it."""
    match constraint:
        case sh.NodeKind(kind):
            return sh.NODE_KINDS[kind]
        case sh.Class():
            return {"BlankNode", "IRI"}
        case sh.Datatype() | sh.Bound() | sh.LanguageIn():
            return {"Literal"}
    return {"BlankNode", "IRI", "Literal"}
