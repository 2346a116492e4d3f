"""Making an evolved shape mean the instances that the ontology gives a class.

A validator sees only the data and knows only rdf:type, so the shape itself must name the
subclasses, or the typing property.
"""

from dataclasses import replace
from typing import Any

from miner.model import shapes as sh
from miner.syntax.shacl.translation import Translator


def spelled_out(shape: sh.Shape, translator: Translator) -> sh.Shape:
    """Return the shape with its targets and its sh:class spelt out for a validator."""
    shape = _with_classes(shape, translator)
    classes = [target for target in shape.targets if target.kind == sh.TargetKind.CLASS]
    if len(shape.targets) == len(classes) == 1 and shape.path is None and not shape.deactivated:
        return translator.for_class(classes[0].term, shape.constraints)
    reaching = [translator.for_class(target.term, ()) for target in classes]
    wider = [targeted.targets for targeted in reaching if not targeted.constraints]
    return replace(shape, targets=shape.targets.union(*wider))


def _with_classes(shape: Any, translator: Translator) -> Any:
    """Spell out every sh:class in a shape and in those that it nests."""
    if not isinstance(shape, sh.Shape):
        return shape
    constraints: set[sh.Constraint] = set()
    for constraint in shape.constraints:
        match constraint:
            case sh.Class(term) if shape.path is not None:
                constraints.add(translator.value_of_class(term))
            case sh.Class(term):
                constraints |= translator.instance_of(term)
            case sh.Not(inner) | sh.Node(inner) | sh.Property(inner) | sh.Qualified(inner):
                constraints.add(replace(constraint, shape=_with_classes(inner, translator)))
            case sh.And() | sh.Or() | sh.Xone():
                parts = (_with_classes(part, translator) for part in constraint.shapes)
                collection: Any = type(constraint.shapes)
                constraints.add(replace(constraint, shapes=collection(parts)))
            case _:
                constraints.add(constraint)
    return replace(shape, constraints=frozenset(constraints))
