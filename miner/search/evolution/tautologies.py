"""Statements that no data could contradict, which would otherwise take the top ranks."""

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Statement
from miner.model.hierarchy import Hierarchy
from miner.model.terms import Term


class Tautologies:
    def __init__(self, type_property: Term, hierarchy: Hierarchy) -> None:
        """`hierarchy` is the one that the targets and classes of shapes follow."""
        self._type_property = type_property
        self._hierarchy = hierarchy

    def __contains__(self, statement: Statement) -> bool:
        match statement:
            case sh.Shape():
                return self._is_padded(statement)
            case ax.SubClassOf(sub, sup):
                return is_subsumed(sub, sup)
            case ax.EquivalentClasses(operands):
                return all(is_subsumed(sub, sup) for sub in operands for sup in operands)
            case ax.DisjointClasses(operands):
                return len(operands) == 2 and _exclude_each_other(*operands)
            case ax.PropertyDomain(property, domain):
                return is_subsumed(ex.SomeValuesFrom(property, ex.top_for(property)), domain)
            case ax.PropertyRange(_, values):
                return values in (ex.THING, ex.LITERAL)
            case ax.SubPropertyOf(sub, sup):
                return sub == sup
            case ax.EquivalentProperties(properties):
                return len(properties) == 1
        return False

    def _is_padded(self, shape: sh.Shape) -> bool:
        """One such constraint is enough: its free confirmations would carry the others."""
        for constraint in shape.constraints:
            if all(self._follows(constraint, shape.path, target) for target in shape.targets):
                return True
            if isinstance(constraint, sh.Property) and isinstance(
                inner := constraint.shape, sh.Shape
            ):
                for one in inner.constraints:
                    if all(self._follows(one, inner.path, target) for target in shape.targets):
                        return True
        return not shape.constraints

    def _follows(self, constraint: sh.Constraint, path: sh.Path | None, target: sh.Target) -> bool:
        """Whether every node of the target meets the constraint."""
        kind, term = target.kind, target.term
        match constraint:
            case sh.HasValue(value) if value == term:
                on_type = kind == sh.TargetKind.CLASS and path == self._type_property
                return on_type or (kind == sh.TargetKind.NODE and path is None)
            case sh.Class(upper) if kind == sh.TargetKind.CLASS and path is None:
                return upper in self._hierarchy.ancestors(term)
            case sh.MinCount(count):
                return count == 1 and path == self._path_to(target)
            case sh.Or(options):
                return any(self._shape_follows(option, path, target) for option in options)
            case sh.And(parts):
                return all(self._shape_follows(part, path, target) for part in parts)
            case sh.Node(part) | sh.Property(part):
                return self._shape_follows(part, path, target)
        return False

    def _shape_follows(self, shape: sh.Nested, via: sh.Path | None, target: sh.Target) -> bool:
        if via is not None or not isinstance(shape, sh.Shape):
            return False
        return all(self._follows(one, shape.path, target) for one in shape.constraints)

    def _path_to(self, target: sh.Target) -> sh.Path:
        """The path on which the target's nodes have a value by definition."""
        if target.kind == sh.TargetKind.SUBJECTS_OF:
            return target.term
        if target.kind == sh.TargetKind.OBJECTS_OF:
            return sh.InversePath(target.term)
        return self._type_property if target.kind == sh.TargetKind.CLASS else ""


def is_subsumed(sub: ex.Expression, sup: ex.Expression) -> bool:
    """Whether the inclusion follows from the structure of the two alone."""
    if sub == sup or sup in (ex.THING, ex.LITERAL) or sub == ex.NOTHING:
        return True
    if isinstance(sup, ex.IntersectionOf):
        return all(is_subsumed(sub, operand) for operand in sup.operands)
    if isinstance(sub, ex.UnionOf):
        return all(is_subsumed(operand, sup) for operand in sub.operands)
    if isinstance(sub, ex.IntersectionOf) and any(is_subsumed(one, sup) for one in sub.operands):
        return True
    match sub, sup:
        case _, ex.UnionOf(operands):
            return any(
                is_subsumed(sub, one) or ex.ComplementOf(one) in operands for one in operands
            )
        case ex.ComplementOf(outer), ex.ComplementOf(inner):
            return is_subsumed(inner, outer)
        case ex.AllValuesFrom(first, narrow), ex.AllValuesFrom(second, wide):
            return first == second and is_subsumed(narrow, wide)
        case ex.Cardinality(), ex.Cardinality(ex.Bound.MAX) if sub.bound != ex.Bound.MIN:
            same = sub.property == sup.property and is_subsumed(sup.filler, sub.filler)
            return same and sub.count <= sup.count
        case _, ex.Cardinality(ex.Bound.MIN, 0):
            return True
        case _, ex.Cardinality(ex.Bound.MIN, count, property, filler):
            return _has_at_least(sub, count, property, filler)
        case _, ex.SomeValuesFrom(property, filler):
            return _has_at_least(sub, 1, property, filler)
    return False


def _has_at_least(sub: ex.Expression, count: int, on: ex.Property, filler: ex.Expression) -> bool:
    match sub:
        # `only` counts for nodes that have a value, so as counted it implies `some`.
        case ex.SomeValuesFrom(property, values) | ex.AllValuesFrom(property, values):
            least = 1
        case ex.HasValue(property, value):
            least, values = 1, ex.OneOf(frozenset({value}))
        case ex.Cardinality(ex.Bound.MIN | ex.Bound.EXACT, least, property, values):
            pass
        case _:
            return False
    return property == on and least >= count and is_subsumed(values, filler)


def _exclude_each_other(first: ex.Expression, second: ex.Expression) -> bool:
    return any(
        isinstance(part, ex.ComplementOf) and is_subsumed(one, part.operand)
        for one, other in ((first, second), (second, first))
        for part in ex.conjuncts(other)
    )
