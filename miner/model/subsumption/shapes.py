"""Deciding whether a part of a shape follows from other shapes, or from its own target.

Review, export, the shapes that an ontology holds and evolution all ask here. They differ in which
scopes they take to cover a shape's nodes, and in the `Logic` that they pass.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from typing import Generic, TypeAlias, TypeVar

from miner.model import shapes as sh
from miner.model.hierarchy import Hierarchy
from miner.model.shape_parts import Part
from miner.model.terms import Term
from miner.model.vocabulary import SH

Source = TypeVar("Source")

# Stands for the nodes that constraints are put on: a target, say, or a set of targets.
Scope: TypeAlias = Hashable
# Given a wanted constraint and some others on the same values, returns those that it follows from.
Logic: TypeAlias = Callable[[sh.Constraint, Collection[sh.Constraint]], Collection[sh.Constraint]]

_NEVER_LITERAL = (sh.TargetKind.CLASS, sh.TargetKind.SUBJECTS_OF)


class ShapeIndex(Generic[Source]):
    """Parts of shapes, found by their scope and path. Each remembers the source that gave it."""

    def __init__(self) -> None:
        self._sources: dict[sh.Path | None, dict[Scope, dict[sh.Constraint, list[Source]]]]
        self._sources = defaultdict(dict)

    def add(self, scope: Scope, part: Part, source: Source) -> None:
        on_path = self._sources[part.path].setdefault(scope, {})
        on_path.setdefault(part.constraint, []).append(source)

    def remove(self, scope: Scope, part: Part, source: Source) -> None:
        on_path = self._sources[part.path][scope]
        on_path[part.constraint].remove(source)
        if not on_path[part.constraint]:
            del on_path[part.constraint]

    def scopes_with(self, path: sh.Path | None) -> list[Scope]:
        """Return the scopes that have a constraint on the path."""
        return [scope for scope, on_path in self._sources[path].items() if on_path]

    def on_path(
        self, path: sh.Path | None, scopes: Iterable[Scope]
    ) -> Iterator[tuple[sh.Constraint, Source]]:
        """Yield each constraint that the scopes have on the path, with its first source."""
        by_scope = self._sources[path]
        for scope in scopes:
            if scope in by_scope:
                for constraint, sources in by_scope[scope].items():
                    yield constraint, sources[0]

    def grounds(self, part: Part, scopes: Collection[Scope], logic: Logic) -> list[Source]:
        """Return the sources that the part follows from on nodes that are in all the scopes.

        The list is empty if it does not follow.
        """
        by_scope = self._sources[part.path]
        for scope in scopes:
            if scope in by_scope and (sources := by_scope[scope].get(part.constraint)):
                return sources[:1]
        # A search can give one path thousands of these, and each follows only from itself.
        if isinstance(part.constraint, sh.HasValue):
            return []
        given: dict[sh.Constraint, Source] = {}
        for constraint, source in self.on_path(part.path, scopes):
            given.setdefault(constraint, source)
        return [given[premise] for premise in logic(part.constraint, given)] if given else []


def follows_from_target(
    part: Part, target: sh.Target, type_property: Term | None, hierarchy: Hierarchy
) -> bool:
    """Tell whether every node of the target meets the part, whatever the data holds.

    `hierarchy` is the one that targets and sh:class follow. With a `type_property`, the instances
    of a class are taken to have that very class as a type.
    """

    def nested_follows(shape: sh.Nested) -> bool:
        if part.path is not None or not isinstance(shape, sh.Shape):
            return False
        inner_parts = (Part(shape.path, constraint) for constraint in shape.constraints)
        return all(
            follows_from_target(inner, target, type_property, hierarchy) for inner in inner_parts
        )

    is_class = target.kind == sh.TargetKind.CLASS
    match part:
        case Part(None, sh.HasValue(value)):
            return target.kind == sh.TargetKind.NODE and value == target.term
        case Part(path, sh.HasValue(value)):
            return is_class and path == type_property and value == target.term
        case Part(None, sh.Class(upper)):
            return is_class and upper in hierarchy.ancestors(target.term)
        case Part(None, sh.NodeKind(kind)):
            return kind == SH.BlankNodeOrIRI and target.kind in _NEVER_LITERAL
        case Part(path, sh.MinCount(1)) if path is not None:
            return target == holders_of(path) or (is_class and path == type_property)
        case Part(_, sh.MinCount(count)):
            return count == 0
        case Part(_, sh.Or(options)):
            return any(map(nested_follows, options))
        case Part(_, sh.And(shapes)):
            return all(map(nested_follows, shapes))
        case Part(_, sh.Node(shape) | sh.Property(shape)):
            return nested_follows(shape)
    return False


def holders_of(path: sh.Path | None) -> sh.Target | None:
    """Return the target of the nodes that have a value on the path, if SHACL has one."""
    match path:
        case str():
            return sh.Target(sh.TargetKind.SUBJECTS_OF, path)
        case sh.InversePath(str() as term):
            return sh.Target(sh.TargetKind.OBJECTS_OF, term)
    return None
