"""What a statement claims, read alike from an axiom and from a shape.

`City SubClassOf in some Thing` and `City: in minCount 1` are one claim. The rules and the rows go
by claims, so that neither is written once for OWL and again for SHACL.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import NamedTuple, Protocol

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Counts, Statement
from miner.model.guards import guarded_by_types, types_tested
from miner.model.hierarchy import Hierarchy, Typing
from miner.model.shape_parts import Part, parts_of
from miner.model.terms import Term
from miner.model.vocabulary import is_reserved


class Claim(NamedTuple):
    """An axiom, or one part of a shape, read as: each member of `subject` passes `test`.

    What OWL cannot say has no test.
    """

    subject: ex.Expression | None  # None: whatever has a value of `property`
    property: ex.Property | None = None  # the one property that it is about, if there is one
    test: ex.Expression | None = None
    constraint: sh.Constraint | None = None  # of a shape: the constraint that says it


def owner_of(claim: Claim) -> Term | None:
    """Return the claim's subject, if that is a named class."""
    subject = claim.subject
    return subject.iri if isinstance(subject, ex.Class) and subject != ex.THING else None


def named_class(expression: ex.Expression | None) -> Term | None:
    """Return the expression's IRI, if it is a class of the user's domain."""
    if isinstance(expression, ex.Class) and not is_reserved(expression.iri):
        return expression.iri
    return None


def conditions_of(claim: Claim) -> list[ex.Restriction]:
    """Return what the subjects of a conditional claim must have, for it to ask more of them."""
    if not claim.subject or owner_of(claim) or not isinstance(claim.test, ex.Restriction):
        return []
    conditions = [part for part in ex.conjuncts(claim.subject) if isinstance(part, ex.Restriction)]
    return sorted(conditions, key=_fixed_order)


def _fixed_order(condition: ex.Restriction) -> tuple[str, list[Term], Term]:
    terms = sorted(part.iri for part in ex.walk(condition) if isinstance(part, ex.Entity))
    value = condition.value if isinstance(condition, ex.HasValue) else ""
    return type(condition).__name__, terms, value


def class_of(claim: Claim) -> Term | None:
    """Return the named class that the claim is made of, with or without conditions."""
    if not claim.subject or not conditions_of(claim):
        return owner_of(claim)
    named = (part.iri for part in ex.conjuncts(claim.subject) if isinstance(part, ex.Class))
    return min(named, default=None)


def is_unreadable_as_shape(claim: Claim) -> bool:
    """Tell whether the claim of an axiom cannot be read back from the shape that spells it."""
    return claim.test is None or has_compound_subject(claim) or has_exception(claim)


def is_of_values(claim: Claim) -> bool:
    """Tell whether the claim limits a property's values, and asks nothing of a node without."""
    if isinstance(claim.test, ex.Cardinality):
        return claim.test.bound == ex.Bound.MAX
    return claim.property is not None and isinstance(claim.test, ex.AllValuesFrom | None)


def expected_of(claim: Claim) -> ex.Expression | None:
    """Return what the values are to be, or in a domain what the subjects are to be."""
    if isinstance(claim.test, ex.Quantified):
        return claim.test.filler
    return claim.test if is_domain(claim) else None


def expecting(claim: Claim, term: Term) -> Claim:
    """Return a claim that expects something, as expecting this class instead."""
    if isinstance(claim.test, ex.Quantified):
        return Claim(claim.subject, claim.property, replace(claim.test, filler=ex.Class(term)))
    return Claim(claim.subject, claim.property, ex.Class(term))


def is_domain(claim: Claim) -> bool:
    return claim.subject is None and not isinstance(claim.test, ex.Restriction | None)


def upper_bound(claim: Claim) -> int | None:
    match claim.test:
        case ex.Cardinality(ex.Bound.MAX | ex.Bound.EXACT, count):
            return count
    return None


def counts_of_claim(counts: Counts, claim: Claim) -> Counts:
    """Return the share of a statement's counts that belongs to one of its claims."""
    if len(counts.constraints) > 1:
        path = sh.step(claim.property.iri, claim.property.inverse) if claim.property else None
        for part in counts.constraints:
            if part.constraint == claim.constraint and part.path == path:
                return Counts(part.trials, part.trials - part.violations, part.violations)
    return counts


def has_compound_subject(claim: Claim) -> bool:
    """Tell whether the claim is made of the nodes that meet a condition, and not of classes."""
    return not isinstance(claim.subject, ex.Class | ex.UnionOf | ex.OneOf | None)


def has_exception(claim: Claim) -> bool:
    """Tell whether the claim is a restriction that excuses some nodes: `p some C or D`."""
    return (
        isinstance(claim.test, ex.UnionOf)
        and claim.subject is not None
        and any(isinstance(option, ex.Restriction) for option in claim.test.operands)
    )


def named_pair(statement: Statement) -> tuple[Term, Term] | None:
    """Return the classes of an inclusion or equivalence between two names."""
    match statement:
        case ax.SubClassOf(ex.Class(sub), ex.Class(sup)) if sub != sup:
            return sub, sup
        case ax.EquivalentClasses(operands):
            return _two_names(operands)
    return None


