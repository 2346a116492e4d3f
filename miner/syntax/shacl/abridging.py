"""Abridging a shape for reading, by leaving out what is spelled out only for a validator."""

from dataclasses import replace

from miner.model import shapes as sh
from miner.model.guards import guarded_by_types, types_tested
from miner.model.terms import Term
from miner.model.vocabulary import RDF
from miner.syntax.names import Names
from miner.syntax.shacl.without_lists import with_choices


def abridged(shape: sh.Shape, names: Names) -> sh.Shape:
    """Return the shape with each list of a class and its subclasses reduced to that class."""
    if any(isinstance(constraint, sh.Not) for constraint in shape.constraints):
        shape = with_choices(shape)  # one may have been saved without a list
    shape = _unguarded(shape, names)
    targets = shape.targets
    if len(targets) > 1:
        classes = {target.term for target in targets if target.kind == sh.TargetKind.CLASS}
        lower = classes.difference(names.topmost(classes))
        targets -= {sh.Target(sh.TargetKind.CLASS, term) for term in lower}
    constraints = frozenset(_abridged_constraint(part, names) for part in shape.constraints)
    return replace(shape, targets=targets, constraints=constraints)


def _unguarded(shape: sh.Shape, names: Names) -> sh.Shape:
    """Turn a test of types into a target.

    `Every typed node is not a city, or has a name` becomes `every city has a name`.
    """
    types, rest = guarded_by_types(shape, names.typing.type_property)
    if term := _class_with(types, names):
        return replace(rest, targets=frozenset({sh.Target(sh.TargetKind.CLASS, term)}))
    return shape


def _class_with(types: frozenset[Term], names: Names) -> Term | None:
    """Return the one class whose instances have these values for the typing property, if any."""
    tops = names.topmost(types) if len(types) > 1 else list(types)
    return tops[0] if len(tops) == 1 else None


def _abridged_constraint(constraint: sh.Constraint, names: Names) -> sh.Constraint:
    if names.typing.type_property != RDF.type:
        test = (
            sh.sole_constraint(constraint.shape) if isinstance(constraint, sh.Node) else constraint
        )
        if term := _class_with(types_tested(test, names.typing.type_property), names):
            return sh.Class(term)
    match constraint:
        case sh.Or(options):
            return _abridged_options(options, names)
        case sh.Property(inner) | sh.Not(inner) | sh.Node(inner) | sh.Qualified(inner):
            if isinstance(inner, sh.Shape):
                return replace(constraint, shape=abridged(inner, names))
    return constraint


def _abridged_options(options: frozenset[sh.Nested], names: Names) -> sh.Or | sh.Class:
    """Return the sh:or of the options, without any that only names a subclass of another."""
    shown = {
        abridged(option, names) if isinstance(option, sh.Shape) else option for option in options
    }
    option_of_class = {}
    for option in shown:
        constraint = sh.sole_constraint(option)
        if isinstance(constraint, sh.Class) and option == sh.node_shape(constraint):
            option_of_class[constraint.iri] = option
    topmost = names.topmost(option_of_class)
    if len(topmost) == 1 and len(option_of_class) == len(shown):
        return sh.Class(topmost[0])
    lower = {option_of_class[term] for term in option_of_class.keys() - set(topmost)}
    return sh.Or(frozenset(shown - lower))
