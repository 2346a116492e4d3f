"""The shape that stands in for sh:targetClass where the data is not typed as SHACL expects."""

from miner.model import shapes as sh
from miner.model.terms import Term


def guarded(shape: sh.Shape, type_property: Term) -> tuple[sh.Shape, sh.Shape] | None:
    """The guard and the rest, if the shape says: a typed node that passes one passes the other.

    The nodes that do not pass the guard are no evidence for such a shape, so they are not trials.
    """
    match tuple(shape.constraints):
        case (sh.Or(options),) if (
            len(options) == 2 and shape.path is None and not shape.definitions
        ):
            if shape.targets != {sh.Target(sh.TargetKind.SUBJECTS_OF, type_property)}:
                return None
            readings = [
                (guard, rest)
                for option in options
                for rest in options - {option}
                if (guard := _guard_in(option, type_property)) and isinstance(rest, sh.Shape)
            ]
            # "Not an A or not a B" can be read both ways, and so is read in neither.
            return readings[0] if len(readings) == 1 else None
    return None


def _guard_in(option: sh.Nested, type_property: Term) -> sh.Shape | None:
    """The test of a node's types, if the option is nothing but its negation."""
    if isinstance(option, sh.Shape) and option.path is None and not option.deactivated:
        match tuple(option.constraints):
            case (sh.Not(sh.Shape() as guard),):
                paths = (one.path for one in sh.walk(guard) if isinstance(one, sh.Shape))
                return guard if type_property in paths else None
    return None
