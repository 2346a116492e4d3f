"""Whether the fetched triples decide a test for some nodes, as the whole graph would."""

from dataclasses import dataclass

from miner.graph.index import Graph
from miner.graph.nodesets import Mask, NodeSet
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.hierarchy import Followed, steps_of
from miner.model.terms import Term
from miner.model.vocabulary import RDF


@dataclass(frozen=True)
class Completeness:
    """What was fetched in full, and so what the absence of a triple proves."""

    graph: Graph
    described: Mask  # by term: all its outgoing triples are here, but for the omitted predicates
    typed: Mask  # by term: all its types are here
    omitted: frozenset[Term]
    type_property: Term
    knows_shacl_classes: bool
    followed: Followed

    def settles(self, expression: ex.Expression, nodes: NodeSet) -> bool:
        """Tell whether the fetched triples decide which of the nodes are in the expression."""
        match expression:
            case ex.THING | ex.OneOf():
                return True
            case ex.Class():
                return self.has_values(self.type_property, nodes)
            case ex.IntersectionOf(operands) | ex.UnionOf(operands):
                return all(self.settles(operand, nodes) for operand in operands)
            case ex.ComplementOf(operand):
                return self.settles(operand, nodes)
            case ex.Datatype() | ex.DatatypeRestriction():
                return True
        property = expression.property
        steps = steps_of(property.iri, property.inverse, self.followed)
        if any(inverse or not self.has_values(term, nodes) for term, inverse in steps):
            return False
        if isinstance(expression, ex.HasValue | ex.HasSelf):
            return True
        # Whether a class is also an individual depends on triples that point to it.
        return property.iri != self.type_property and all(
            self.settles(expression.filler, self._values(step.iri, nodes)) for step in steps
        )

    def settles_shape(self, shape: sh.Nested, nodes: NodeSet) -> bool:
        """Tell whether the fetched triples decide which of the nodes conform to the shape."""
        if isinstance(shape, sh.Reference):
            return False
        values = nodes
        if shape.path is not None:
            if not isinstance(shape.path, str) or not self.has_values(shape.path, nodes):
                return False
            values = self._values(shape.path, nodes)
        return all(self._settles(constraint, nodes, values) for constraint in shape.constraints)

    def has_values(self, predicate: Term, nodes: NodeSet) -> bool:
        """Tell whether all the values of the predicate were fetched for the nodes."""
        known = self.typed if predicate == self.type_property else self.described
        return predicate not in self.omitted and bool(known[nodes].all())

    def _settles(self, constraint: sh.Constraint, focus: NodeSet, values: NodeSet) -> bool:
        match constraint:
            case sh.Class():
                return self.knows_shacl_classes and self.has_values(RDF.type, values)
            case sh.PropertyPair(_, other):
                return self.has_values(other, focus)
            case sh.Closed():
                return not self.omitted and bool(self.described[values].all())
        needs_only_values = sh.TermConstraint | sh.LogicalConstraint | sh.SetConstraint
        return isinstance(constraint, needs_only_values) and all(
            self.settles_shape(inner, values) for inner in sh.nested_in(constraint)
        )

    def _values(self, predicate: Term, nodes: NodeSet) -> NodeSet:
        return self.graph.relation(predicate).starting_in(nodes).range
