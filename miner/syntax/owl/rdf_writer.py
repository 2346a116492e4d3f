"""Writing OWL 2 structures as RDF triples, by the W3C mapping."""

import re
from collections.abc import Iterable, Sequence
from hashlib import sha256
from itertools import pairwise
from typing import TypeAlias

from miner.errors import InputError
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.terms import Term, Triple, is_literal, literal
from miner.model.vocabulary import OWL, RDF, RDFS, XSD, Namespace
from miner.syntax.functional.calls import split_annotations
from miner.syntax.functional.reader import parse_call
from miner.syntax.functional.writer import Argument, Call, axiom_call
from miner.syntax.notations import NOTATIONS

Annotations: TypeAlias = Sequence[tuple[Term, Term]]

SWRL = Namespace("http://www.w3.org/2003/11/swrl#")
ENTITY_TYPES = {
    "Class": OWL.Class,
    "Datatype": RDFS.Datatype,
    "ObjectProperty": OWL.ObjectProperty,
    "DataProperty": OWL.DatatypeProperty,
    "AnnotationProperty": OWL.AnnotationProperty,
    "NamedIndividual": OWL.NamedIndividual,
}
_SIDE = re.compile(r"Object(?=[A-Z])|Data(?=[A-Z])|Annotation(?=Property)")
# The predicates of each bound, without and with a filler.
CARDINALITIES = {
    ex.Bound.MIN: (OWL.minCardinality, OWL.minQualifiedCardinality),
    ex.Bound.MAX: (OWL.maxCardinality, OWL.maxQualifiedCardinality),
    ex.Bound.EXACT: (OWL.cardinality, OWL.qualifiedCardinality),
}
_CARDINALITIES = {f"{bound}Cardinality": pair for bound, pair in CARDINALITIES.items()}
_PREDICATES = {kind.__name__: notation.predicate for kind, notation in NOTATIONS.items()} | {
    "DatatypeDefinition": OWL.equivalentClass,
    "SameIndividual": OWL.sameAs,
    "DifferentIndividuals": OWL.differentFrom,
}
_SAME = ("EquivalentClasses", "EquivalentProperties", "SameIndividual")
_DIFFERENT = {
    "DisjointClasses": OWL.AllDisjointClasses,
    "DisjointProperties": OWL.AllDisjointProperties,
    "DifferentIndividuals": OWL.AllDifferent,
}
_TRAITS = {f"{trait}Property" for trait in ax.Trait}
_PAIR_OF_ARGUMENTS = (SWRL.argument1, SWRL.argument2)
# For each kind of SWRL atom, its type and then the predicate of each argument.
ATOMS = {
    "ClassAtom": (SWRL.ClassAtom, SWRL.classPredicate, SWRL.argument1),
    "DataRangeAtom": (SWRL.DataRangeAtom, SWRL.dataRange, SWRL.argument1),
    "ObjectPropertyAtom": (
        SWRL.IndividualPropertyAtom,
        SWRL.propertyPredicate,
        *_PAIR_OF_ARGUMENTS,
    ),
    "DataPropertyAtom": (SWRL.DatavaluedPropertyAtom, SWRL.propertyPredicate, *_PAIR_OF_ARGUMENTS),
    "SameIndividualAtom": (SWRL.SameIndividualAtom, *_PAIR_OF_ARGUMENTS),
    "DifferentIndividualsAtom": (SWRL.DifferentIndividualsAtom, *_PAIR_OF_ARGUMENTS),
    "BuiltInAtom": (SWRL.BuiltinAtom, SWRL.builtin, SWRL.arguments),
}


def axiom_triples(axiom: ax.Axiom, annotations: Annotations = ()) -> list[Triple]:
    """Return the axiom's triples, without declarations. Different axioms share no blank node."""
    return call_triples(annotated_call(axiom, annotations))


def annotated_call(axiom: ax.Axiom, annotations: Annotations = ()) -> Call:
    call = parse_call(axiom.text) if isinstance(axiom, ax.OtherAxiom) else axiom_call(axiom)
    notes = [Call("Annotation", annotation) for annotation in annotations]
    return Call(call.name, (*notes, *call.arguments))


