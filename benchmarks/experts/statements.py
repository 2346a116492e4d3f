"""Reading one of our axioms or shapes as the claims that experts' facts can be compared with."""

from collections.abc import Iterable, Iterator
from itertools import combinations

from benchmarks.experts.claims import ANY_SUBJECT, ExpertClaim, Kind, Value
from benchmarks.experts.schema import ExpertSchema
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Statement
from miner.model.claims import Claim, Claims, is_domain
from miner.model.datatypes import is_known_datatype
from miner.model.hierarchy import Step
from miner.model.terms import Term, address_of, literal
from miner.model.vocabulary import OWL, RDF, RDFS

_UNIVERSAL_CLASSES = frozenset({OWL.Thing, RDFS.Resource})
_JUDGED_TARGETS = {sh.TargetKind.CLASS, sh.TargetKind.SUBJECTS_OF}
_COUNTING_TRAITS = (ax.Trait.FUNCTIONAL, ax.Trait.INVERSE_FUNCTIONAL)


class StatementReader:
    """Reads statements as claims. A shape's spelt-out subclasses are read as the class above."""

    def __init__(self, schema: ExpertSchema) -> None:
        self._schema = schema
        self._claims = Claims(schema)

    def claims_of(self, statement: Statement) -> list[ExpertClaim]:
        """Return what the statement claims. Keys, chains and definitions claim nothing here."""
        if isinstance(statement, sh.Shape):
            return list(self._of_shape(statement))
        return list(self._of_axiom(statement))

    def _of_axiom(self, axiom: ax.Axiom) -> Iterator[ExpertClaim]:
        match axiom:
            case ax.EquivalentClasses(operands):
                yield from _class_pairs(Kind.EQUIVALENT, operands)
            case ax.DisjointClasses(operands):
                yield from _class_pairs(Kind.DISJOINT, operands)
            case ax.InverseProperties(operands):
                yield _property_pair(Kind.INVERSE, operands)
            case ax.DisjointProperties(operands):
                yield _property_pair(Kind.DISJOINT_PROPERTIES, operands)
            case ax.SubPropertyOf(sub, sup) if not (sub.inverse or sup.inverse):
                yield ExpertClaim(ANY_SUBJECT, _step(sub), Kind.SUBPROPERTY, _step(sup))
            case ax.Characteristic(trait, property) if trait not in _COUNTING_TRAITS:
                yield ExpertClaim(ANY_SUBJECT, _step(property), Kind(trait.lower()))
            case ax.SubClassOf(sub) if not isinstance(sub, ex.Class):
                pass  # the experts' facts are all about named classes
            case _:
                (claim,) = self._claims.of(axiom)
                yield from _for_each_owner(claim, _tested(claim))

    def _of_shape(self, shape: sh.Shape) -> Iterator[ExpertClaim]:
        if not any(target.kind in _JUDGED_TARGETS for target in shape.targets):
            return
        for claim in self._claims.of(shape):
            if claim.property and claim.property.iri == RDF.type:
                continue
            for expert_claim in _for_each_owner(claim, _constrained(claim)):
                if expert_claim.kind in (Kind.CLASS, Kind.DOMAIN):
                    topmost = frozenset(self._schema.topmost(expert_claim.value))
                    expert_claim = expert_claim._replace(value=topmost)
                yield expert_claim


def _for_each_owner(claim: Claim, demands: Iterable[tuple[Kind, Value]]) -> Iterator[ExpertClaim]:
    """Yield each kind and value as a claim of each class in the claim's subject."""
    owners = sorted(_names_in(claim.subject)) if claim.subject else [ANY_SUBJECT]
    property = _step(claim.property) if claim.property else None
    for kind, value in demands:
        for owner in owners:
            yield ExpertClaim(owner, property, kind, value)


def _constrained(claim: Claim) -> Iterator[tuple[Kind, Value]]:
    """Yield the kinds and values that one constraint of a shape asks for."""
    if not claim.property or is_domain(claim):
        yield from _tested(claim)
        return
    match claim.constraint:
        case sh.In(members):
            yield Kind.IN, members
        case sh.NodeKind(node_kind):
            yield Kind.NODE_KIND, node_kind
        case sh.Pattern(regex):
            yield Kind.PATTERN, literal(regex)
        case sh.LanguageIn(ranges):
            yield Kind.LANGUAGE_IN, frozenset(map(literal, ranges))
        case sh.UniqueLang():
            yield Kind.UNIQUE_LANG, None
        case sh.Qualified(min_count=least) if least:
            yield Kind.MIN, least
            if isinstance(claim.test, ex.SomeValuesFrom):
                for kind, types in _value_types(claim.test.filler):
                    yield Kind(f"some {kind}"), types
        case _:
            yield from _tested(claim)


def _tested(claim: Claim) -> Iterator[tuple[Kind, Value]]:
    """Yield the kinds and values that the claim's class expression asks for."""
    match claim.test:
        case ex.Class() | ex.UnionOf() if is_domain(claim):
            if classes := _names_in(claim.test):
                yield Kind.DOMAIN, classes
        case ex.Class(superclass):
            yield Kind.SUBCLASS, superclass
        case ex.HasValue(_, value):
            yield Kind.HAS_VALUE, frozenset({value})
        case ex.AllValuesFrom(_, filler):
            yield from _value_types(filler)
        case ex.SomeValuesFrom(_, filler):
            yield Kind.MIN, 1
            yield from _value_types(filler)
        case ex.Cardinality(bound, count, _, filler):
            if bound != ex.Bound.MAX and count:
                yield Kind.MIN, count
            if bound != ex.Bound.MIN:
                yield Kind.MAX, count
            yield from _value_types(filler)


def _value_types(filler: ex.Expression) -> Iterator[tuple[Kind, Value]]:
    """Yield the classes or datatypes that a filler names, unless they allow anything."""
    types = _names_in(filler)
    if types and filler != ex.LITERAL and types.isdisjoint(_UNIVERSAL_CLASSES):
        yield Kind.DATATYPE if all(map(is_known_datatype, types)) else Kind.CLASS, types


def _names_in(expression: ex.Expression) -> frozenset[Term]:
    """Return the terms of a name or of a union of names. Any other expression has none."""
    operands = expression.operands if isinstance(expression, ex.UnionOf) else [expression]
    if all(isinstance(operand, ex.Class | ex.Datatype) for operand in operands):
        return frozenset(operand.iri for operand in operands)
    return frozenset()


def _class_pairs(kind: Kind, operands: frozenset[ex.Expression]) -> Iterator[ExpertClaim]:
    """Yield a claim for each pair of named operands, ordered by address as the facts are."""
    classes = sorted(_names_in(ex.UnionOf(operands)), key=address_of)
    for first, second in combinations(classes, 2):
        yield ExpertClaim(first, None, kind, second)


def _property_pair(kind: Kind, operands: frozenset[ex.Property]) -> ExpertClaim:
    """Return the claim about two properties, ordered by address as the facts are."""
    steps = sorted(map(_step, operands), key=lambda step: address_of(step.iri))
    return ExpertClaim(ANY_SUBJECT, steps[0], kind, steps[-1])


def _step(property: ex.Property) -> Step:
    return Step(property.iri, property.inverse)
