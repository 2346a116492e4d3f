"""Gathering the shapes of many candidates into few node shapes, without changing what they say."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeGuard

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Candidate
from miner.model.guards import guarded
from miner.model.terms import Term, is_iri, local_name
from miner.model.vocabulary import SH
from miner.syntax.shacl.shape_names import owner_among, shape_name
from miner.syntax.statements import id_of

_ROLES = {
    sh.TargetKind.CLASS: "",
    sh.TargetKind.NODE: "Node",
    sh.TargetKind.SUBJECTS_OF: "Subjects",
    sh.TargetKind.OBJECTS_OF: "Objects",
}
_UNNAMED = "<urn:axiomine:>"


class Part(NamedTuple):
    """One constraint that means the same in any node shape with the same targets."""

    path: sh.Path | None
    constraint: sh.Constraint


_NO_LITERAL = Part(None, sh.NodeKind(SH.BlankNodeOrIRI))


@dataclass
class NodeShape:
    targets: frozenset[sh.Target]
    name: Term  # the one it would like: another shape may have it
    about: tuple[Term, ...]
    parts: set[Part] = field(default_factory=set)
    candidates: list[Candidate] = field(default_factory=list)
    whole: sh.Shape | None = None  # a shape that cannot be taken apart

    def shape(self) -> sh.Shape:
        if self.whole:
            return self.whole
        on_paths: dict[sh.Path | None, list[sh.Constraint]] = defaultdict(list)
        for path, constraint in self.parts:
            on_paths[path].append(constraint)
        own = [
            sh.Closed(one.ignored.difference(on_paths)) if isinstance(one, sh.Closed) else one
            for one in on_paths.pop(None, [])
        ]
        own += [sh.on_path(path, *found) for path, found in on_paths.items() if path]
        return sh.Shape(frozenset(own), targets=self.targets)

    def drop_implied(self) -> None:
        """What has violations stays, so that a validator finds all that were counted."""
        violated = {
            part
            for one in self.candidates
            if one.shape and one.counts.misses
            for part in parts_of(one.shape)
        }
        self.parts -= {part for part in self.parts - violated if _is_implied(part, self.parts)}

    def has_room_for(self, parts: set[Part]) -> bool:
        """A property shape in a closed shape allows its path, which must be allowed already."""
        closings = [one for _, one in self.parts | parts if isinstance(one, sh.Closed)]
        paths = {path for path, _ in self.parts | parts if isinstance(path, str)}
        return len(closings) < 2 and all(paths <= closed.ignored for closed in closings)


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


def lay_out(candidates: Iterable[Candidate], existing: Iterable[sh.Shape] = ()) -> list[NodeShape]:
    """In an order that does not depend on the candidates'. Leaves out what `existing` says."""
    known_shapes = set(existing)
    known: dict[sh.Target, set[Part]] = defaultdict(set)
    for one in known_shapes:
        for target in one.targets:
            known[target] |= _said(one)
    groups: dict[object, list[NodeShape]] = defaultdict(list)
    for candidate, shape in _in_order(candidates):
        name, about = _naming(candidate, shape)
        if not _can_merge(shape):
            if shape not in known_shapes:
                known_shapes.add(shape)
                own = shape.name if shape.name and is_iri(shape.name) else name
                groups[shape].append(
                    NodeShape(shape.targets, own, about, set(), [candidate], shape)
                )
            continue
        parts = {
            part
            for part in parts_of(shape)
            if not all(_follows(part, known[target], target) for target in shape.targets)
        }
        if not parts:
            continue
        group = groups[shape.targets, _guard(shape)]
        home = next((one for one in group if parts <= one.parts), None)
        home = home or next((one for one in group if one.has_room_for(parts)), None)
        if home is None:
            group.append(home := NodeShape(shape.targets, name, about))
        elif len(about) < len(home.about):
            home.name, home.about = name, about
        home.parts |= parts
        home.candidates.append(candidate)
    laid_out = [one for group in groups.values() for one in group]
    for node in laid_out:
        node.drop_implied()
    return sorted(laid_out, key=lambda one: (one.name, one.whole is not None))


def _follows(part: Part, said: set[Part], target: sh.Target) -> bool:
    never_literal = target.kind in (sh.TargetKind.CLASS, sh.TargetKind.SUBJECTS_OF)
    return part in said or _is_implied(part, said) or (never_literal and part == _NO_LITERAL)


