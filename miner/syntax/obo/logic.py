"""Reading the logical clauses of OBO as axioms, by sections 5.2 to 5.5 of OBO 1.4."""

from collections import defaultdict

from miner.errors import InputError
from miner.model.terms import Term
from miner.model.vocabulary import OWL, RDF, RDFS
from miner.syntax.functional.writer import Argument, Call
from miner.syntax.obo.names import OBO, OboNames, Typedef
from miner.syntax.obo.remarks import Notes, Remarks, plain
from miner.syntax.obo.stanzas import Qualifiers, words
from miner.syntax.owl.rdf_writer import TripleMapper

_BETWEEN_CLASSES = {
    "is_a": "SubClassOf",
    "relationship": "SubClassOf",
    "disjoint_from": "DisjointClasses",
    "equivalent_to": "EquivalentClasses",
}
_CONNECTIVES = {"intersection_of": "ObjectIntersectionOf", "union_of": "ObjectUnionOf"}
_BETWEEN_RELATIONS = {
    "is_a": "SubObjectPropertyOf",
    "disjoint_from": "DisjointObjectProperties",
    "equivalent_to": "EquivalentObjectProperties",
    "inverse_of": "InverseObjectProperties",
}
_ENDS = {"domain": "ObjectPropertyDomain", "range": "ObjectPropertyRange"}
_CHAINS = ("transitive_over", "holds_over_chain", "equivalent_to_chain")
_TRAITS = {
    "is_transitive": "TransitiveObjectProperty",
    "is_reflexive": "ReflexiveObjectProperty",
    "is_symmetric": "SymmetricObjectProperty",
    "is_asymmetric": "AsymmetricObjectProperty",
    "is_functional": "FunctionalObjectProperty",
    "is_inverse_functional": "InverseFunctionalObjectProperty",
}
# By the type that a stanza declares.
LOGICAL_TAGS = {
    OWL.Class: frozenset({*_BETWEEN_CLASSES, *_CONNECTIVES}),
    OWL.ObjectProperty: frozenset(
        {*_BETWEEN_RELATIONS, *_ENDS, *_CHAINS, *_TRAITS, *_CONNECTIVES, "relationship"}
    ),
    OWL.AnnotationProperty: frozenset({"is_a", "relationship"}),
    OWL.NamedIndividual: frozenset({"instance_of", "relationship"}),
}
_SOME = "ObjectSomeValuesFrom"
_UNDEFINED = Typedef()
_CLASS, _RELATION = OWL.Class, OWL.ObjectProperty
_MOST_DIGITS = 18  # of a cardinality


class Inexpressible(InputError):
    """A clause that is good OBO, and has no axiom in OWL."""


