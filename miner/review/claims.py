"""What a statement claims, read alike from an axiom and from a shape.

`City SubClassOf in some Thing` and `City: in minCount 1` are one claim. The rules and the rows go
by claims, so that neither is written once for OWL and again for SHACL.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Statement
from miner.model.guards import guarded_by_types, types_tested
from miner.model.terms import Term
from miner.syntax.functional.writer import in_order
from miner.syntax.names import Names


class Claim(NamedTuple):
    """Each member of `subject` passes `test`. What OWL cannot say has no test."""

    subject: ex.Expression | None  # None: whatever has a value of `property`
    property: ex.Property | None = None  # the one property that it is about, if there is one
    test: ex.Expression | None = None
    constraint: sh.Constraint | None = None  # of a shape: the constraint that says it


def owner_of(claim: Claim) -> Term | None:
    """The named class that the claim is made of."""
    subject = claim.subject
    return subject.iri if isinstance(subject, ex.Class) and subject != ex.THING else None


def conditions_of(claim: Claim) -> list[ex.Restriction]:
    """Of a conditional claim: what its subjects must have, for it to ask other values of them."""
    if not claim.subject or owner_of(claim) or not isinstance(claim.test, ex.Restriction):
        return []
    return [one for one in in_order(ex.conjuncts(claim.subject)) if isinstance(one, ex.Restriction)]


def class_of(claim: Claim) -> Term | None:
    """The named class that the claim is made of, with or without conditions."""
    if not claim.subject or not conditions_of(claim):
        return owner_of(claim)
    named = (one.iri for one in ex.conjuncts(claim.subject) if isinstance(one, ex.Class))
    return min(named, default=None)


def is_unreadable_as_shape(claim: Claim) -> bool:
    """Whether the claim of an axiom cannot be told from the shape that spells it."""
    return claim.test is None or bool(conditions_of(claim))


def is_of_values(claim: Claim) -> bool:
    """Whether the claim limits the property's values, and so asks nothing of a node without any."""
    if isinstance(claim.test, ex.Cardinality):
        return claim.test.bound == ex.Bound.MAX
    return claim.property is not None and isinstance(claim.test, ex.AllValuesFrom | None)


def expected_of(claim: Claim) -> ex.Expression | None:
    """What the values are to be, or in a domain the subjects."""
    if isinstance(claim.test, ex.Quantified):
        return claim.test.filler
    return claim.test if is_domain(claim) else None


def is_domain(claim: Claim) -> bool:
    return claim.subject is None and not isinstance(claim.test, ex.Restriction | None)


def upper_bound(claim: Claim) -> int | None:
    match claim.test:
        case ex.Cardinality(ex.Bound.MAX | ex.Bound.EXACT, count):
            return count
    return None


def named_pair(statement: Statement) -> tuple[Term, Term] | None:
    """The classes of an inclusion or equivalence between two names."""
    match statement:
        case ax.SubClassOf(ex.Class(sub), ex.Class(sup)) if sub != sup:
            return sub, sup
        case ax.EquivalentClasses(operands):
            return _two_names(operands)
    return None


def disjoint_pair(statement: Statement, claim: Claim) -> tuple[Term, Term] | None:
    """The two named classes that the statement keeps apart."""
    if isinstance(statement, ax.DisjointClasses):
        return _two_names(statement.operands)
    if claim.subject and isinstance(claim.test, ex.ComplementOf):
        return _two_names(frozenset({claim.subject, claim.test.operand}))
    return None


def _two_names(operands: frozenset[ex.Expression]) -> tuple[Term, Term] | None:
    names = sorted(operand.iri for operand in operands if isinstance(operand, ex.Class))
    return (names[0], names[1]) if len(names) == len(operands) == 2 else None