def disjoint_pair(statement: Statement, claim: Claim) -> tuple[Term, Term] | None:
    """Return the two named classes that the statement keeps apart."""
    if isinstance(statement, ax.DisjointClasses):
        return _two_names(statement.operands)
    if claim.subject and isinstance(claim.test, ex.ComplementOf):
        return _two_names(frozenset({claim.subject, claim.test.operand}))
    return None


def _two_names(operands: frozenset[ex.Expression]) -> tuple[Term, Term] | None:
    names = sorted(operand.iri for operand in operands if isinstance(operand, ex.Class))
    return (names[0], names[1]) if len(names) == len(operands) == 2 else None


class ClassTree(Protocol):
    """What reading a shape needs to know of the classes."""

    @property
    def typing(self) -> Typing: ...

    @property
    def hierarchy(self) -> Hierarchy: ...

    def topmost(self, classes: Collection[Term]) -> list[Term]: ...


class Claims:
    """Reads statements as claims. A shape's spelt-out subclasses are read as the class above.

    Given `owns`, which tells the user's own terms, equivalent classes are read as one of them.
    """

    def __init__(self, classes: ClassTree, owns: Callable[[Term], bool] | None = None) -> None:
        self._tree, self._owns = classes, owns
        self._type_property = classes.typing.type_property
        self._classes: dict[frozenset[Term], ex.Expression] = {}
        self._target_claims: dict[frozenset[sh.Target], Claim] = {}

    def of(self, statement: Statement) -> list[Claim]:
        """Return the one claim of an axiom, or a claim for each part of a shape."""
        if not isinstance(statement, sh.Shape):
            return [_of_axiom(statement)]
        targeted, shape = self._of_targets(statement.targets), statement
        if targeted.property:
            types, shape = guarded_by_types(statement, self._type_property)
            if types:
                targeted = Claim(self._class(types))
        claims = [self._of_part(targeted, part) for part in parts_of(shape)]
        if len(claims) > 1:
            claims.sort(key=str)
        return claims or [targeted]

    def _of_targets(self, targets: frozenset[sh.Target]) -> Claim:
        """Return a claim without a test, whose subject or property gives the targeted nodes."""
        if (claim := self._target_claims.get(targets)) is None:
            kinds = {target.kind for target in targets}
            terms = frozenset(target.term for target in targets)
            claim = Claim(ex.THING)
            if kinds == {sh.TargetKind.CLASS}:
                claim = Claim(self._class(terms))
            elif len(targets) == 1 and not kinds & {sh.TargetKind.NODE, sh.TargetKind.SPARQL}:
                is_inverse = kinds == {sh.TargetKind.OBJECTS_OF}
                claim = Claim(None, ex.ObjectProperty(min(terms), is_inverse))
            self._target_claims[targets] = claim
        return claim

    def _of_part(self, targeted: Claim, part: Part) -> Claim:
        if part.path is None or part.path == self._type_property:
            constraint = part.on_node()
            if test := self._membership(constraint):
                return Claim(targeted.subject, targeted.property, test, constraint)
        property = _property_of(part.path)
        if not property or targeted.property not in (None, property):
            return Claim(targeted.subject or ex.THING, constraint=part.on_node())
        test = self._restriction(property, part.constraint)
        return Claim(targeted.subject, property, test, part.constraint)

    def _restriction(self, path: ex.Property, constraint: sh.Constraint) -> ex.Expression | None:
        """Return the OWL restriction that says what the constraint says on the path."""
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
        """Return the class or data range of the nodes that meet the constraint."""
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
                return self._union(options)
        return None

    def _union(self, options: Collection[sh.Nested]) -> ex.Expression | None:
        memberships = (self._membership(sh.sole_constraint(option)) for option in options)
        operands = list(filter(None, memberships))
        if not operands or len(operands) < len(options):
            return None
        terms = frozenset(operand.iri for operand in operands if isinstance(operand, ex.Class))
        return self._class(terms) if len(terms) == len(operands) else ex.union_of(operands)

    def _class(self, terms: frozenset[Term]) -> ex.Expression:
        if terms not in self._classes:
            topmost = self._without_equivalents(self._tree.topmost(terms))
            self._classes[terms] = ex.union_of(map(ex.Class, topmost))
        return self._classes[terms]

    def _without_equivalents(self, topmost: list[Term]) -> list[Term]:
        """Keep one of each set of equivalent classes: the user's own, if one is."""
        if not (owns := self._owns):
            return topmost
        kept: list[Term] = []
        for term in sorted(topmost, key=lambda term: not owns(term)):
            if self._tree.hierarchy.ancestors(term).isdisjoint(kept):
                kept.append(term)
        return kept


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
    """Return the property of a one-step path.

    A path does not say whether it leads to literals, so each is read as an object property.
    """
    match path:
        case str():
            return ex.ObjectProperty(path)
        case sh.InversePath(str() as term):
            return ex.ObjectProperty(term, inverse=True)
    return None
