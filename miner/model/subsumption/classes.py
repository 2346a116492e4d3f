"""When one class expression includes or excludes another, as their members are counted."""

from miner.model import expressions as ex
from miner.model.hierarchy import Hierarchy


def is_subsumed(sub: ex.Expression, sup: ex.Expression, named: Hierarchy | None = None) -> bool:
    """Tell whether every member of `sub` is known to be a member of `sup`.

    `named` gives the inclusions between named classes.
    """
    if sub == sup or sup in (ex.THING, ex.LITERAL) or sub == ex.NOTHING:
        return True
    match sub, sup:
        case ex.Class(), ex.Class():
            return named is not None and sup.iri in named.ancestors(sub.iri)
        case _, ex.IntersectionOf(operands):
            return all(is_subsumed(sub, operand, named) for operand in operands)
        case ex.UnionOf(operands), _:
            return all(is_subsumed(operand, sup, named) for operand in operands)
        case ex.IntersectionOf(operands), _ if any(
            is_subsumed(operand, sup, named) for operand in operands
        ):
            return True
        case _, ex.SomeValuesFrom(property, filler):
            return _has_at_least(sub, 1, property, filler, named)
        case _, ex.UnionOf(operands):
            return any(
                is_subsumed(sub, operand, named) or ex.ComplementOf(operand) in operands
                for operand in operands
            )
        case ex.ComplementOf(outer), ex.ComplementOf(inner):
            return is_subsumed(inner, outer, named)
        case ex.AllValuesFrom(first, narrow), ex.AllValuesFrom(second, wide):
            return first == second and is_subsumed(narrow, wide, named)
        case ex.Cardinality(), ex.Cardinality(ex.Bound.MAX) if sub.bound != ex.Bound.MIN:
            same = sub.property == sup.property and is_subsumed(sup.filler, sub.filler, named)
            return same and sub.count <= sup.count
        case _, ex.Cardinality(ex.Bound.MIN, count, property, filler):
            return not count or _has_at_least(sub, count, property, filler, named)
    return False


def _has_at_least(
    sub: ex.Expression, count: int, on: ex.Property, filler: ex.Expression, named: Hierarchy | None
) -> bool:
    """Tell whether each member of `sub` has so many values of a property in the filler."""
    match sub:
        # `only` counts for nodes that have a value, so as counted it implies `some`.
        case ex.SomeValuesFrom(property, values) | ex.AllValuesFrom(property, values):
            least = 1
        case ex.HasValue(property, value):
            least, values = 1, ex.OneOf(frozenset({value}))
        case ex.Cardinality(ex.Bound.MIN | ex.Bound.EXACT, least, property, values):
            pass
        case _:
            return False
    return property == on and least >= count and is_subsumed(values, filler, named)


def are_disjoint(first: ex.Expression, second: ex.Expression) -> bool:
    """Tell whether a conjunct of one expression is the complement of a superclass of the other."""
    return any(
        isinstance(part, ex.ComplementOf) and is_subsumed(inside, part.operand)
        for inside, other in ((first, second), (second, first))
        for part in ex.conjuncts(other)
    )