class Claims:
    """Reads statements. A shape's spelt-out subclasses are read as the class above them."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self._type_property = names.typing.type_property
        self._classes: dict[frozenset[Term], ex.Expression] = {}
        self._subjects: dict[frozenset[sh.Target], Claim] = {}

    def of(self, statement: Statement) -> list[Claim]:
        """One for an axiom, and one for each constraint of a shape."""
        if not isinstance(statement, sh.Shape):
            return [_of_axiom(statement)]
        start, constraints = self._start(statement), statement.constraints
        if start.property:
            types, rest = guarded_by_types(statement, self._type_property)
            start, constraints = Claim(self._class(types)) if types else start, rest.constraints
        if statement.path is not None:
            constraints = frozenset({sh.on_path(statement.path, *constraints)})
        claims = [claim for one in constraints for claim in self._of_constraint(start, one)]
        return sorted(claims, key=str) if len(claims) > 1 else claims or [start]

    def _start(self, shape: sh.Shape) -> Claim:
        if (start := self._subjects.get(shape.targets)) is None:
            kinds = {target.kind for target in shape.targets}
            terms = frozenset(target.term for target in shape.targets)
            start = Claim(ex.THING)
            if kinds == {sh.TargetKind.CLASS}:
                start = Claim(self._class(terms))
            elif len(shape.targets) == 1 and not kinds & {sh.TargetKind.NODE, sh.TargetKind.SPARQL}:
                is_inverse = kinds == {sh.TargetKind.OBJECTS_OF}
                start = Claim(None, ex.ObjectProperty(min(terms), is_inverse))
            self._subjects[shape.targets] = start
        return start

    def _of_constraint(self, start: Claim, constraint: sh.Constraint) -> Iterator[Claim]:
        if test := self._membership(constraint):
            yield Claim(start.subject, start.property, test, constraint)
        elif isinstance(constraint, sh.Property) and isinstance(constraint.shape, sh.Shape):
            property = _property_of(constraint.shape.path)
            if not property or start.property not in (None, property):
                yield Claim(start.subject or ex.THING, constraint=constraint)
                return
            for one in constraint.shape.constraints:
                yield Claim(start.subject, property, self._restriction(property, one), one)
        else:
            yield Claim(start.subject or ex.THING, constraint=constraint)

    def _restriction(self, path: ex.Property, constraint: sh.Constraint) -> ex.Expression | None:
        match constraint:
            case sh.MinCount(1):
                return ex.SomeValuesFrom(path, ex.THING)
            case sh.MinCount(count):
                return ex.Cardinality(ex.Bound.MIN, count, path, ex.THING)
            case sh.MaxCount(count):
                return ex.Cardinality(ex.Bound.MAX, count, path, ex.THING)
            case sh.HasValue(value):
                return ex.HasValue(path, value)
            case sh.Qualified(inner, 1, None):
                filler = self._membership(sh.sole_constraint(inner))
                return ex.SomeValuesFrom(path, filler) if filler else None
        filler = self._membership(constraint)
        return ex.AllValuesFrom(path, filler) if filler else None

    def _membership(self, constraint: sh.Constraint | None) -> ex.Expression | None:
        """The class or data range of the nodes that meet the constraint."""
        if types := types_tested(constraint, self._type_property):
            return self._class(types)
        match constraint:
            case sh.Class(term):
                return ex.Class(term)
            case sh.Datatype(term):
                return ex.Datatype(term)
            case sh.In(members):
                return ex.OneOf(members)
            case sh.Node(inner):
                return self._membership(sh.sole_constraint(inner))
            case sh.Not(inner):
                operand = self._membership(sh.sole_constraint(inner))
                return ex.ComplementOf(operand) if operand else None
            case sh.Or(options):
                read = [self._membership(sh.sole_constraint(option)) for option in options]
                known = [one for one in read if one]
                if known and len(known) == len(read):
                    terms = frozenset(one.iri for one in known if isinstance(one, ex.Class))
                    return self._class(terms) if len(terms) == len(known) else ex.union_of(known)
        return None

    def _class(self, terms: frozenset[Term]) -> ex.Expression:
        if terms not in self._classes:
            self._classes[terms] = ex.union_of(map(ex.Class, self._names.topmost(terms)))
        return self._classes[terms]


def _of_axiom(axiom: ax.Axiom) -> Claim:
    match axiom:
        case ax.SubClassOf(sub, sup):
            return Claim(sub, sup.property if isinstance(sup, ex.Restriction) else None, sup)
        case ax.PropertyDomain(property, domain) if not isinstance(domain, ex.Restriction):
            return Claim(None, property, domain)
        case ax.PropertyRange(property, values):
            return Claim(None, property, ex.AllValuesFrom(property, values))
        case ax.Characteristic(ax.Trait.FUNCTIONAL, property):
            return _single_valued(property)
        case ax.Characteristic(ax.Trait.INVERSE_FUNCTIONAL, property):
            return _single_valued(property.inverted())
        case ax.Characteristic(_, property):
            return Claim(None, property)
        case ax.HasKey(owner, properties) if len(properties) == 1:
            return Claim(owner, next(iter(properties)))
    return Claim(ex.THING)


def _single_valued(property: ex.Property) -> Claim:
    return Claim(None, property, ex.Cardinality(ex.Bound.MAX, 1, property, ex.top_for(property)))


def _property_of(path: sh.Path | None) -> ex.Property | None:
    """A path does not say whether it leads to literals, so each is read as an object property."""
    match path:
        case str():
            return ex.ObjectProperty(path)
        case sh.InversePath(str() as term):
            return ex.ObjectProperty(term, inverse=True)
    return None
