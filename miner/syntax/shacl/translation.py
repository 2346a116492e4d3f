"""Translating an axiom into a SHACL Core shape whose violating nodes are those that miss it."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import Protocol, TypeAlias

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.guards import implication, typed_nodes
from miner.model.hierarchy import Followed
from miner.model.terms import Term, lexical_form, local_name
from miner.model.vocabulary import RDFS, SH, XSD
from miner.syntax.functional.writer import in_order
from miner.syntax.shacl.following import with_steps_spelt_out

Constraints: TypeAlias = frozenset[sh.Constraint]

_ANYTHING: Constraints = frozenset()
_NOTHING: Constraints = frozenset({sh.In(frozenset())})
_RESOURCE = sh.NodeKind(SH.BlankNodeOrIRI)
_LITERAL = sh.NodeKind(SH.Literal)


def shape_name(term: Term, role: str = "") -> Term:
    """Return the IRI of the shape for a term: `ex:City` gives `ex:CityShape`."""
    return f"{term[:-1]}{role}Shape>"


def owned_by(term: Term, shape: sh.Shape) -> sh.Shape:
    """Name the shape after its class, if its targets alone do not tell which is meant."""
    plain = shape.targets == {sh.Target(sh.TargetKind.CLASS, term)}
    return shape if plain else replace(shape, name=shape_name(term))


def owner_among(classes: set[Term], shape: sh.Shape) -> Term | None:
    """Return the class that the shape is for, among those that it spells out."""
    meant = (term for term in classes if len(classes) == 1 or shape_name(term) == shape.name)
    return next(meant, None)


class Spelling(Protocol):
    """The facts that a shape must spell out, so that a validator finds the nodes that we count.

    A validator sees only the data, and nothing of the ontology.
    """

    @property
    def type_property(self) -> Term: ...

    @property
    def followed(self) -> Followed: ...

    @property
    def transitive(self) -> frozenset[Term]:
        """The followed properties whose steps are taken any number of times."""

    def shacl_classes(self, term: Term) -> tuple[Term, ...] | None:
        """Return classes whose SHACL instances together are exactly this one's, if any exist."""

    def asserted_classes(self, term: Term) -> tuple[Term, ...]:
        """Return the values of the typing property that make a node an instance of this class."""

    def datatypes(self, datatype: Term, property: Term | None) -> tuple[Term, ...]:
        """Return the datatypes written on the property's values that lie within this one."""

    def has_other_values(self, property: ex.Property) -> bool:
        """Tell whether an object property has a literal value, or a data property a node."""


class _Untranslatable(Exception):
    """SHACL Core cannot say the axiom."""


