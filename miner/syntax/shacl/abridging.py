"""A shape for reading: without what is spelled out only for a validator's sake."""

from dataclasses import replace

from miner.model import shapes as sh
from miner.model.guards import guarded_by_types, types_tested
from miner.model.terms import Term
from miner.model.vocabulary import RDF
from miner.syntax.names import Names


def abridged(shape: sh.Shape, names: Names) -> sh.Shape:
    shape = _unguarded(shape, names)
    targets = shape.targets
    if len(targets) > 1:
        classes = {target.term for target in targets if target.kind == sh.TargetKind.CLASS}
        lower = classes.difference(names.topmost(classes))
        targets -= {sh.Target(sh.TargetKind.CLASS, term) for term in lower}
    constraints = frozenset(_constraint(one, names) for one in shape.constraints)
    return replace(shape, targets=targets, constraints=constraints)


def _unguarded(shape: sh.Shape, names: Names) -> sh.Shape:
    """`Every typed node is not a city, or has a name` becomes `every city has a name`."""
    types, rest = guarded_by_types(shape, names.typing.type_property)
    if term := _class_with(types, names):
        return replace(rest, targets=frozenset({sh.Target(sh.TargetKind.CLASS, term)}))
    return shape


def _class_with(types: frozenset[Term], names: Names) -> Term | None:
    """The class whose instances have these values for the typing property."""
    tops = names.topmost(types) if len(types) > 1 else list(types)
    return tops[0] if len(tops) == 1 else None


def _constraint(constraint: sh.Constraint, names: Names) -> sh.Constraint:
    if names.typing.type_property != RDF.type:
        test = (
            sh.sole_constraint(constraint.shape) if isinstance(constraint, sh.Node) else constraint
        )
        if term := _class_with(types_tested(test, names.typing.type_property), names):
            return sh.Class(term)
    match constraint:
        case sh.Or(options):
            shown = {abridged(one, names) if isinstance(one, sh.Shape) else one for one in options}
            classes = {
                only.iri: one
                for one in shown
                if isinstance(only := sh.sole_constraint(one), sh.Class)
                and one == sh.node_shape(only)
            }
            kept = names.topmost(classes)
            if len(kept) == 1 and len(classes) == len(shown):
                return sh.Class(kept[0])
            return sh.Or(frozenset(shown - {classes[term] for term in classes.keys() - set(kept)}))
        case sh.Property(inner) | sh.Not(inner) | sh.Node(inner) | sh.Qualified(inner):
            if isinstance(inner, sh.Shape):
                return replace(constraint, shape=abridged(inner, names))
    return constraint
