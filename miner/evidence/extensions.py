"""The nodes that the data shows to be in a class expression."""

from functools import reduce
from typing import assert_never

import numpy as np

from miner.evidence.data_ranges import in_data_range
from miner.evidence.typed_graph import TypedGraph
from miner.graph.memo import Memo
from miner.graph.nodesets import Ids, Mask, NodeSet, contains, intersect, subtract, union
from miner.graph.relation import Relation
from miner.model import expressions as ex
from miner.model.terms import Term, is_literal


class Extensions:
    """Finds and remembers the extensions of class expressions: the sets of their members."""

    def __init__(self, typed: TypedGraph) -> None:
        self._typed = typed
        self._graph = typed.graph
        self._memo = Memo()

    def of(self, expression: ex.Expression) -> NodeSet:
        """Return the members of the expression."""
        if isinstance(expression, ex.Class):
            return self._typed.instances(expression.iri)
        return self._memo.get(expression, lambda: self._evaluate(expression))

    def relation(self, property: ex.Property) -> Relation:
        """Return the pairs of a property, with those that the ontology implies."""
        return self._typed.implied.relation(property.iri, property.inverse)

    def fits(self, property: ex.Property, values: Ids, filler: ex.Expression) -> Mask:
        """Tell which of these values of the property are in the class expression or data range."""
        if isinstance(property, ex.DataProperty):
            return in_data_range(self._graph, values, filler, self._typed.equal_literals)
        if filler == ex.THING:
            return ~self._graph.terms.is_literal[values]
        return self.contain(filler, values)

    def contain(self, expression: ex.Expression, nodes: Ids) -> Mask:
        """Tell which of the nodes are in the expression.

        The members of an expression that nearly every node is in are not listed for this.
        """
        match expression:
            case ex.Class(term):
                return self._typed.are_instances(nodes, term)
            case ex.ComplementOf(operand):
                return self._typed.is_individual.take(nodes) & ~self.contain(operand, nodes)
            case ex.Cardinality(ex.Bound.MAX, count, property, filler):
                beyond = ex.Cardinality(ex.Bound.MIN, count + 1, property, filler)
                return self.contain(ex.ComplementOf(beyond), nodes)
            case ex.UnionOf(operands) if is_vast(expression):
                return reduce(np.logical_or, (self.contain(part, nodes) for part in operands))
            case ex.IntersectionOf(operands) if is_vast(expression):
                return reduce(np.logical_and, (self.contain(part, nodes) for part in operands))
        return contains(self.of(expression), nodes)

    def _evaluate(self, expression: ex.Expression) -> NodeSet:
        match expression:
            case ex.IntersectionOf(operands):
                listed = [part for part in operands if not is_vast(part)] or [*operands][:1]
                nodes = reduce(intersect, sorted(map(self.of, listed), key=len))
                for vast in operands.difference(listed):
                    nodes = nodes.compress(self.contain(vast, nodes))
                return nodes
            case ex.UnionOf(operands):
                return union(map(self.of, operands))
            case ex.ComplementOf(operand):
                return subtract(self._typed.individuals, self.of(operand))
            case ex.OneOf(members):
                return self._typed.nodes_for(members)
            case ex.HasValue(property, value):
                return self._nodes(self._ending_in(self.relation(property), value).domain)
            case ex.HasSelf(property):
                relation = self.relation(property)
                return relation.sources[relation.sources == relation.targets]
            case ex.SomeValuesFrom(property, filler):
                return self._nodes(self._fitting(property, filler).domain)
            case ex.AllValuesFrom(property, filler):
                relation = self.relation(property)
                strays = relation.where(~self.fits(property, relation.targets, filler))
                return self._nodes(subtract(relation.domain, strays.domain))
            case ex.Cardinality(bound, count, property, filler):
                fitting = self._typed.equal_literals.without_repeats(
                    self._fitting(property, filler)
                )
                return self._counted(fitting, bound, count)
            case ex.Class() | ex.Datatype() | ex.DatatypeRestriction():
                raise TypeError(f"{expression} is not a compound class expression")
        assert_never(expression)

    def _ending_in(self, pairs: Relation, value: Term) -> Relation:
        """Return the pairs that lead to the value, by whatever name or spelling."""
        if is_literal(value):
            return pairs.where(self._typed.equal_literals.among(pairs.targets, [value]))
        return pairs.ending_in(self._typed.nodes_for([value]))

    def _fitting(self, property: ex.Property, filler: ex.Expression) -> Relation:
        """Return the pairs of the property whose value is in the filler."""
        relation = self.relation(property)
        return relation.where(self.fits(property, relation.targets, filler))

    def _counted(self, fitting: Relation, bound: ex.Bound, count: int) -> NodeSet:
        """Return the nodes whose number of fitting values is within the bound."""
        within = np.ones(len(fitting.degrees), bool)
        if bound != ex.Bound.MAX:
            within &= fitting.degrees >= count
        if bound != ex.Bound.MIN:
            within &= fitting.degrees <= count
        if bound == ex.Bound.MAX or count == 0:  # a node without values is within the bound
            return subtract(self._typed.individuals, fitting.domain[~within])
        return self._nodes(fitting.domain[within])

    def _nodes(self, ids: NodeSet) -> NodeSet:
        """Leave out the literals, which an inverse property can start from."""
        return ids[~self._graph.terms.is_literal[ids]]


def is_vast(expression: ex.Expression) -> bool:
    """Tell whether it holds for a node of which nothing is known, and so for most nodes."""
    match expression:
        case ex.ComplementOf() | ex.Cardinality(ex.Bound.MAX):
            return True
        case ex.UnionOf(operands):
            return any(map(is_vast, operands))
        case ex.IntersectionOf(operands):
            return all(map(is_vast, operands))
    return False
