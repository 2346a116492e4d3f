"""Generated graphs and class expressions over one small vocabulary, and a naive matcher."""

from decimal import Decimal

from hypothesis import strategies as st

from miner.model import expressions as ex
from miner.model.hierarchy import Hierarchy
from miner.model.terms import literal
from miner.model.vocabulary import RDF, RDFS, XSD
from tests.support.graphs import EX

CLASSES = [EX.A, EX.B, EX.C, EX.D]
INDIVIDUALS = [EX.a, EX.b, EX.c, EX.d, EX.e]
NODES = [*INDIVIDUALS, "_:x"]
LINKS = [EX.p, EX.q]
ATTRIBUTE = EX.r
# Each literal with every datatype it belongs to, and its number if it has one.
LITERALS = {
    literal("1", XSD.integer): ({XSD.integer, XSD.decimal}, Decimal(1)),
    literal("7", XSD.integer): ({XSD.integer, XSD.decimal}, Decimal(7)),
    literal("2.5", XSD.decimal): ({XSD.decimal}, Decimal("2.5")),
    literal("text"): ({XSD.string, RDF.PlainLiteral}, None),
    literal("texte", language="fr"): ({RDF.PlainLiteral}, None),
}
NUMBERS = [term for term, (_, number) in LITERALS.items() if number]

one = st.sampled_from
hierarchies = st.lists(st.tuples(one(CLASSES), one(CLASSES)), max_size=3).map(Hierarchy)
object_properties = st.builds(ex.ObjectProperty, one(LINKS), st.booleans())
data_properties = st.just(ex.DataProperty(ATTRIBUTE))


@st.composite
def graphs(draw, type_property=RDF.type):
    def some(predicates, values, most):
        triples = st.tuples(one(NODES), one(predicates), one(values))
        return draw(st.lists(triples, min_size=most // 3, max_size=most))

    typed = some([type_property], CLASSES, 14)
    return sorted({*typed, *some(LINKS, NODES, 16), *some([ATTRIBUTE], list(LITERALS), 10)})


def _combinations(operands):
    pairs = st.lists(operands, min_size=2, max_size=2)
    return pairs.map(ex.intersection_of) | pairs.map(ex.union_of) | operands.map(ex.ComplementOf)


def _restrictions(properties, fillers):
    return (
        st.builds(ex.SomeValuesFrom, properties, fillers)
        | st.builds(ex.AllValuesFrom, properties, fillers)
        | st.builds(ex.Cardinality, one(list(ex.Bound)), st.integers(0, 2), properties, fillers)
    )


_facets = st.tuples(one([XSD.minInclusive, XSD.maxExclusive]), one(NUMBERS))
data_ranges = st.recursive(
    one([XSD.integer, XSD.decimal, XSD.string, RDF.PlainLiteral, RDFS.Literal]).map(ex.Datatype)
    | st.frozensets(one(list(LITERALS)), min_size=1, max_size=2).map(ex.OneOf)
    | st.builds(
        ex.DatatypeRestriction,
        st.just(ex.Datatype(XSD.decimal)),
        st.frozensets(_facets, min_size=1),
    ),
    _combinations,
    max_leaves=2,
)
named_classes = one(CLASSES).map(ex.Class)
class_expressions = st.recursive(
    named_classes
    | st.just(ex.THING)
    | st.frozensets(one(INDIVIDUALS), min_size=1, max_size=2).map(ex.OneOf)
    | st.builds(ex.HasValue, object_properties, one(INDIVIDUALS))
    | st.builds(ex.HasValue, data_properties, one(list(LITERALS)))
    | st.builds(ex.HasSelf, object_properties)
    | _restrictions(data_properties, data_ranges),
    lambda inner: _combinations(inner) | _restrictions(object_properties, inner),
    max_leaves=3,
)


class NaiveMatcher:
    """One node at a time, straight from the definitions."""

    def __init__(self, triples, hierarchy=None):
        self.triples = set(triples)
        self.hierarchy = hierarchy or Hierarchy()
        self.nodes = {term for triple in triples for term in triple} & set(NODES)

    def members(self, expression):
        return {node for node in self.nodes if self.matches(node, expression)}

    def values(self, node, property):
        pairs = [(s, o) for s, p, o in self.triples if p == property.iri]
        if property.inverse:
            return [s for s, o in pairs if o == node]
        return [o for s, o in pairs if s == node]

    def matches(self, node, expression):
        match expression:
            case ex.THING:
                return node not in LITERALS
            case ex.LITERAL:
                return node in LITERALS
            case ex.Class(name):
                below = self.hierarchy.descendants(name)
                return any((node, RDF.type, lower) in self.triples for lower in below)
            case ex.Datatype(name):
                return node in LITERALS and name in LITERALS[node][0]
            case ex.DatatypeRestriction(datatype, facets):
                return self.matches(node, datatype) and all(
                    _FACETS[facet](LITERALS[node][1], LITERALS[limit][1]) for facet, limit in facets
                )
            case ex.IntersectionOf(operands):
                return all(self.matches(node, operand) for operand in operands)
            case ex.UnionOf(operands):
                return any(self.matches(node, operand) for operand in operands)
            case ex.ComplementOf(operand):
                return not self.matches(node, operand)
            case ex.OneOf(members):
                return node in members
            case ex.HasValue(property, value):
                return value in self.values(node, property)
            case ex.HasSelf(property):
                return node in self.values(node, property)
        values = self.values(node, expression.property)
        fitting = sum(self.matches(value, expression.filler) for value in values)
        match expression:
            case ex.SomeValuesFrom():
                return fitting > 0
            case ex.AllValuesFrom():
                return fitting == len(values) > 0
            case ex.Cardinality(bound, count):
                tests = {
                    "Min": fitting >= count,
                    "Max": fitting <= count,
                    "Exact": fitting == count,
                }
                return tests[bound]


_FACETS = {
    XSD.minInclusive: Decimal.__ge__,
    XSD.maxInclusive: Decimal.__le__,
    XSD.maxExclusive: Decimal.__lt__,
}