class Translator:
    """A translator of axioms and classes into shapes that fit one dataset's `Spelling`."""

    def __init__(self, spelling: Spelling) -> None:
        self._spelling = spelling

    @property
    def followed(self) -> Followed:
        return self._spelling.followed

    def shape_of(self, axiom: ax.Axiom) -> sh.Shape | None:
        """Return the axiom's shape, or None where SHACL Core cannot say it."""
        try:
            shape = self._axiom(axiom)
        except _Untranslatable:
            return None
        followed = self.followed
        if followed and any(entity.iri in followed for entity in ax.signature(axiom)):
            return with_steps_spelt_out(shape, followed, self._spelling.transitive)
        return shape

    def for_class(self, term: Term, constraints: Iterable[sh.Constraint]) -> sh.Shape:
        """Return a shape that puts the constraints on exactly the instances of the class."""
        if classes := self._spelling.shacl_classes(term):
            targets = frozenset(sh.Target(sh.TargetKind.CLASS, target) for target in classes)
            return sh.Shape(frozenset(constraints), targets=targets)
        typed = typed_nodes(self._spelling.type_property)
        return _guarded(typed, self.instance_of(term), frozenset(constraints))

    def instance_of(self, term: Term) -> Constraints:
        """Return the constraints that a node meets if it is an instance of the class."""
        if classes := self._spelling.shacl_classes(term):
            return _in_any_of(classes)
        asserted = self._spelling.asserted_classes(term)
        if len(asserted) == 1:
            test: sh.Constraint = sh.HasValue(asserted[0])
        else:
            test = sh.Qualified(sh.node_shape(sh.In(frozenset(asserted))), min_count=1)
        return frozenset({sh.on_path(self._spelling.type_property, test)})

    def value_of_class(self, term: Term) -> sh.Constraint:
        """Return what sh:class says as one constraint for a path, with a trial for each value."""
        (constraint,) = _for_each_value(self.instance_of(term))
        return constraint

    def _axiom(self, axiom: ax.Axiom) -> sh.Shape:
        match axiom:
            case ax.SubClassOf(sub, sup):
                return self._targeting([sub], self._constraints(sup))
            case ax.EquivalentClasses(operands):
                return self._targeting(operands, self._constraints(ex.intersection_of(operands)))
            case ax.DisjointClasses(operands) if len(operands) == 2:
                subject, other = in_order(operands)
                outside = sh.Not(sh.Shape(self._constraints(other)))
                return self._targeting([subject], frozenset({outside}))
            case ax.DisjointClasses(operands) if len(operands) > 2:
                options = [sh.Shape(self._constraints(operand)) for operand in in_order(operands)]
                return self._targeting(operands, frozenset({sh.Xone(tuple(options))}))
            case ax.PropertyDomain(property, domain):
                return _on_subjects([property], *self._constraints(domain))
            case ax.PropertyRange(property, values):
                return _on_values(property, *self._of_each_value(property, values))
            case ax.Characteristic(trait, property):
                return _characteristic(trait, property)
            case ax.SubPropertyOf(sub, sup) if not sup.inverse:
                both = sh.AlternativePath((_path(sub), _path(sup)))
                return _on_subjects([sub], sh.on_path(both, _compared("equals", sup)))
            case ax.PropertyChain(steps, sup):
                both = sh.AlternativePath((sh.SequencePath(tuple(map(_path, steps))), _path(sup)))
                return _on_subjects(steps[:1], sh.on_path(both, _compared("equals", sup)))
            case ax.EquivalentProperties(pair) if len(pair) == 2:
                first, second = ex.in_counting_order(pair)
                return _on_subjects(pair, sh.on_path(_path(first), _compared("equals", second)))
            case ax.DisjointProperties(pair) if len(pair) == 2:
                first, second = ex.in_counting_order(pair)
                return _on_subjects(pair, sh.on_path(_path(first), _compared("disjoint", second)))
            case ax.InverseProperties():
                back, second = ax.compared_properties(axiom)
                mirrored = sh.on_path(_path(back), _compared("equals", second))
                return _on_subjects([back, second], mirrored)
        raise _Untranslatable

    def _targeting(self, subjects: Iterable[ex.Expression], constraints: Constraints) -> sh.Shape:
        """Return a shape that puts the constraints on the members of any of the subjects."""
        focus = ex.union_of(subjects)
        if isinstance(focus, ex.Class) and focus != ex.THING:
            return owned_by(focus.iri, self.for_class(focus.iri, constraints))
        targets, exact = self._targets(focus)
        if exact:
            return sh.Shape(constraints, targets=frozenset(targets))
        return _guarded(targets, self._constraints(focus), constraints)

    def _targets(self, expression: ex.Expression) -> tuple[set[sh.Target], bool]:
        """Return targets that reach every member, and whether they reach nothing else."""
        match expression:
            case ex.Class(term) if expression != ex.THING:
                reaching = self.for_class(term, ())
                return set(reaching.targets), not reaching.constraints
            case ex.OneOf(members):
                return {sh.Target(sh.TargetKind.NODE, member) for member in members}, True
            case ex.UnionOf(operands):
                parts = [self._targets(operand) for operand in operands]
                all_exact = all(exact for _, exact in parts)
                return set().union(*(targets for targets, _ in parts)), all_exact
            case ex.IntersectionOf(operands):
                for operand in in_order(operands):
                    try:
                        targets, _ = self._targets(operand)
                        return targets, False
                    except _Untranslatable:
                        continue
            case ex.SomeValuesFrom() | ex.AllValuesFrom() | ex.HasValue() | ex.HasSelf():
                return {_subjects(expression.property)}, False
            case ex.Cardinality(bound, count, property) if bound != ex.Bound.MAX and count:
                return {_subjects(property)}, False
        raise _Untranslatable

    def _constraints(self, expression: ex.Expression, on: Term | None = None) -> Constraints:
        """Return the constraints that the expression's members meet.

        `on` is the property whose values are tested, if any.
        """
        match expression:
            case ex.Class(term):
                if expression in (ex.THING, ex.NOTHING):
                    return frozenset({_RESOURCE}) if expression == ex.THING else _NOTHING
                return self.instance_of(term)
            case ex.Datatype(term):
                if term == RDFS.Literal:
                    return frozenset({_LITERAL})
                seen = self._spelling.datatypes(term, on) or (term,)
                return _either(frozenset({sh.Datatype(datatype)}) for datatype in seen)
            case ex.DatatypeRestriction(datatype, facets):
                limits = (constraint for facet in facets for constraint in _facet(*facet))
                return self._constraints(datatype, on).union(limits)
            case ex.IntersectionOf(operands):
                return _ANYTHING.union(*(self._constraints(part, on) for part in operands))
            case ex.UnionOf(operands):
                return _either(self._constraints(part, on) for part in operands)
            case ex.ComplementOf(operand):
                kind = _LITERAL if ex.is_data_range(operand) else _RESOURCE
                return frozenset({kind, sh.Not(sh.Shape(self._constraints(operand, on)))})
            case ex.OneOf(members):
                return frozenset({sh.In(members)})
            case ex.HasSelf(property):
                return frozenset({sh.Not(sh.node_shape(_differs_from_values(property)))})
        return self._restriction(expression)

    def _restriction(self, restriction: ex.Restriction) -> Constraints:
        property = restriction.property
        match restriction:
            case ex.HasValue(_, value):
                return frozenset({sh.on_path(_path(property), sh.HasValue(value))})
            case ex.AllValuesFrom(_, filler):
                tests = self._of_each_value(property, filler)
                return frozenset({sh.on_path(_path(property), sh.MinCount(1), *tests)})
            case ex.SomeValuesFrom(_, filler):
                return self._counted(property, filler, 1, None)
            case ex.Cardinality(bound, count, _, filler):
                at_least = count if bound != ex.Bound.MAX and count else None
                at_most = count if bound != ex.Bound.MIN else None
                counted = self._counted(property, filler, at_least, at_most)
                # A literal has no values, so an upper bound alone would let it through.
                return counted if at_least else counted | {_RESOURCE}
        raise _Untranslatable

    def _counted(
        self, property: ex.Property, filler: ex.Expression, least: int | None, most: int | None
    ) -> Constraints:
        """Return the constraints that between `least` and `most` values lie in the filler."""
        tests: list[sh.Constraint] = []
        if least is None and most is None:
            return _ANYTHING
        if filler == ex.top_for(property) and self._only_has_top_values(property):
            if least is not None:
                tests.append(sh.MinCount(least))
            if most is not None:
                tests.append(sh.MaxCount(most))
        else:
            tests.append(
                sh.Qualified(sh.Shape(self._constraints(filler, property.iri)), least, most)
            )
        return frozenset({sh.on_path(_path(property), *tests)})

    def _only_has_top_values(self, property: ex.Property) -> bool:
        """Tell whether all values are of the property's own kind, so a plain count is right."""
        is_plain_inverse = property.inverse and property.iri not in self.followed
        return is_plain_inverse or not self._spelling.has_other_values(property)

    def _of_each_value(self, property: ex.Property, filler: ex.Expression) -> Constraints:
        return _for_each_value(self._constraints(filler, property.iri))


