"""Statements that no data could contradict, which would otherwise take the top ranks."""

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Statement
from miner.model.hierarchy import Hierarchy
from miner.model.subsumption.classes import are_disjoint, is_subsumed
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
                return len(operands) == 2 and are_disjoint(*operands)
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
