"""Seeded random axioms over a vocabulary small enough for them to interact."""

from dataclasses import fields, is_dataclass

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.terms import literal
from miner.model.vocabulary import XSD
from tests.support.graphs import EX

CLASSES = [ex.Class(EX[name]) for name in "ABCDE"]
LINKS = [ex.ObjectProperty(EX[name]) for name in "pq"]
ATTRIBUTES = [ex.DataProperty(EX[name]) for name in "rs"]
_NUMBERS = [literal("0", XSD.integer), literal("5", XSD.int), literal("5.0", XSD.decimal)]
_LITERALS = [*_NUMBERS, literal("a"), literal("b"), literal("true", XSD.boolean)]
_DATATYPES = ["integer", "decimal", "string", "positiveInteger", "nonPositiveInteger", "boolean"]
# Without transitivity, which OWL 2 DL does not allow beside cardinalities.
_TRAITS = [trait for trait in ax.Trait if trait not in (ax.Trait.TRANSITIVE, ax.Trait.REFLEXIVE)]


def random_axiom(random):
    def two(options):
        return frozenset(random.sample(options, 2))

    name, link, attribute = random.choice(CLASSES), _link(random), random.choice(ATTRIBUTES)
    makers = [
        (4, lambda: ax.SubClassOf(*random.sample(CLASSES, 2))),
        (10, lambda: ax.SubClassOf(name, _expression(random, 1))),
        (1, lambda: ax.SubClassOf(name, _expression(random, 2))),
        (1, lambda: ax.SubClassOf(ex.intersection_of({name, _expression(random, 1)}), CLASSES[0])),
        (1, lambda: ax.EquivalentClasses(frozenset({name, _some(random, 1)}))),
        (2, lambda: ax.DisjointClasses(two(CLASSES))),
        (1, lambda: ax.DisjointUnion(name, two([one for one in CLASSES if one != name]))),
        (1, lambda: ax.PropertyDomain(random.choice([link, attribute]), name)),
        (1, lambda: ax.PropertyRange(link, _expression(random, 0))),
        (1, lambda: ax.PropertyRange(attribute, _data_range(random))),
        (1, lambda: ax.SubPropertyOf(*random.sample(random.choice([LINKS, ATTRIBUTES]), 2))),
        (0.5, lambda: ax.InverseProperties(frozenset(LINKS))),
        (0.5, lambda: ax.DisjointProperties(frozenset(LINKS))),
        (2, lambda: ax.Characteristic(random.choice(_TRAITS), random.choice(LINKS))),
        (1, lambda: ax.Characteristic(ax.Trait.FUNCTIONAL, attribute)),
    ]
    weights, options = zip(*makers, strict=True)
    return random.choices(options, weights)[0]()


def renamed(value, suffix):
    """The same axiom or expression over a vocabulary of its own."""
    if is_dataclass(value):
        return type(value)(*(renamed(getattr(value, one.name), suffix) for one in fields(value)))
    if isinstance(value, frozenset):
        return frozenset(renamed(one, suffix) for one in value)
    return f"{value[:-1]}{suffix}>" if type(value) is str and value in EX else value


def _link(random):
    return ex.ObjectProperty(random.choice(LINKS).iri, random.random() < 0.2)


def _data_range(random):
    side = random.choice([XSD.minInclusive, XSD.minExclusive, XSD.maxInclusive, XSD.maxExclusive])
    facets = frozenset({(side, random.choice(_NUMBERS[:2]))})
    return random.choice(
        [
            *[ex.Datatype(XSD[random.choice(_DATATYPES)])] * 3,
            ex.OneOf(frozenset({random.choice(_LITERALS)})),
            ex.DatatypeRestriction(ex.Datatype(XSD.integer), facets),
            ex.LITERAL,
        ]
    )


def _some(random, depth):
    return ex.SomeValuesFrom(_link(random), _expression(random, depth - 1))


def _expression(random, depth):
    if depth <= 0:
        pair = random.sample(CLASSES, 2)
        named = [pair[0]] * 5
        return random.choice([*named, ex.THING, ex.ComplementOf(pair[0]), ex.union_of(pair)])
    if random.random() < 0.3:
        property, filler = random.choice(ATTRIBUTES), _data_range(random)
    else:
        property, filler = _link(random), _expression(random, depth - 1)
    counted = random.choice([filler, ex.top_for(property)])
    return random.choice(
        [
            *[ex.SomeValuesFrom(property, filler)] * 4,
            *[ex.AllValuesFrom(property, filler)] * 3,
            *[ex.Cardinality(bound, random.randint(1, 2), property, counted) for bound in ex.Bound],
            ex.HasSelf(random.choice(LINKS)),
            ex.union_of([random.choice(CLASSES), _expression(random, depth - 1)]),
            ex.ComplementOf(_expression(random, depth - 1)),
        ]
    )