def _for_each_value(constraints: Constraints) -> Constraints:
    """Return the constraints in a form that can stand on a path.

    Under a bare sh:property a validator would report the value, not the node that has it.
    """
    if any(isinstance(constraint, sh.Property) for constraint in constraints):
        return frozenset({sh.Node(sh.Shape(constraints))})
    return constraints


def _characteristic(trait: ax.Trait, property: ex.Property) -> sh.Shape:
    back = property.inverted()
    match trait:
        case ax.Trait.FUNCTIONAL:
            return _on_values(property, sh.MaxCount(1))
        case ax.Trait.INVERSE_FUNCTIONAL:
            return _on_values(back, sh.MaxCount(1))
        case ax.Trait.IRREFLEXIVE:
            return _on_subjects([property], _differs_from_values(property))
        case ax.Trait.ASYMMETRIC:
            return _on_subjects(
                [property], sh.on_path(_path(back), _compared("disjoint", property))
            )
        case ax.Trait.SYMMETRIC:
            both = sh.AlternativePath((_path(property), _path(back)))
            return _on_subjects([back], sh.on_path(both, _compared("equals", property)))
        case ax.Trait.TRANSITIVE:
            step = _path(property)
            reach = sh.AlternativePath((step, sh.SequencePath((step, step))))
            return _on_subjects([property], sh.on_path(reach, _compared("equals", property)))
    raise _Untranslatable


