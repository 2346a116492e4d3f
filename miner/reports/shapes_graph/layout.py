"""Gathering the shapes of many candidates into few node shapes, without changing what they say."""

from collections import defaultdict
from collections.abc import Collection, Iterable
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
from miner.reports.shapes_graph.repeats import Targets, WrittenParts
from miner.reports.shapes_graph.wording import USUAL, PropertyWording, worded_as, wording_of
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
    """A node shape to write: the parts gathered for some targets, or one shape kept whole."""

    targets: Targets
    name: Term  # the one it would like: another shape may have it
    about: tuple[Term, ...]  # the classes or properties that it is named after
    parts: set[Part] = field(default_factory=set)
    candidates: list[Candidate] = field(default_factory=list)
    whole: sh.Shape | None = None  # a shape that cannot be taken apart
    wording: PropertyWording = USUAL  # of the property shapes of its parts

    def without_paths(self) -> sh.Shape:
        """Return the shape of its own constraints.

        If it is closed, it need not list the paths that it constrains.
        """
        paths = {part.path for part in self.parts}
        constraints = (
            sh.Closed(constraint.ignored - paths)
            if isinstance(constraint, sh.Closed)
            else constraint
            for path, constraint in self.parts
            if path is None
        )
        return sh.Shape(frozenset(constraints), targets=self.targets)

    def has_room_for(self, parts: set[Part]) -> bool:
        """Tell whether the parts can join it without changing what a closed shape allows."""
        joined = self.parts | parts
        closings = [constraint for _, constraint in joined if isinstance(constraint, sh.Closed)]
        paths = {path for path, _ in joined if isinstance(path, str)}
        return len(closings) < 2 and all(paths <= closed.ignored for closed in closings)


class ShapesLayout(NamedTuple):
    nodes: list[NodeShape]
    added: int  # how many candidates say something that the existing shapes did not


def lay_out(
    candidates: Iterable[Candidate],
    names: Names,
    existing: Collection[sh.Shape] = (),
    in_full: Collection[sh.Shape] = (),
) -> ShapesLayout:
    """Gather the candidates' shapes into node shapes, leaving out what `existing` says.

    The order of the candidates makes no difference. Shapes `in_full` keep the constraints that
    only follow from others, so that they can be found again.
    """
    hierarchy = Hierarchy() if names.typing.asserted_only else names.hierarchy
    # A warning must not stand in for a violation, so each wording is laid out by itself.
    by_wording: dict[PropertyWording, list[tuple[Candidate, sh.Shape]]] = {USUAL: []}
    for candidate, shape in _in_order(candidates):
        by_wording.setdefault(wording_of(shape), []).append((candidate, shape))
    nodes = []
    for wording, ordered in by_wording.items():
        written = WrittenParts((candidate for candidate, _ in ordered), hierarchy)
        gathering = _Gathering(wording, written, existing, in_full)
        for candidate, shape in ordered:
            gathering.add(candidate, shape)
        nodes += gathering.finished_nodes()
    nodes.sort(key=_place)
    kept = [node for node in nodes if node.parts or node.whole]
    return ShapesLayout(kept, sum(len(node.candidates) for node in nodes) if kept else 0)


class _Gathering:
    """The node shapes of one wording, in the making."""

    def __init__(
        self,
        wording: PropertyWording,
        written: WrittenParts,
        existing: Collection[sh.Shape],
        in_full: Collection[sh.Shape],
    ) -> None:
        self._wording = wording
        self._written = written
        self._whole_shapes = set(existing)
        active = (worded_as(wording, shape) for shape in existing if not shape.deactivated)
        existing_parts = {(shape.targets, part) for shape in active for part in parts_said(shape)}
        for targets, part in existing_parts:
            written.add(targets, part)
        wanted_parts = {(shape.targets, part) for shape in in_full for part in parts_of(shape)}
        self._needed = wanted_parts - existing_parts
        self._left_out: set[tuple[Targets, Part]] = set()
        self._groups: dict[object, list[NodeShape]] = defaultdict(list)

    def add(self, candidate: Candidate, shape: sh.Shape) -> None:
        plain = worded_as(self._wording, shape)
        if _can_merge(plain):
            self._merge(candidate, plain)
        else:
            self._keep_whole(candidate, shape)

    def _keep_whole(self, candidate: Candidate, shape: sh.Shape) -> None:
        if shape in self._whole_shapes:
            return
        self._whole_shapes.add(shape)
        name, about = _naming(candidate, shape)
        if shape.name and is_iri(shape.name):
            name = shape.name
        self._groups[shape].append(NodeShape(shape.targets, name, about, set(), [candidate], shape))

    def _merge(self, candidate: Candidate, shape: sh.Shape) -> None:
        """Add the parts that the existing shapes lack to a node shape with the same targets."""
        targets, parts = shape.targets, set()
        for part in parts_of(shape):
            if (targets, part) in self._needed or not self._written.implies(targets, part):
                parts.add(part)
            else:
                self._left_out.add((targets, part))
        if not parts:
            return
        name, about = _naming(candidate, shape)
        group = self._groups[targets, _guard(shape)]
        home = next((node for node in group if parts <= node.parts), None)
        home = home or next((node for node in group if node.has_room_for(parts)), None)
        if home is None:
            home = NodeShape(targets, name, about, wording=self._wording)
            group.append(home)
        elif len(about) < len(home.about):
            home.name, home.about = name, about
        home.parts |= parts
        home.candidates.append(candidate)

    def finished_nodes(self) -> list[NodeShape]:
        """Return the node shapes in order, without the parts that only repeat others."""
        nodes = sorted((node for group in self._groups.values() for node in group), key=_place)
        for targets, part in self._left_out:
            self._written.add(targets, part)
        for node in nodes:
            for part in node.parts:
                self._written.add(node.targets, part)
        for node in reversed(nodes):  # a class keeps what a property's shape also says
            self._drop_repeats(node)
        return nodes

    def _drop_repeats(self, node: NodeShape) -> None:
        """Remove the node's parts that others imply.

        A shape's constraint stays if it has violations, so that a validator finds as many.
        """
        staying = {part for part in node.parts if (node.targets, part) in self._needed}
        needing_proof: set[Part] = set()
        for candidate in node.candidates:
            parts = parts_of(candidate.shape) if candidate.shape else set()
            is_violated = candidate.counts.misses or not candidate.counts.known
            if is_violated or candidate.kind == "shape":
                needing_proof |= parts
            if is_violated and candidate.kind == "shape":
                staying |= parts
        droppable = node.parts - staying
        for part in sorted(droppable, key=lambda part: (part in needing_proof, _key(part))):
            self._written.remove(node.targets, part)
            if self._written.implies(node.targets, part, loosely=part not in needing_proof):
                node.parts.remove(part)
            else:
                self._written.add(node.targets, part)


