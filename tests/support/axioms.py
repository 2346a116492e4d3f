"""Hypothesis strategies for well-formed OWL 2 axioms, with awkward IRIs and literals."""

from hypothesis import strategies as st

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.terms import iri, literal
from miner.model.vocabulary import XSD

_NAMESPACES = ["http://example.org/", "http://example.org/a&b's/v1#", "urn:example:é:"]
_LOCAL_NAMES = [
    "a",
    "b",
    "some",
    "1st",
    "x.",
    "a-b.c",
    "São",
    "日本",
    "(p)",
    "a%20b",
    "q?r=1,2",
    "𝒳",
]
_TEXTS = ['"', "\\", "\\n", "\n", "\r\n", "\t", "'''", '"""', " ", "<b>&amp;", "]]>", "#", "@en"]


def _terms(folder):
    """Each kind of entity has a folder of its own, so that no IRI has two kinds."""
    return st.builds(
        lambda namespace, name: iri(f"{namespace}{folder}{name}"),
        st.sampled_from(_NAMESPACES),
        st.sampled_from(_LOCAL_NAMES),
    )


def _sets(members, least=2, most=3):
    return st.frozensets(members, min_size=least, max_size=most)


texts = st.lists(st.sampled_from([*_TEXTS, "é", "€", "😀", ") .", "word"]), max_size=4).map("".join)
numbers = st.sampled_from(
    [literal("01", XSD.int), literal("1.50", XSD.decimal), literal("-3", XSD.integer)]
)
literals = st.one_of(
    texts.map(literal),
    st.builds(literal, texts, st.none(), st.sampled_from(["en", "pt-br"])),
    st.builds(literal, texts, st.just(XSD.token)),
    numbers,
)
individuals = _terms("i")
classes = _terms("C").map(ex.Class)
named_object_properties = _terms("p").map(ex.ObjectProperty)
object_properties = st.builds(ex.ObjectProperty, _terms("p"), st.booleans())
data_properties = _terms("d").map(ex.DataProperty)
datatypes = st.sampled_from([XSD.string, XSD.integer, XSD.date]).map(ex.Datatype)


def _connected(inner):
    return st.one_of(
        _sets(inner).map(ex.intersection_of),
        _sets(inner).map(ex.union_of),
        inner.map(ex.ComplementOf),
    )


def _restrictions(properties, fillers, values, top):
    counts = st.integers(0, 3)
    return st.one_of(
        st.builds(ex.SomeValuesFrom, properties, fillers),
        st.builds(ex.AllValuesFrom, properties, fillers),
        st.builds(ex.HasValue, properties, values),
        st.builds(ex.Cardinality, st.sampled_from(ex.Bound), counts, properties, fillers | top),
    )


_facets = st.tuples(st.sampled_from([XSD.minInclusive, XSD.maxExclusive]), numbers)
data_ranges = st.recursive(
    datatypes
    | st.builds(ex.DatatypeRestriction, st.just(ex.Datatype(XSD.decimal)), _sets(_facets, 1, 2))
    | _sets(literals, 1).map(ex.OneOf),
    _connected,
    max_leaves=3,
)
expressions = st.recursive(
    classes
    | _sets(individuals, 1).map(ex.OneOf)
    | object_properties.map(ex.HasSelf)
    | _restrictions(data_properties, data_ranges, literals, st.just(ex.LITERAL)),
    lambda inner: (
        _connected(inner) | _restrictions(object_properties, inner, individuals, st.just(ex.THING))
    ),
    max_leaves=4,
)


def _axioms(subjects, properties):
    def pairs(first, second):
        return st.tuples(first, second).map(frozenset).filter(lambda pair: len(pair) == 2)

    about_properties = [
        strategy
        for first, second, values in (
            (properties, object_properties, expressions),
            (data_properties, data_properties, data_ranges),
        )
        for strategy in (
            st.builds(ax.SubPropertyOf, first, second),
            pairs(first, second).map(ax.EquivalentProperties),
            (pairs(first, second) | _sets(second, 3)).map(ax.DisjointProperties),
            st.builds(ax.PropertyDomain, first, expressions),
            st.builds(ax.PropertyRange, first, values),
        )
    ]
    return st.one_of(
        st.builds(ax.SubClassOf, subjects, expressions),
        pairs(subjects, expressions).map(ax.EquivalentClasses),
        (pairs(subjects, expressions) | _sets(expressions, 3)).map(ax.DisjointClasses),
        st.builds(ax.DisjointUnion, classes, _sets(expressions)),
        st.builds(ax.HasKey, subjects, _sets(object_properties | data_properties, 1)),
        pairs(named_object_properties, named_object_properties).map(ax.InverseProperties),
        st.builds(ax.Characteristic, st.sampled_from(ax.Trait), properties),
        st.builds(ax.Characteristic, st.just(ax.Trait.FUNCTIONAL), data_properties),
        *about_properties,
    )


# About a named class or property, which is all that the frames of Manchester syntax can hold.
axioms_about_names = _axioms(classes, named_object_properties)
axioms = _axioms(expressions, object_properties)
