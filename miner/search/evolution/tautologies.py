"""Statements that no data could contradict, which would otherwise take the top ranks."""

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Statement
from miner.model.hierarchy import Hierarchy
from miner.model.shape_parts import parts_of
from miner.model.subsumption.classes import are_disjoint, is_subsumed
from miner.model.subsumption.shapes import follows_from_target
from miner.model.terms import Term


class Tautologies:
    """The statements that always hold. Shapes follow `hierarchy` in their targets and classes."""

    def __init__(self, type_property: Term, hierarchy: Hierarchy) -> None:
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
        """Tell whether a part of the shape cannot fail.

        One such part is enough: its free confirmations would carry the others.
        """
        for part in parts_of(shape):
            if part.constraint == sh.MinCount(0):
                continue  # people write it to spell out the default
            if all(
                follows_from_target(part, target, self._type_property, self._hierarchy)
                for target in shape.targets
            ):
                return True
        return not shape.constraints