def _place(node: NodeShape) -> tuple[bool, Term, bool]:
    """Return a sort key that puts the shapes of classes first."""
    is_of_class = bool(node.about) and node.name == shape_name(node.about[0])
    return not is_of_class, node.name, node.whole is not None


def _key(part: Part) -> tuple[str, float, str]:
    return flat(describe_path(part.path)) if part.path else "", *constraint_key(part.constraint)


def _in_order(candidates: Iterable[Candidate]) -> list[tuple[Candidate, sh.Shape]]:
    """Sort the candidates' shapes by id, with closed ones last so that the rest stay together."""
    by_id = {
        id_of(candidate.statement): (candidate, candidate.shape)
        for candidate in candidates
        if candidate.shape
    }
    ordered = (by_id[key] for key in sorted(by_id))
    return sorted(ordered, key=lambda pair: sh.Closed in map(type, pair[1].constraints))


def _can_merge(shape: sh.Shape) -> bool:
    """Tell whether the shape's parts would mean and report the same in another node shape."""
    return bool(shape.targets) and all(map(_is_ordinary, sh.walk(shape)))


def _is_ordinary(shape: sh.Nested) -> bool:
    if not isinstance(shape, sh.Shape):
        return False
    if shape.messages or shape.deactivated or shape.severity != SH.Violation:
        return False
    if any(isinstance(test, sh.Qualified) and test.disjoint for test in shape.constraints):
        return False
    # Without constraints, a property shape only serves to allow its path in a closed shape.
    constrains_values = bool(shape.constraints) and sh.Closed not in map(type, shape.constraints)
    return shape.path is None or constrains_values


def _guard(shape: sh.Shape) -> sh.Nested | None:
    """Return the test of who is meant, where a shape targets all typed nodes."""
    if len(shape.targets) != 1:
        return None
    halves = guarded(shape, min(shape.targets).term)
    return halves.guard if halves else None


def _naming(candidate: Candidate, shape: sh.Shape) -> tuple[Term, tuple[Term, ...]]:
    """Return a name for the shape, and the classes or properties that it is named after."""
    if classes := _subject_classes(candidate) or tuple(filter(None, [_owner(shape)])):
        targets = [sh.Target(sh.TargetKind.CLASS, term) for term in classes]
    else:
        targets = sorted(target for target in shape.targets if is_iri(target.term))[:2]
    if not targets:
        return shape_name(_UNNAMED), ()
    first, *others = targets
    role = "".join(f"And{_word(other.term)}" for other in others) or _ROLES[first.kind]
    return shape_name(first.term, role), tuple(target.term for target in targets)


def _subject_classes(candidate: Candidate) -> tuple[Term, ...]:
    """Return the one or two named classes whose members an axiom speaks of."""
    match candidate.statement:
        case ax.SubClassOf(ex.Class(term)):
            return (term,)
        case ax.EquivalentClasses(operands) | ax.DisjointClasses(operands) if candidate.shape:
            targeted = {target.term for target in candidate.shape.targets}
            named = sorted(operand.iri for operand in operands if isinstance(operand, ex.Class))
            return tuple(term for term in named if term in targeted)[:2]
    return ()


def _owner(shape: sh.Shape) -> Term | None:
    """Return the class that the shape is for, among those that it targets or guards by."""
    classes = {target.term for target in shape.targets if target.kind == sh.TargetKind.CLASS}
    for inner in sh.walk(_guard(shape) or sh.node_shape()):
        if isinstance(inner, sh.Shape):
            for constraint in inner.constraints:
                match constraint:
                    case sh.HasValue(term):
                        classes.add(term)
                    case sh.In(members):
                        classes |= members
    return owner_among(set(filter(is_iri, classes)), shape)


def _word(term: Term) -> str:
    word = "".join(filter(str.isalnum, local_name(term)))
    return word[:1].upper() + word[1:]
