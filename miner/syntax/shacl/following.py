"""Spelling out in an axiom's shape the inverses, subproperties and transitivity that it follows."""

from collections.abc import Container, Iterator
from dataclasses import replace

from miner.model import shapes as sh
from miner.model.hierarchy import Followed, steps_of
from miner.model.terms import Term

_IS_INVERSE = {sh.TargetKind.SUBJECTS_OF: False, sh.TargetKind.OBJECTS_OF: True}
_KINDS = {inverse: kind for kind, inverse in _IS_INVERSE.items()}


class _Unsayable(Exception):
    """SHACL Core cannot say the shape with its steps spelled out."""


def with_steps_spelt_out(
    shape: sh.Shape, followed: Followed, transitive: Container[Term]
) -> sh.Shape | None:
    """Return the shape with each property replaced by all the steps that are followed for it.

    Return None where SHACL Core takes only one predicate, as in sh:equals, and several are meant.
    """
    try:
        return _Speller(followed, transitive).shape(shape)
    except _Unsayable:
        return None


class _Speller:
    """A rewriter of the targets, paths and constraints of a shape, one property at a time."""

    def __init__(self, followed: Followed, transitive: Container[Term]) -> None:
        self._transitive = transitive
        self._followed = followed

    def shape(self, shape: sh.Nested) -> sh.Shape:
        assert isinstance(shape, sh.Shape)  # the shape of an axiom refers to none
        constraints = (new for old in shape.constraints for new in self._constraint(old, shape))
        return replace(
            shape,
            constraints=frozenset(constraints),
            path=shape.path and self._path(shape.path),
            targets=frozenset(new for old in shape.targets for new in self._targets(old)),
        )

    def _targets(self, target: sh.Target) -> list[sh.Target]:
        if target.kind not in _IS_INVERSE:
            return [target]
        steps = steps_of(target.term, _IS_INVERSE[target.kind], self._followed)
        return [sh.Target(_KINDS[inverse], term) for term, inverse in steps]

    def _path(self, path: sh.Path, inverse: bool = False) -> sh.Path:
        match path:
            case str():
                steps = steps_of(path, inverse, self._followed)
                options = tuple(sh.step(*step) for step in steps)
                once = sh.AlternativePath(options) if len(options) > 1 else options[0]
                if path in self._transitive:
                    return sh.RepeatedPath(sh.Repetition.ONE_OR_MORE, once)
                return once
            case sh.InversePath(str() as term):
                return self._path(term, inverse=True)
            case sh.SequencePath(parts) | sh.AlternativePath(parts):
                return type(path)(tuple(map(self._path, parts)))
        raise _Unsayable

    def _constraint(self, constraint: sh.Constraint, owner: sh.Shape) -> Iterator[sh.Constraint]:
        match constraint:
            case sh.Not(inner) | sh.Node(inner) | sh.Property(inner) | sh.Qualified(inner):
                yield replace(constraint, shape=self.shape(inner))
            case sh.And(shapes) | sh.Or(shapes):
                yield type(constraint)(frozenset(map(self.shape, shapes)))
            case sh.Xone(listed):
                yield sh.Xone(tuple(map(self.shape, listed)))
            case sh.PropertyPair(comparison, other) if other in self._followed:
                steps = self._followed[other]
                # On a node shape it is about loops, which are the same in both directions.
                goes_back = owner.path is not None and any(step.inverse for step in steps)
                if comparison != sh.Comparison.DISJOINT or goes_back or other in self._transitive:
                    raise _Unsayable
                yield from (sh.PropertyPair(comparison, step.iri) for step in steps)
            case _:
                yield constraint