class Logic:
    """A translator of logical clauses into the triples of OWL axioms.

    A parent and `some` are most of a large file, so they bypass the general mapping.
    """

    def __init__(self, names: OboNames, remarks: Remarks, mapper: TripleMapper) -> None:
        self._names = names
        self._remarks = remarks
        self._mapper = mapper
        # A term may have several stanzas, so its definition is whole only at the end.
        self._definitions: defaultdict[tuple[Term, str], tuple[list[Argument], Notes]]
        self._definitions = defaultdict(lambda: ([], []))

    def add(self, subject: Term, kind: Term, tag: str, value: str, qualifiers: Qualifiers) -> None:
        """Translate one clause of the stanza about `subject`, whose declared type is `kind`."""
        ids = words(value)
        notes = self._remarks.notes(qualifiers) if qualifiers else []
        if tag == "relationship" and self._typedef(_exactly(2, ids)[0]).is_metadata:
            property = self._remarks.property(self._names.relation(ids[0]))
            self._remarks.state(subject, property, self._names.term(ids[1]), notes)
        elif kind == _CLASS and tag == "is_a" and len(ids) == 1 and not qualifiers:
            self._remarks.state(subject, RDFS.subClassOf, self._class(value), notes)
        elif kind == _CLASS:
            self._of_class(subject, tag, ids, dict(qualifiers), notes)
        elif kind == OWL.NamedIndividual:
            self._of_individual(subject, tag, ids, notes)
        elif tag == "relationship" or tag in _CONNECTIVES:
            raise Inexpressible("OWL cannot say this of a relation")
        elif kind == OWL.AnnotationProperty:
            parent = self._remarks.property(self._names.relation(*_exactly(1, ids)))
            self._remarks.state(subject, RDFS.subPropertyOf, parent, notes)
        elif tag in _TRAITS and value == "false":
            self._remarks.add(subject, tag, value, qualifiers)
        else:
            self._of_relation(subject, tag, ids, notes)

    def add_definitions(self) -> None:
        """Add the equivalences that the `intersection_of` and `union_of` clauses make together."""
        for (subject, tag), (operands, notes) in self._definitions.items():
            meaning = Call(_CONNECTIVES[tag], tuple(dict.fromkeys(operands)))
            self._axiom("EquivalentClasses", list(dict.fromkeys(notes)), subject, meaning)

    def _of_class(
        self, subject: Term, tag: str, ids: list[str], qualifiers: dict[str, str], notes: Notes
    ) -> None:
        other: Argument
        if tag == "relationship" or (tag in _CONNECTIVES and len(ids) > 1):
            relation, filler = _exactly(2, ids)
            other = self._restriction(relation, filler, qualifiers)
        else:
            other = self._class(*_exactly(1, ids))
        if tag in _CONNECTIVES:
            operands, all_notes = self._definitions[subject, tag]
            operands.append(other)
            all_notes += notes
        elif relation := qualifiers.get("gci_relation", ""):
            if not (filler := qualifiers.get("gci_filler", "")):
                raise InputError("it has a gci_relation and no gci_filler")
            narrowed = _both(subject, self._restriction(relation, filler, {}))
            self._axiom(_BETWEEN_CLASSES[tag], notes, narrowed, other)
        elif tag == "relationship" and isinstance(other, Call) and other.name == _SOME:
            node = self._remarks.some(self._relation(ids[0]), self._class(ids[1]))
            self._remarks.state(subject, RDFS.subClassOf, node, notes)
        elif tag == "is_a" and isinstance(other, str):
            self._remarks.state(subject, RDFS.subClassOf, other, notes)
        else:
            self._axiom(_BETWEEN_CLASSES[tag], notes, subject, other)

    def _restriction(self, relation: str, filler: str, qualifiers: dict[str, str]) -> Call:
        """Return the restriction that a relation and its filler stand for, by default `some`."""
        property, value = self._relation(relation), self._class(filler)
        if qualifiers and (qualified := _qualified_restriction(property, value, qualifiers)):
            return qualified
        if self._typedef(relation).is_class_level:
            self._remarks.declared(value, OWL.NamedIndividual)
            return Call("ObjectHasValue", (property, value))
        return Call(_SOME, (property, value))

    def _of_relation(self, subject: Term, tag: str, ids: list[str], notes: Notes) -> None:
        if tag in _TRAITS:
            if ids != ["true"]:
                raise InputError("expected true or false")
            self._axiom(_TRAITS[tag], notes, subject)
        elif tag in _ENDS:
            self._axiom(_ENDS[tag], notes, subject, self._class(*_exactly(1, ids)))
        elif tag in _BETWEEN_RELATIONS:
            self._axiom(_BETWEEN_RELATIONS[tag], notes, subject, self._relation(*_exactly(1, ids)))
        else:
            links: tuple[Term, ...]
            if tag == "transitive_over":
                links = (subject, self._relation(*_exactly(1, ids)))
            else:
                links = tuple(map(self._relation, _exactly(max(len(ids), 2), ids)))
            if tag == "equivalent_to_chain":
                mark = self._remarks.property(OBO.IAO_isReversiblePropertyChain)
                notes = [*notes, (mark, plain("true"))]
            self._axiom("SubObjectPropertyOf", notes, Call("ObjectPropertyChain", links), subject)

    def _of_individual(self, subject: Term, tag: str, ids: list[str], notes: Notes) -> None:
        if tag == "instance_of":
            self._remarks.state(subject, RDF.type, self._class(*_exactly(1, ids)), notes)
        else:
            self._remarks.state(subject, self._relation(ids[0]), self._names.term(ids[1]), notes)

    def _axiom(self, name: str, notes: Notes, *arguments: Argument) -> None:
        self._mapper.axiom(Call(name, (*(Call("Annotation", note) for note in notes), *arguments)))

    def _class(self, written: str) -> Term:
        return self._remarks.declared(self._names.term(written), _CLASS)

    def _relation(self, written: str) -> Term:
        return self._remarks.declared(self._names.relation(written), _RELATION)

    def _typedef(self, written: str) -> Typedef:
        return self._names.typedefs.get(written, _UNDEFINED)


def _qualified_restriction(property: Term, filler: Term, qualifiers: dict[str, str]) -> Call | None:
    """Return the restriction that qualifiers such as `cardinality` ask for, if they ask for one."""
    pair = (property, filler)
    exact = _count(qualifiers, "cardinality")
    least, most = _count(qualifiers, "minCardinality"), _count(qualifiers, "maxCardinality")
    if exact:
        return Call("ObjectExactCardinality", (exact, *pair))
    if 0 in (exact, most):
        return Call("ObjectAllValuesFrom", (property, Call("ObjectComplementOf", (filler,))))
    bounds = [
        Call(name, (count, *pair))
        for name, count in (("ObjectMinCardinality", least), ("ObjectMaxCardinality", most))
        if count is not None
    ]
    if bounds:
        return _both(*bounds) if len(bounds) > 1 else bounds[0]
    if qualifiers.get("all_only", "").lower() != "true":
        return None
    only = Call("ObjectAllValuesFrom", pair)
    is_also_some = qualifiers.get("all_some", "").lower() == "true"
    return _both(Call(_SOME, pair), only) if is_also_some else only


def _exactly(count: int, ids: list[str]) -> list[str]:
    if len(ids) != count:
        raise InputError(f"expected {'one id' if count == 1 else 'two ids'}, found {len(ids)}")
    return ids


def _count(qualifiers: dict[str, str], name: str) -> int | None:
    if (text := qualifiers.get(name)) is None:
        return None
    if not (text.isascii() and text.isdigit() and len(text) <= _MOST_DIGITS):
        raise InputError(f"its {name}, {text[:20]!r}, is not a count")
    return int(text)


def _both(*operands: Argument) -> Call:
    return Call("ObjectIntersectionOf", operands)