def call_triples(call: Call) -> list[Triple]:
    mapper = TripleMapper(f"a{sha256(ascii(call).encode()).hexdigest()[:12]}n")
    mapper.axiom(call)
    return mapper.triples


class TripleMapper:
    """A collector of the triples that calls map to. Its blank nodes start with `blank_prefix`."""

    def __init__(self, blank_prefix: str) -> None:
        self.triples: list[Triple] = []
        self._blank_prefix = blank_prefix
        self._blanks = 0

    def axiom(self, call: Call) -> None:
        annotations, arguments = split_annotations(call)
        match _SIDE.sub("", call.name), arguments:
            case "Declaration", [Call(kind, (entity,))] if kind in ENTITY_TYPES:
                self._state(entity, RDF.type, ENTITY_TYPES[kind], annotations)
            case "SubPropertyOf", [Call("ObjectPropertyChain", chain), sup]:
                self._state(sup, OWL.propertyChainAxiom, self._list(chain), annotations)
            case "DisjointUnion", [whole, *operands]:
                self._state(whole, OWL.disjointUnionOf, self._list(operands), annotations)
            case "HasKey", [owner, Call("", objects), Call("", data)]:
                self._state(owner, OWL.hasKey, self._list(objects + data), annotations)
            case name, [_, *_] if name in _SAME:
                for first, second in pairwise(map(self._node, arguments)):
                    self._state(first, _PREDICATES[name], second, annotations)
            case name, [first, second] if name in _PREDICATES and name != "HasKey":
                self._state(first, _PREDICATES[name], second, annotations)
            case name, [_, *_] if name in _DIFFERENT:
                members = (OWL.members, self._list(arguments))
                self.annotate(self._blank(_DIFFERENT[name], members), annotations)
            case name, [property] if name in _TRAITS:
                self._state(property, RDF.type, OWL[name], annotations)
            case "DLSafeRule", [Call("Body", body), Call("Head", head)]:
                halves = (SWRL.body, self._list(body)), (SWRL.head, self._list(head))
                self.annotate(self._blank(SWRL.Imp, *halves), annotations)
            case _:
                self._assertion(call.name, arguments, annotations)

    def annotate(self, subject: Term, annotations: Iterable[Call]) -> None:
        for annotation in annotations:
            match split_annotations(annotation):
                case inner, [str(property), str(value)]:
                    self._state(subject, property, value, inner, OWL.Annotation)
                case _:
                    raise _misused(annotation.name)

    def _assertion(self, name: str, arguments: list[Argument], annotations: list[Call]) -> None:
        match _SIDE.sub("", name), arguments:
            case "ClassAssertion", [expression, individual]:
                self._state(individual, RDF.type, expression, annotations)
            case "PropertyAssertion", [Call("ObjectInverseOf", (str(property),)), value, subject]:
                self._state(subject, property, value, annotations)
            case "PropertyAssertion" | "AnnotationAssertion", [str(property), subject, value]:
                self._state(subject, property, value, annotations)
            case "NegativePropertyAssertion", [property, subject, str(value)]:
                node = self._blank(
                    OWL.NegativePropertyAssertion,
                    (OWL.sourceIndividual, subject),
                    (OWL.assertionProperty, property),
                    (OWL.targetValue if is_literal(value) else OWL.targetIndividual, value),
                )
                self.annotate(node, annotations)
            case _:
                raise _misused(name, "an axiom")

    def _node(self, argument: Argument) -> Term:
        """Return the node that stands for the argument, after adding the triples that build it."""
        if isinstance(argument, str):
            return argument
        if isinstance(argument, int):
            raise InputError(f"the number {argument} is out of place")
        if not isinstance(argument, Call):
            return argument.iri
        kind = RDFS.Datatype if argument.name.startswith("Data") else OWL.Class
        match _SIDE.sub("", argument.name), argument.arguments:
            case "InverseOf", [property]:
                return self._blank(None, (OWL.inverseOf, property))
            case ("IntersectionOf" | "UnionOf" | "OneOf") as name, [_, *_] as operands:
                return self._blank(kind, (_predicate(name), self._list(operands)))
            case "ComplementOf", [operand]:
                negation = OWL.complementOf if kind == OWL.Class else OWL.datatypeComplementOf
                return self._blank(kind, (negation, operand))
            case "DatatypeRestriction", [datatype, *rest] if len(rest) % 2 == 0:
                pairs = zip(map(self._node, rest[::2]), rest[1::2], strict=True)
                facets = self._list([self._blank(None, pair) for pair in pairs])
                return self._blank(kind, (OWL.onDatatype, datatype), (OWL.withRestrictions, facets))
            case ("SomeValuesFrom" | "AllValuesFrom" | "HasValue") as name, [property, filler]:
                return self._restriction(property, (_predicate(name), filler))
            case "HasSelf", [property]:
                return self._restriction(property, (OWL.hasSelf, literal("true", XSD.boolean)))
            case name, [int(count), property, *rest] if name in _CARDINALITIES and len(rest) < 2:
                return self._cardinality(name, count, property, rest, is_data=kind != OWL.Class)
        return self._rule_part(argument)

    def _cardinality(
        self, name: str, count: int, property: Argument, fillers: list[Argument], is_data: bool
    ) -> Term:
        """Add a cardinality restriction. `fillers` holds its filler, if it has one."""
        number = literal(str(count), XSD.nonNegativeInteger)
        plain, qualified = _CARDINALITIES[name]
        if not fillers or fillers[0] in (OWL.Thing, RDFS.Literal):
            return self._restriction(property, (plain, number))
        on = OWL.onDataRange if is_data else OWL.onClass
        return self._restriction(property, (qualified, number), (on, fillers[0]))

    def _rule_part(self, call: Call) -> Term:
        """Return the node of a rule's variable or atom, and refuse any other call."""
        match call:
            case Call("Variable", (str(variable),)):
                self._add(variable, RDF.type, SWRL.Variable)
                return variable
            case Call("BuiltInAtom", (builtin, *rest)):
                call = Call(call.name, (builtin, self._list(rest)))
        if len(ATOMS.get(call.name, ())) != len(call.arguments) + 1:
            raise _misused(call.name, "an expression")
        kind, *predicates = ATOMS[call.name]
        return self._blank(kind, *zip(predicates, call.arguments, strict=True))

    def _state(
        self,
        subject: Argument,
        predicate: Term,
        value: Argument,
        annotations: Sequence[Call],
        reification: Term = OWL.Axiom,
    ) -> None:
        """Add a triple and, if it has annotations, a node of type `reification` to bear them."""
        source, target = self._node(subject), self._node(value)
        self._add(source, predicate, target)
        if annotations:
            node = self._blank(
                reification,
                (OWL.annotatedSource, source),
                (OWL.annotatedProperty, predicate),
                (OWL.annotatedTarget, target),
            )
            self.annotate(node, annotations)

    def _restriction(self, property: Argument, *pairs: tuple[Term, Argument]) -> Term:
        return self._blank(OWL.Restriction, (OWL.onProperty, property), *pairs)

    def _list(self, members: Iterable[Argument]) -> Term:
        head = RDF.nil
        for member in reversed([self._node(member) for member in members]):
            head = self._blank(None, (RDF.first, member), (RDF.rest, head))
        return head

    def _blank(self, kind: Term | None, *pairs: tuple[Term, Argument]) -> Term:
        """Add a new blank node with this type and these properties, and return it."""
        self._blanks += 1
        node = f"_:{self._blank_prefix}{self._blanks}"
        if kind:
            self._add(node, RDF.type, kind)
        for predicate, value in pairs:
            self._add(node, predicate, self._node(value))
        return node

    def _add(self, subject: Term, predicate: Term, value: Term) -> None:
        if subject[0] == '"' or predicate[0] != "<":
            misplaced = subject if subject[0] == '"' else predicate
            raise InputError(f"expected an IRI, found {misplaced[:40]}")
        self.triples.append((subject, predicate, value))


def _predicate(name: str) -> Term:
    return OWL[name[0].lower() + name[1:]]


def _misused(name: str, what: str = "an annotation") -> InputError:
    return InputError(f"{name}(…) is not {what} of OWL 2, or has the wrong arguments")
