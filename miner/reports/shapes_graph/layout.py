"""Gathering the shapes of many candidates into few node shapes, without changing what they say."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Candidate
from miner.model.guards import guarded
from miner.model.hierarchy import Hierarchy
from miner.model.shape_parts import Part, parts_of, parts_said
from miner.model.terms import Term, is_iri, local_name
from miner.model.vocabulary import SH
from miner.reports.shapes_graph.repeats import Said
from miner.syntax.names import Names
from miner.syntax.shacl.translation import owner_among, shape_name
from miner.syntax.shacl.writer import constraint_key, describe_path
from miner.syntax.statements import id_of
from miner.syntax.turtle import flat

_ROLES = {
    sh.TargetKind.CLASS: "",
    sh.TargetKind.NODE: "Node",
    sh.TargetKind.SUBJECTS_OF: "Subjects",
    sh.TargetKind.OBJECTS_OF: "Objects",
}
_UNNAMED = "<urn:axiomine:>"


@dataclass
class NodeShape:
    targets: frozenset[sh.Target]
    name: Term  # the one it would like: another shape may have it
    about: tuple[Term, ...]
    parts: set[Part] = field(default_factory=set)
    candidates: list[Candidate] = field(default_factory=list)
    whole: sh.Shape | None = None  # a shape that cannot be taken apart

    def without_paths(self) -> sh.Shape:
        """Its own constraints. If it is closed, it need not list the paths that it constrains."""
        paths = {part.path for part in self.parts}
        own = (
            sh.Closed(one.ignored - paths) if isinstance(one, sh.Closed) else one
            for path, one in self.parts
            if path is None
        )
        return sh.Shape(frozenset(own), targets=self.targets)

    def has_room_for(self, parts: set[Part]) -> bool:
        """A property shape in a closed shape allows its path, which must be allowed already."""
        closings = [one for _, one in self.parts | parts if isinstance(one, sh.Closed)]
        paths = {path for path, _ in self.parts | parts if isinstance(path, str)}
        return len(closings) < 2 and all(paths <= closed.ignored for closed in closings)


class Layout(NamedTuple):
    nodes: list[NodeShape]
    added: int  # how many candidates say something that the existing shapes did not


def lay_out(
    candidates: Iterable[Candidate],
    names: Names,
    existing: Iterable[sh.Shape] = (),
    in_full: Collection[sh.Shape] = (),
) -> Layout:
    """In an order that does not depend on the candidates'. Leaves out what `existing` says.

    Those `in_full` keep the constraints that only follow from others, so they can be found again.
    """
    known_shapes, listed = set(existing), list(_in_order(candidates))
    hierarchy = Hierarchy() if names.typing.asserted_only else names.hierarchy
    said = Said((candidate for candidate, _ in listed), hierarchy)
    written = {
        (one.targets, part)
        for one in known_shapes
        if not one.deactivated
        for part in parts_said(one)
    }
    for targets, part in written:
        said.add(targets, part)
    needed = {(one.targets, part) for one in in_full for part in parts_of(one)} - written
    groups: dict[object, list[NodeShape]] = defaultdict(list)
    known: set[tuple[frozenset[sh.Target], Part]] = set()
    for candidate, shape in listed:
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
            if (shape.targets, part) in needed or not said.implies(shape.targets, part)
        }
        known |= {(shape.targets, part) for part in parts_of(shape) - parts}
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
    nodes = sorted((one for group in groups.values() for one in group), key=_place)
    for targets, part in [*known, *((one.targets, part) for one in nodes for part in one.parts)]:
        said.add(targets, part)
    for node in reversed(nodes):  # a class keeps what a property's shape also says
        _drop_repeats(node, said, {part for part in node.parts if (node.targets, part) in needed})
    kept = [node for node in nodes if node.parts or node.whole]
    return Layout(kept, sum(len(node.candidates) for node in nodes) if kept else 0)


def _place(node: NodeShape) -> tuple[bool, Term, bool]:
    """The shapes of classes come first."""
    is_of_class = bool(node.about) and node.name == shape_name(node.about[0])
    return not is_of_class, node.name, node.whole is not None


def _drop_repeats(node: NodeShape, said: Said, needed: set[Part]) -> None:
    """A shape's constraint stays if it has violations, so that a validator finds as many."""

    def parts_from(candidates: Iterable[Candidate]) -> set[Part]:
        return {part for one in candidates if one.shape for part in parts_of(one.shape)}

    shapes = [one for one in node.candidates if one.kind == "shape"]
    violated = [one for one in node.candidates if one.counts.misses or not one.counts.known]
    staying = needed | parts_from(one for one in violated if one.kind == "shape")
    needing_proof = parts_from([*shapes, *violated])
    for part in sorted(node.parts - staying, key=lambda part: (part in needing_proof, _key(part))):
        said.remove(node.targets, part)
        if said.implies(node.targets, part, loosely=part not in needing_proof):
            node.parts.remove(part)
        else:
            said.add(node.targets, part)


def _key(part: Part) -> tuple[str, float, str]:
    return flat(describe_path(part.path)) if part.path else "", *constraint_key(part.constraint)


def _in_order(candidates: Iterable[Candidate]) -> Iterator[tuple[Candidate, sh.Shape]]:
    """Closed shapes last, so that the others stay together."""
    by_id = {id_of(one.statement): (one, one.shape) for one in candidates if one.shape}
    listed = (by_id[key] for key in sorted(by_id))
    return iter(sorted(listed, key=lambda pair: sh.Closed in map(type, pair[1].constraints)))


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
    role = "".join(f"And{_word(one.term)}" for one in others) or _ROLES[first.kind]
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
