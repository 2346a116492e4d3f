"""Shapes taken apart into single constraints, and found again by what they are about."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from miner.model import shapes as sh
from miner.model.candidates import Candidate
from miner.model.subsumption.constraints import ShapeLogic, contradicts
from miner.model.vocabulary import RDF
from miner.review.shapes.scopes import Scope, Scopes
from miner.syntax.shacl.writer import canonical_form

Atom = tuple[sh.Path | None, sh.Constraint]

_READ_WITH_THEIR_SHAPE = (sh.Closed, sh.Sparql)
_CAN_CLASH = (sh.MinCount, sh.MaxCount, sh.Datatype, sh.NodeKind, sh.In)


@dataclass(slots=True, eq=False)
class Entry:
    shape: sh.Shape
    scope: Scope
    atoms: list[Atom]
    candidate: Candidate | None  # None for a shape that the user has accepted
    kept: bool = True


def entry_for(shape: sh.Shape, candidate: Candidate | None, scopes: Scopes) -> Entry:
    scope, constraints = scopes.split(shape)
    if shape.path is not None or shape.deactivated or shape.definitions:
        return Entry(shape, scope, [(None, sh.Node(shape))], candidate)
    atoms: list[Atom] = []
    for constraint in constraints:
        if isinstance(constraint, _READ_WITH_THEIR_SHAPE):
            atoms.append((None, sh.Node(sh.Shape(frozenset(constraints)))))
        elif isinstance(constraint, sh.Property) and _can_be_split(inner := constraint.shape):
            assert isinstance(inner, sh.Shape)
            atoms += [(inner.path, part) for part in inner.constraints]
        else:
            atoms.append((None, constraint))
    if len(atoms) > 1:
        atoms.sort(key=lambda atom: canonical_form(sh.Shape(frozenset({atom[1]}), atom[0])))
    return Entry(shape, scope, atoms, candidate)


def _can_be_split(shape: sh.Nested) -> bool:
    if not isinstance(shape, sh.Shape) or shape.deactivated:
        return False
    return not any(isinstance(one, _READ_WITH_THEIR_SHAPE) for one in shape.constraints)


class ShapeIndex:
    """The constraints of the shapes in play, by what they are about."""

    def __init__(self, entries: list[Entry], scopes: Scopes) -> None:
        self._logic = ShapeLogic(scopes.within)
        self.covering = scopes.covering({entry.scope for entry in entries})
        self._same: dict[Atom, dict[Scope, list[Entry]]] = defaultdict(dict)
        self._on_path: dict[tuple[Scope, sh.Path | None], list[tuple[sh.Constraint, Entry]]]
        self._on_path = defaultdict(list)
        for entry in entries:
            for atom in entry.atoms:
                self._same[atom].setdefault(entry.scope, []).append(entry)
                self._on_path[entry.scope, atom[0]].append((atom[1], entry))

    def implying(self, entry: Entry) -> list[Entry] | None:
        """Other kept shapes that together imply this one: none if it is always true."""
        grounds: list[Entry] = []
        for atom in entry.atoms:
            if self._is_trivial(entry.scope, atom):
                continue
            if (ground := self._implying(entry, atom)) is None:
                return None
            if ground not in grounds:
                grounds.append(ground)
        return grounds

    def rival(self, entry: Entry) -> Entry | None:
        """A kept shape, on the same nodes or on more, that contradicts this one."""
        for path, constraint in entry.atoms:
            if isinstance(constraint, _CAN_CLASH):
                for other, rival in self._beside(entry, path):
                    if contradicts(constraint, other):
                        return rival
        return None

    def _implying(self, entry: Entry, atom: Atom) -> Entry | None:
        having = self._same[atom]
        for scope in self.covering[entry.scope]:
            for other in having.get(scope, ()):
                if other.kept and other is not entry:
                    return other
        if not isinstance(atom[1], sh.HasValue):
            for constraint, other in self._beside(entry, atom[0]):
                if self._logic.implies(constraint, atom[1]):
                    return other
        return None

    def _beside(self, entry: Entry, path: sh.Path | None) -> Iterator[tuple[sh.Constraint, Entry]]:
        for scope in self.covering[entry.scope]:
            for constraint, other in self._on_path.get((scope, path), ()):
                if other.kept and other is not entry:
                    yield constraint, other

    def _is_trivial(self, scope: Scope, atom: Atom) -> bool:
        match atom:
            case (None, sh.Class(term)) | (RDF.type, sh.HasValue(term)):
                return len(scope) == 1 and sh.Target(sh.TargetKind.CLASS, term) in scope
        return atom[1] == sh.MinCount(0)
