"""A shape for reading: without the subclasses that are spelled out for a validator."""

from dataclasses import replace

from miner.model import shapes as sh
from miner.model.terms import Term
from miner.syntax.names import Names


def abridged(shape: sh.Shape, names: Names) -> sh.Shape:
    targets = shape.targets
    if len(targets) > 1:
        classes = {target.term for target in targets if target.kind == sh.TargetKind.CLASS}
        lower = classes.difference(names.topmost(classes))
        targets -= {sh.Target(sh.TargetKind.CLASS, term) for term in lower}
    constraints = frozenset(_constraint(one, names) for one in shape.constraints)
    return replace(shape, targets=targets, constraints=constraints)


def _constraint(constraint: sh.Constraint, names: Names) -> sh.Constraint:
    match constraint:
        case sh.Or(options):
            classes = {term: option for option in options if (term := _bare_class(option))}
            kept = names.topmost(classes)
            if len(kept) == 1 and len(classes) == len(options):
                return sh.Class(kept[0])
            return sh.Or(options - {classes[term] for term in classes.keys() - set(kept)})
        case sh.Property(inner) | sh.Not(inner) | sh.Node(inner) | sh.Qualified(inner):
            if isinstance(inner, sh.Shape):
                return replace(constraint, shape=abridged(inner, names))
    return constraint


def _bare_class(shape: sh.Nested) -> Term | None:
    if isinstance(shape, sh.Shape) and shape.path is None and len(shape.constraints) == 1:
        (only,) = shape.constraints
        return only.iri if isinstance(only, sh.Class) else None
    return None
