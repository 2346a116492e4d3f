"""Seeded graphs, axioms and shapes over one small vocabulary."""

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.terms import literal
from miner.model.vocabulary import RDF, RDFS, SH, XSD
from tests.support.graphs import EX

CLASSES = [EX.A, EX.B, EX.C, EX["Ö"]]
INDIVIDUALS = [EX.a, EX.b, EX.c, EX.d, EX["é日本"], EX.f, EX.g]
NODES = [*INDIVIDUALS, "_:x", "_:y"]
LINKS = [EX.p, EX["qü"]]
ATTRIBUTES = [EX.r, EX.s]
NUMBERS = [literal("1", XSD.integer), literal("17", XSD.integer), literal("2.5", XSD.decimal)]
DATES = [literal("2020-02-29", XSD.date), literal("1999-12-31", XSD.date)]
TEXTS = [
    *map(literal, ["text", 'a "ü" \\u0022']),
    *(literal(text, language=tag) for text, tag in [("é", "fr"), ("x", "fr"), ("x", "en-gb")]),
]
LITERALS = [*NUMBERS, *DATES, *TEXTS, literal("odd", EX.unit)]


class Generator:
    def __init__(self, random):
        self._random = random
        self._one = random.choice

    def graph(self, type_property=RDF.type):
        def some(subjects, predicates, values, count):
            return {
                (self._one(subjects), self._one(predicates), self._one(values))
                for _ in range(count)
            }

        return sorted(
            some(NODES, [type_property], CLASSES, 11)
            | some(NODES, LINKS, NODES, 22)
            | some(NODES, ATTRIBUTES, LITERALS, 20)
            | some(NODES, LINKS, LITERALS, 1)
            | some(NODES, ATTRIBUTES, NODES, 1)
            | some(CLASSES, [RDFS.subClassOf], CLASSES, 1)
        )

    def named(self):
        return ex.Class(self._one(CLASSES))

    def class_axiom(self):
        return self._any(
            lambda: ax.SubClassOf(self.named(), self.expression(2)),
            lambda: ax.SubClassOf(self.named(), self.expression(1)),
            lambda: ax.SubClassOf(self.expression(1), self.expression(1)),
            lambda: ax.EquivalentClasses(self._few(lambda: self.expression(1))),
            lambda: ax.DisjointClasses(self._few(lambda: self.expression(1), 3)),
            lambda: ax.DisjointClasses(self._few(self.named)),
            lambda: ax.DisjointUnion(self.named(), self._few(self.named)),
        )

    def property_axiom(self):
        link, attribute = self._link, self._attribute
        either = self._one([link, link, attribute])
        return self._any(
            lambda: ax.PropertyDomain(either(), self.expression(1)),
            lambda: ax.PropertyRange(link(), self.expression(1)),
            lambda: ax.PropertyRange(attribute(), self._data_range(1)),
            *[lambda: ax.Characteristic(self._one(list(ax.Trait)), link())] * 3,
            lambda: ax.Characteristic(ax.Trait.FUNCTIONAL, attribute()),
            lambda: ax.SubPropertyOf(either(), either()),
            lambda: ax.PropertyChain((link(), link()), link()),
            lambda: ax.EquivalentProperties(self._few(either, 3)),
            lambda: ax.DisjointProperties(self._few(either, 3)),
            lambda: ax.InverseProperties(self._few(link)),
            lambda: ax.HasKey(self.named(), self._few(either)),
        )

    def expression(self, depth):
        def inner():
            return self.expression(depth - 1)

        if not depth:
            return self._any(
                *[self.named] * 4,
                lambda: ex.THING,
                lambda: ex.OneOf(self._few(lambda: self._one(INDIVIDUALS))),
                lambda: ex.HasValue(self._link(), self._one(INDIVIDUALS)),
                lambda: ex.HasValue(self._attribute(), self._one(LITERALS)),
                lambda: ex.HasSelf(self._link()),
            )
        return self._any(
            inner,
            lambda: self._combination(inner),
            *[lambda: self._restriction(self._link(), inner())] * 2,
            lambda: self._restriction(self._attribute(), self._data_range(1)),
        )

    def shape(self):
        target = self._any(
            *[lambda: sh.Target(sh.TargetKind.CLASS, self._one(CLASSES))] * 4,
            lambda: sh.Target(sh.TargetKind.NODE, self._one(INDIVIDUALS)),
            lambda: sh.Target(sh.TargetKind.SUBJECTS_OF, self._one(LINKS)),
            lambda: sh.Target(sh.TargetKind.OBJECTS_OF, self._one(LINKS)),
        )
        return sh.Shape(frozenset({self.constraint(2)}), targets=frozenset({target}))

    def constraint(self, depth):
        def inner():
            return sh.node_shape(self.constraint(depth - 1))

        def on_values():
            count = self._random.randint(0, 2)
            return self._any(
                *[lambda: self.constraint(depth - 1)] * 4,
                lambda: self._one([sh.MinCount(count), sh.MaxCount(count), sh.UniqueLang()]),
                lambda: sh.Qualified(inner(), *self._one([(count, None), (1, 2), (None, count)])),
            )

        if not depth:
            return self._plain_constraint()
        return self._any(
            *[lambda: sh.Property(sh.Shape(self._few(on_values), self._path()))] * 5,
            self._plain_constraint,
            lambda: self._one([sh.Not, sh.Node])(inner()),
            lambda: self._one([sh.And, sh.Or])(self._few(inner)),
            lambda: sh.Xone((inner(), inner())),
        )

    def _plain_constraint(self):
        one = self._one
        return self._any(
            *[lambda: sh.Class(one(CLASSES))] * 2,
            lambda: sh.Datatype(one([XSD.integer, XSD.string, XSD.date, RDF.langString, EX.unit])),
            lambda: sh.NodeKind(one([SH.IRI, SH.BlankNodeOrLiteral, SH.Literal, SH.BlankNode])),
            lambda: sh.Bound(one(list(sh.Side)), one(NUMBERS + DATES + TEXTS[:1])),
            lambda: one([sh.MinLength, sh.MaxLength])(one([1, 4, 20])),
            lambda: sh.Pattern(one(["^TE", "b$", "[0-9]", "ü"]), one(["", "i"])),
            lambda: sh.LanguageIn(self._few(lambda: one(["en", "en-GB", "fr"]))),
            lambda: sh.HasValue(one(INDIVIDUALS + LITERALS)),
            lambda: sh.In(self._few(lambda: one(INDIVIDUALS + LITERALS), 4)),
            lambda: sh.PropertyPair(one(list(sh.Comparison)), one(LINKS + ATTRIBUTES)),
            lambda: sh.Closed(frozenset([RDF.type, *LINKS, one(ATTRIBUTES)])),
        )

    def _path(self):
        def step():
            return self._one([*LINKS, sh.InversePath(self._one(LINKS))])

        return self._any(
            *[step, lambda: self._one(ATTRIBUTES)] * 4,
            lambda: sh.SequencePath((step(), step())),
            lambda: sh.AlternativePath((step(), step())),
            lambda: sh.RepeatedPath(self._one(list(sh.Repetition)), step()),
        )

    def _data_range(self, depth):
        datatypes = [XSD.integer, XSD.decimal, XSD.string, XSD.date, RDF.PlainLiteral, RDFS.Literal]
        order = self._one([XSD.minInclusive, XSD.maxExclusive])
        datatype, facet = self._one(
            [
                (XSD.decimal, (order, self._one(NUMBERS))),
                (XSD.date, (order, self._one(DATES))),
                (XSD.string, (XSD.pattern, literal("t.*"))),
                (RDF.PlainLiteral, (XSD.maxLength, NUMBERS[0])),
                (RDF.PlainLiteral, (RDF.langRange, literal("fr"))),
            ]
        )
        return self._any(
            lambda: ex.Datatype(self._one(datatypes)),
            lambda: ex.OneOf(self._few(lambda: self._one(LITERALS))),
            lambda: ex.DatatypeRestriction(ex.Datatype(datatype), frozenset({facet})),
            *[lambda: self._combination(lambda: self._data_range(0))] * depth,
        )

    def _combination(self, operand):
        return self._any(
            lambda: ex.intersection_of([operand(), operand()]),
            lambda: ex.union_of([operand(), operand()]),
            lambda: ex.ComplementOf(operand()),
        )

    def _restriction(self, property, filler):
        bound, count = self._one(list(ex.Bound)), self._random.randint(0, 2)
        return self._one(
            [
                ex.SomeValuesFrom(property, filler),
                ex.AllValuesFrom(property, filler),
                ex.Cardinality(bound, count, property, filler),
            ]
        )

    def _link(self):
        return ex.ObjectProperty(self._one(LINKS), self._random.random() < 0.25)

    def _attribute(self):
        return ex.DataProperty(self._one(ATTRIBUTES))

    def _few(self, make, most=2):
        return frozenset(make() for _ in range(self._random.randint(min(2, most), most)))

    def _any(self, *makers):
        return self._one(makers)()
