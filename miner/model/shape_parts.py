"""A shape taken apart into single constraints."""

from collections.abc import Iterable
from typing import NamedTuple, TypeGuard

from miner.model import shapes as sh


class Part(NamedTuple):
    """One constraint that means the same in any node shape with the same targets."""

    path: sh.Path | None
    constraint: sh.Constraint


def parts_of(shape: sh.Shape) -> set[Part]:
    if shape.path is not None:
        return {Part(shape.path, constraint) for constraint in shape.constraints}
    inner = [one.shape for one in shape.constraints if _is_plain_property(one)]
    parts = {part for one in inner if isinstance(one, sh.Shape) for part in parts_of(one)}
    paths = {one.path for one in inner if isinstance(one, sh.Shape) and isinstance(one.path, str)}
    return parts | {
        Part(None, sh.Closed(one.ignored | paths) if isinstance(one, sh.Closed) else one)
        for one in shape.constraints
        if not _is_plain_property(one)
    }


def parts_said(shape: sh.Shape) -> set[Part]:
    """With what stands in an sh:node, which is where a repeated parameter is written."""
    inner = [one.shape for one in shape.constraints if isinstance(one, sh.Node) and not shape.path]
    return parts_of(shape).union(*(parts_said(one) for one in inner if isinstance(one, sh.Shape)))


def shape_of(targets: frozenset[sh.Target], parts: Iterable[Part]) -> sh.Shape:
    constraints = (sh.on_path(path, one) if path else one for path, one in parts)
    return sh.Shape(frozenset(constraints), targets=targets)


def _is_plain_property(constraint: sh.Constraint) -> TypeGuard[sh.Property]:
    if not isinstance(constraint, sh.Property) or not isinstance(constraint.shape, sh.Shape):
        return False
    return bool(constraint.shape.constraints) and not constraint.shape.deactivated