def _facet(facet: Term, value: Term) -> list[sh.Constraint]:
    name, text = local_name(facet), lexical_form(value)
    if name in set(sh.Side):
        return [sh.Bound(sh.Side(name), value)]
    if facet == XSD.pattern:
        return [sh.Pattern(f"^({text})$")]
    if name == "langRange":
        return [sh.LanguageIn(frozenset({text}))]
    if name not in ("length", "minLength", "maxLength") or not text.isdecimal():
        raise _Untranslatable
    limits: dict[str, sh.Constraint] = {
        "maxLength": sh.MaxLength(int(text)),
        "minLength": sh.MinLength(int(text)),
    }
    return [limits[name]] if name in limits else list(limits.values())


@lru_cache(maxsize=1 << 12)
def _in_any_of(classes: tuple[Term, ...]) -> Constraints:
    """Return the constraints that a node is an instance of one of the classes.

    All the shapes that name a class share the result, which also lets it be written only once.
    """
    return _either(frozenset({sh.Class(term)}) for term in classes)


def _either(options: Iterable[Constraints]) -> Constraints:
    distinct = set(options)
    if len(distinct) == 1:
        return distinct.pop()
    return frozenset({sh.Or(frozenset(map(sh.Shape, distinct)))})


def _guarded(targets: Iterable[sh.Target], guard: Constraints, then: Constraints) -> sh.Shape:
    """Return a shape whose targets must meet `then` if they meet `guard`."""
    either = implication(sh.Shape(guard), sh.Shape(then))
    return sh.Shape(frozenset({either}), targets=frozenset(targets))


def _path(property: ex.Property) -> sh.Path:
    return sh.step(property.iri, property.inverse)


def _subjects(property: ex.Property) -> sh.Target:
    """Return the target of the nodes that have a value for the property."""
    kind = sh.TargetKind.OBJECTS_OF if property.inverse else sh.TargetKind.SUBJECTS_OF
    return sh.Target(kind, property.iri)


def _on_subjects(properties: Iterable[ex.Property], *constraints: sh.Constraint) -> sh.Shape:
    return sh.Shape(frozenset(constraints), targets=frozenset(map(_subjects, properties)))


def _on_values(property: ex.Property, *constraints: sh.Constraint) -> sh.Shape:
    return _on_subjects([property], sh.on_path(_path(property), *constraints))


def _compared(comparison: str, property: ex.Property) -> sh.PropertyPair:
    """Return a comparison with the property's values, which SHACL lacks for an inverse."""
    if property.inverse:
        raise _Untranslatable
    return sh.PropertyPair(sh.Comparison(comparison), property.iri)


def _differs_from_values(property: ex.Property) -> sh.PropertyPair:
    return sh.PropertyPair(sh.Comparison.DISJOINT, property.iri)
