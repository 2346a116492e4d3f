"""Reading axioms from the triples of an ontology, even one that keeps to OWL only loosely."""

import re
from collections.abc import Callable, Iterator

from miner.files.limits import check_nesting
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.terms import Term, Triple, is_blank, is_iri, is_literal, lexical_form, local_name
from miner.model.vocabulary import OWL, RDF, RDFS
from miner.syntax.functional.writer import functional
from miner.syntax.notations import CLASS_NOTATIONS, PROPERTY_NOTATIONS
from miner.syntax.owl.kinds import (
    BETWEEN_PROPERTIES,
    FILLERS,
    TRAIT_TYPES,
    EntityKinds,
)
from miner.syntax.owl.rdf_writer import ATOMS, CARDINALITIES, SWRL
from miner.syntax.triple_index import TripleIndex

_LITERAL_OR_IRI = re.compile(r'"(?:[^"\\]|\\.)*"|<[^>]*>')
OUTSIDE_OWL = "NotOWL"  # the kind of an OtherAxiom that holds triples with no reading in OWL 2 DL

_BOUNDS = {predicate: bound for bound, pair in CARDINALITIES.items() for predicate in pair}
_DEFINING = frozenset(
    OWL[name]
    for name in ("unionOf", "intersectionOf", "complementOf", "oneOf", "onProperty", "onDatatype")
)
_BUILDING = _DEFINING | {OWL.datatypeComplementOf}
_CLASS_KINDS = {notation.predicate: notation.kind for notation in CLASS_NOTATIONS.values()}
_PROPERTY_KINDS = {notation.predicate: notation.kind for notation in PROPERTY_NOTATIONS.values()}
_ABOUT_PROPERTIES = {*_PROPERTY_KINDS, OWL.propertyChainAxiom}
_GROUPS = frozenset({OWL.AllDisjointClasses, OWL.AllDisjointProperties, SWRL.Imp})
_ATOM_TYPES = {kind: (name, predicates) for name, (kind, *predicates) in ATOMS.items()}
_MOST_LISTED = 60
_MOST_DIGITS = 19  # of a cardinality


class _Unreadable(Exception):
    """The triples have no reading in OWL 2 DL."""


def read_axioms(index: TripleIndex, kinds: EntityKinds) -> Iterator[ax.Axiom]:
    """Yield the axioms about classes, properties and datatypes, but no facts about individuals."""
    reader = _Reader(index, kinds)
    for triple in index.triples:
        subject, predicate, value = triple
        read: Callable[[Term, Term, Term], ax.Axiom | None]
        if predicate in _CLASS_KINDS or (predicate in _DEFINING and is_iri(subject)):
            read = reader.class_axiom
        elif predicate in _ABOUT_PROPERTIES or (predicate == RDF.type and value in TRAIT_TYPES):
            read = reader.property_axiom
        elif predicate == RDF.type and value in _GROUPS:
            read = reader.group
        else:
            continue
        try:
            if axiom := read(*triple):
                yield axiom
        except _Unreadable:
            yield _as_written(triple, index)


def _as_written(triple: Triple, index: TripleIndex) -> ax.OtherAxiom:
    """Return an axiom that only shows a triple outside OWL, with its blank nodes written out."""
    listed: list[Term] = []

    def written(term: Term) -> str:
        if not is_blank(term) or term in listed or len(listed) > _MOST_LISTED:
            listed.append(term)
            return "…" if is_blank(term) else term
        listed.append(term)
        if members := index.members(term):
            return f"({' '.join(map(written, members))})"
        pairs = [
            f"{predicate} {written(value)}"
            for predicate, values in sorted(index.about(term).items())
            for value in values
        ]
        return f"[{'; '.join(pairs)}]"

    return outside_owl(f"{OUTSIDE_OWL}({' '.join(map(written, triple))})")


def outside_owl(text: str) -> ax.OtherAxiom:
    """Return the axiom that stands for triples outside OWL, from its text alone."""
    terms = filter(is_iri, _LITERAL_OR_IRI.findall(text))
    return ax.OtherAxiom(OUTSIDE_OWL, text, frozenset(terms))


def _other_axiom(kind: str, inner: str) -> ax.OtherAxiom:
    mentions = (word.strip("()") for word in inner.replace("(", " ").split())
    return ax.OtherAxiom(kind, f"{kind}({inner})", frozenset(filter(_is_whole_iri, mentions)))


def _is_whole_iri(word: str) -> bool:
    return word.startswith("<") and word.endswith(">")


