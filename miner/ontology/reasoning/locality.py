"""When an axiom can matter: only once certain terms are in play.

While nothing mentions Lion, every axiom `Lion SubClassOf …` is met by there being no lions, and
takes part in no proof. This is the syntactic bottom-locality of Cuenca Grau et al. (2008).
"""

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.terms import Term, is_literal
from miner.model.vocabulary import is_reserved

# Terms that must all be in play. An axiom matters once any one of its conditions is met.
Condition = frozenset[Term]

ALWAYS: Condition = frozenset()
_EXTREMES = {ex.THING.iri, ex.NOTHING.iri, ex.LITERAL.iri}


def conditions(axiom: ax.Axiom) -> list[Condition]:
    """Return the conditions under which the axiom matters. Any one of them is enough."""
    match axiom:
        case ax.SubClassOf(sub, ex.AllValuesFrom(property)):
            return [condition | {property.iri} for condition in _of_members(sub)]
        case ax.SubClassOf(sub, ex.Cardinality(ex.Bound.MAX, _, property)):
            return [condition | {property.iri} for condition in _of_members(sub)]
        case ax.SubClassOf(sub) | ax.SubPropertyOf(sub):
            return _of_members(sub)
        case ax.PropertyDomain(property) | ax.PropertyRange(property):
            return _of_members(property)
        case ax.Characteristic(ax.Trait.REFLEXIVE):
            return [ALWAYS]
        case ax.DisjointClasses(operands) if len(operands) == 2:
            return _of_members(ex.IntersectionOf(operands))
    return [condition for part in ax.arguments(axiom) for condition in _of_members(part)]


def _of_members(part: ex.Part) -> list[Condition]:
    """Return conditions such that, unless one is met, the part may be taken to be empty."""
    match part:
        case ex.Class() if part == ex.THING:
            return [ALWAYS]
        case ex.Class() | ex.ObjectProperty() | ex.DataProperty():
            return [frozenset({part.iri})]
        case ex.UnionOf(operands):
            return [condition for operand in operands for condition in _of_members(operand)]
        case ex.IntersectionOf(operands):
            choices = map(_of_members, operands)
            return [ALWAYS.union(*(choice[0] for choice in choices if len(choice) == 1))]
        case ex.SomeValuesFrom(property, filler):
            return [condition | {property.iri} for condition in _of_members(filler)]
        case ex.Cardinality(bound, count, property, filler) if count and bound != ex.Bound.MAX:
            return _of_members(ex.SomeValuesFrom(property, filler))
        case ex.HasValue(property) | ex.HasSelf(property):
            return _of_members(property)
        case ex.OneOf(members) if not any(map(is_literal, members)):
            # The saturation takes an individual for a class of its own, which may be empty.
            return [frozenset({member}) for member in members]
    return [ALWAYS]


def is_contingent(axiom: ax.Axiom) -> bool:
    """Tell whether the axiom's form shows that it is neither always true nor self-defeating.

    So it is with a plain statement about different names, which is most of what a search finds.
    """
    match axiom:
        case ax.SubClassOf(sub, ex.SomeValuesFrom(_, filler)):
            return _is_name(sub) and isinstance(filler, ex.Entity) and filler != ex.NOTHING
        case ax.SubClassOf(sub, ex.AllValuesFrom(_, filler)):
            return _is_name(sub) and _is_name(filler)
        case ax.SubClassOf(sub, ex.Cardinality(_, count, property, filler)):
            return _is_name(sub) and count > 0 and filler == ex.top_for(property)
        case ax.SubClassOf(sub, sup):
            return sub != sup and _is_name(sub) and _is_name(sup)
        case ax.DisjointClasses(operands) | ax.EquivalentClasses(operands):
            return len(operands) > 1 and all(map(_is_name, operands))
        case ax.PropertyDomain(_, expected) | ax.PropertyRange(_, expected):
            return _is_name(expected)
        case ax.Characteristic(_, property):
            return not is_reserved(property.iri)
    return False


def _is_name(part: ex.Expression) -> bool:
    return isinstance(part, (ex.Class, ex.Datatype)) and part.iri not in _EXTREMES