def _is_implied(part: Part, said: set[Part]) -> bool:
    """Some value fits, since there is a value and every value fits."""
    match part.constraint:
        case sh.Qualified(sh.Shape(tests, None), 1, None):
            return all(Part(part.path, one) in said for one in (*tests, sh.MinCount(1)))
    return False


def _said(shape: sh.Shape) -> set[Part]:
    """With what stands in an sh:node, which is where a repeated parameter is written."""
    inner = [one.shape for one in shape.constraints if isinstance(one, sh.Node) and not shape.path]
    return parts_of(shape).union(*(_said(one) for one in inner if isinstance(one, sh.Shape)))


def _in_order(candidates: Iterable[Candidate]) -> Iterator[tuple[Candidate, sh.Shape]]:
    """Closed shapes last, so that the others stay together."""
    by_id = {id_of(one.statement): (one, one.shape) for one in candidates if one.shape}
    listed = (by_id[key] for key in sorted(by_id))
    return iter(sorted(listed, key=lambda pair: sh.Closed in map(type, pair[1].constraints)))


def _is_plain_property(constraint: sh.Constraint) -> TypeGuard[sh.Property]:
    if not isinstance(constraint, sh.Property) or not isinstance(constraint.shape, sh.Shape):
        return False
    return bool(constraint.shape.constraints) and not constraint.shape.deactivated


def _can_merge(shape: sh.Shape) -> bool:
    def is_ordinary(one: sh.Nested) -> bool:
        return (
            isinstance(one, sh.Shape)
            and not (one.messages or one.deactivated or one.severity != SH.Violation)
            and not any(isinstance(c, sh.Qualified) and c.disjoint for c in one.constraints)
            and (one.path is None or _constrains_values(one))
        )

    return bool(shape.targets) and all(map(is_ordinary, sh.walk(shape)))


def _constrains_values(shape: sh.Shape) -> bool:
    """Without constraints, a property shape only serves to allow its path in a closed shape."""
    return bool(shape.constraints) and sh.Closed not in map(type, shape.constraints)


def _guard(shape: sh.Shape) -> sh.Nested | None:
    """Who is meant, where the targets are all typed nodes and the class is tested inside."""
    if len(shape.targets) != 1:
        return None
    found = guarded(shape, min(shape.targets).term)
    return found.guard if found else None


def _naming(candidate: Candidate, shape: sh.Shape) -> tuple[Term, tuple[Term, ...]]:
    """A name after the classes or properties that the shape is about, and those."""
    if classes := _subject_classes(candidate) or tuple(filter(None, [_owner(shape)])):
        targets = [sh.Target(sh.TargetKind.CLASS, term) for term in classes]
    else:
        targets = sorted(target for target in shape.targets if is_iri(target.term))[:2]
    if not targets:
        return shape_name(_UNNAMED), ()
    first, *others = targets
    role = _ROLES[first.kind]
    role += "".join(f"And{_word(one.term)}{_ROLES[one.kind]}" for one in others)
    return shape_name(first.term, role), tuple(target.term for target in targets)


def _subject_classes(candidate: Candidate) -> tuple[Term, ...]:
    match candidate.statement:
        case ax.SubClassOf(ex.Class(term)):
            return (term,)
        case ax.EquivalentClasses(operands) | ax.DisjointClasses(operands):
            targeted = (
                {target.term for target in candidate.shape.targets} if candidate.shape else ()
            )
            named = sorted(one.iri for one in operands if isinstance(one, ex.Class))
            return tuple(term for term in named if term in targeted)[:2]
    return ()


def _owner(shape: sh.Shape) -> Term | None:
    classes = {target.term for target in shape.targets if target.kind == sh.TargetKind.CLASS}
    for inner in sh.walk(_guard(shape) or sh.node_shape()):
        for constraint in inner.constraints if isinstance(inner, sh.Shape) else ():
            match constraint:
                case sh.HasValue(term):
                    classes.add(term)
                case sh.In(members):
                    classes |= members
    return owner_among(set(filter(is_iri, classes)), shape)


def _word(term: Term) -> str:
    word = "".join(filter(str.isalnum, local_name(term)))
    return word[:1].upper() + word[1:]