class _Reader:
    """A reader of the axiom that a triple states. It raises `_Unreadable` where there is none."""

    def __init__(self, index: TripleIndex, kinds: EntityKinds) -> None:
        self._index = index
        self._kinds = kinds
        self._open: list[Term] = []  # the blank nodes being read, outermost first
        self._read: dict[tuple[Term, bool], ex.Expression] = {}  # the results of `_part`

    def class_axiom(self, subject: Term, predicate: Term, value: Term) -> ax.Axiom | None:
        defines = predicate in _DEFINING
        if subject in self._kinds.datatypes and (defines or predicate == OWL.equivalentClass):
            meaning = self._built(subject, predicate, True) if defines else self._part(value, True)
            return _other_axiom("DatatypeDefinition", f"{subject} {functional(meaning)}")
        first = self._part(subject)
        if predicate == OWL.disjointUnionOf:
            operands = frozenset(map(self._part, self._members(value)))
            if not isinstance(first, ex.Class):
                raise _Unreadable
            return ax.DisjointUnion(first, operands)
        if predicate == OWL.hasKey:
            return ax.HasKey(first, frozenset(map(self._property, self._members(value))))
        second = self._built(subject, predicate, False, value) if defines else self._part(value)
        if predicate == RDFS.subClassOf:
            return ax.SubClassOf(first, second)
        kind = ax.EquivalentClasses if defines else _CLASS_KINDS[predicate]
        return kind(frozenset({first, second}))

    def property_axiom(self, subject: Term, predicate: Term, value: Term) -> ax.Axiom | None:
        if self._only_annotates(subject) or (
            predicate in BETWEEN_PROPERTIES and self._only_annotates(value)
        ):
            return None
        if predicate == RDFS.range:
            property = self._property(subject, value)
            return ax.PropertyRange(property, self._filler(value, property))
        if predicate == RDFS.domain:
            return ax.PropertyDomain(self._property(subject), self._part(value))
        if predicate == RDF.type:
            trait = TRAIT_TYPES[value]
            read = self._property if trait == ax.Trait.FUNCTIONAL else self._object_property
            return ax.Characteristic(trait, read(subject))
        if predicate == OWL.inverseOf:
            if is_blank(subject) and value == self._index.value(subject, predicate):
                return None  # this is what the blank node means, not a claim about it
            return ax.InverseProperties(frozenset(map(self._object_property, (subject, value))))
        if predicate == OWL.propertyChainAxiom:
            *steps, sup = map(self._object_property, [*self._members(value), subject])
            if len(steps) == 1:
                return ax.SubPropertyOf(steps[0], sup)
            return ax.PropertyChain(tuple(steps), sup)
        pair = self._alike([subject, value])
        if predicate == RDFS.subPropertyOf:
            return ax.SubPropertyOf(*pair)
        return _PROPERTY_KINDS[predicate](frozenset(pair))

    def group(self, node: Term, _: Term, kind: Term) -> ax.Axiom:
        """Read a node that stands for a rule, or for a group of disjoint classes or properties."""
        value = self._index.value
        if kind == SWRL.Imp:
            body, head = (
                " ".join(map(self._atom, self._index.members(value(node, half)) or ()))
                for half in (SWRL.body, SWRL.head)
            )
            return _other_axiom("DLSafeRule", f"Body({body}) Head({head})")
        members = self._members(value(node, OWL.members))
        if kind == OWL.AllDisjointClasses:
            return ax.DisjointClasses(frozenset(map(self._part, members)))
        return ax.DisjointProperties(frozenset(self._alike(members)))

    def _atom(self, node: Term) -> str:
        """Return an atom of a SWRL rule in functional syntax."""
        types = _ATOM_TYPES.keys() & set(self._index.values(node, RDF.type))
        if len(types) != 1:
            raise _Unreadable
        name, predicates = _ATOM_TYPES[types.pop()]
        words = []
        for predicate in predicates:
            value = self._required(node, predicate)
            if predicate in (SWRL.classPredicate, SWRL.dataRange):
                words.append(functional(self._part(value, predicate == SWRL.dataRange)))
            elif predicate == SWRL.propertyPredicate:
                words.append(functional(self._property(value)))
            else:
                arguments = self._members(value) if predicate == SWRL.arguments else [value]
                for argument in arguments:
                    is_variable = SWRL.Variable in self._index.values(argument, RDF.type)
                    words.append(f"Variable({argument})" if is_variable else argument)
        return f"{name}({' '.join(words)})"

    def _part(self, node: Term, data: bool = False) -> ex.Expression:
        """Read the node as a class expression, or with `data` as a data range."""
        if is_iri(node):
            return ex.Datatype(node) if data else ex.Class(node)
        if (node, data) not in self._read:
            builders = _BUILDING.intersection(self._index.about(node))
            if node in self._open or len(builders) != 1:
                raise _Unreadable
            check_nesting(len(self._open) + 1)
            self._open.append(node)
            try:
                self._read[node, data] = self._built(node, min(builders), data)
            finally:
                self._open.pop()
        return self._read[node, data]

    def _built(self, node: Term, predicate: Term, data: bool, value: Term = "") -> ex.Expression:
        """Return the expression that a predicate such as owl:unionOf builds at the node."""
        value = value or self._required(node, predicate)
        match local_name(predicate):
            case "unionOf":
                return ex.union_of([self._part(part, data) for part in self._members(value)])
            case "intersectionOf":
                return ex.intersection_of([self._part(part, data) for part in self._members(value)])
            case "complementOf" | "datatypeComplementOf":
                return ex.ComplementOf(self._part(value, data))
            case "oneOf" if all(is_literal(member) == data for member in self._members(value)):
                return ex.OneOf(frozenset(self._members(value)))
            case "onDatatype" if data and is_iri(value):
                limits = self._members(self._required(node, OWL.withRestrictions))
                facets = frozenset(facet for limit in limits for facet in self._facets(limit))
                return ex.DatatypeRestriction(ex.Datatype(value), facets)
            case "onProperty" if not data:
                return self._restriction(node, value)
        raise _Unreadable

    def _facets(self, node: Term) -> list[tuple[Term, Term]]:
        about = self._index.about(node).items()
        facets = [(key, limit) for key, values in about for limit in values if is_literal(limit)]
        if not facets:
            raise _Unreadable
        return facets

    def _restriction(self, node: Term, name: Term) -> ex.Expression:
        """Read a restriction on the property `name`.

        Loose files put several conditions, such as a minimum and a maximum, on one node.
        """
        value = self._index.value
        property = self._property(name, value(node, *FILLERS, OWL.hasValue))
        conditions: list[ex.Expression] = []
        for predicate, values in self._index.about(node).items():
            for argument in values:
                if predicate == OWL.someValuesFrom:
                    conditions.append(ex.SomeValuesFrom(property, self._filler(argument, property)))
                elif predicate == OWL.allValuesFrom:
                    conditions.append(ex.AllValuesFrom(property, self._filler(argument, property)))
                elif predicate == OWL.hasValue:
                    if is_literal(argument) != isinstance(property, ex.DataProperty):
                        raise _Unreadable
                    conditions.append(ex.HasValue(property, argument))
                elif predicate == OWL.hasSelf:
                    conditions.append(ex.HasSelf(self._object_property(name)))
                elif predicate in _BOUNDS:
                    on = value(node, OWL.onClass, OWL.onDataRange)
                    filler = self._filler(on, property) if on else ex.top_for(property)
                    conditions.append(
                        ex.Cardinality(_BOUNDS[predicate], _count(argument), property, filler)
                    )
        if not conditions:
            raise _Unreadable
        return ex.intersection_of(conditions)

    def _filler(self, node: Term, property: ex.Property) -> ex.Expression:
        data = isinstance(property, ex.DataProperty)
        if node == RDFS.Resource:
            return ex.top_for(property)
        if not data and self._kinds.is_data_range(node, self._index):
            raise _Unreadable
        return self._part(node, data)

    def _property(self, node: Term, filler: Term | None = None) -> ex.Property:
        """Read a property. The filler decides for one declared as both kinds, or as neither."""
        if not is_iri(node):
            return self._object_property(node)
        data = node in self._kinds.data or node in (OWL.topDataProperty, OWL.bottomDataProperty)
        if data == (node in self._kinds.objects):
            data = filler is not None and self._kinds.is_data_range(filler, self._index)
        return ex.DataProperty(node) if data else ex.ObjectProperty(node)

    def _object_property(self, node: Term) -> ex.ObjectProperty:
        name = node if is_iri(node) else self._required(node, OWL.inverseOf)
        if not is_iri(name) or (name in self._kinds.data and name not in self._kinds.objects):
            raise _Unreadable
        return ex.ObjectProperty(name, inverse=name != node)

    def _alike(self, nodes: list[Term]) -> list[ex.Property]:
        """Read properties that must be of one kind: all are data properties if any is."""
        properties = list(map(self._property, nodes))
        if any(isinstance(property, ex.DataProperty) for property in properties):
            objects = self._kinds.objects
            if any(
                not is_iri(node) or (node in objects and node not in self._kinds.data)
                for node in nodes
            ):
                raise _Unreadable
            return list(map(ex.DataProperty, nodes))
        return properties

    def _only_annotates(self, node: Term) -> bool:
        if node in self._kinds.objects or node in self._kinds.data:
            return False
        return node in self._kinds.annotations or node in RDFS

    def _members(self, head: Term | None) -> list[Term]:
        if not (members := self._index.members(head)):
            raise _Unreadable
        return members

    def _required(self, node: Term, predicate: Term) -> Term:
        if (value := self._index.value(node, predicate)) is None:
            raise _Unreadable
        return value


def _count(term: Term) -> int:
    digits = lexical_form(term).strip().removeprefix("+") if is_literal(term) else ""
    if not digits.isdecimal() or len(digits) > _MOST_DIGITS:
        raise _Unreadable
    return int(digits)
