"""The review of shapes: none that others imply, on its own class or on a wider one."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

from miner.evidence.dataset import Dataset
from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.candidates import Candidate, Review, Statement, Status, Tolerance
from miner.model.vocabulary import RDF
from miner.review.merit import own_objection
from miner.review.populations import Populations
from miner.review.reasons import Hidden, Objection, Wording
from miner.review.shape_logic import ShapeLogic, contradicts
from miner.review.shape_scopes import Scope, Scopes
from miner.review.taxonomy import Taxonomy
from miner.syntax.shacl_writer import canonical_form

Atom = tuple[sh.Path | None, sh.Constraint]

_RECOMMENDED = Review(recommended=True)
_READ_WITH_THEIR_SHAPE = (sh.Closed, sh.Sparql)
_CAN_CLASH = (sh.MinCount, sh.MaxCount, sh.Datatype, sh.NodeKind, sh.In)


@dataclass(slots=True, eq=False)
class _Entry:
    shape: sh.Shape
    scope: Scope
    atoms: list[Atom]
    candidate: Candidate | None  # None for a shape that the user has accepted
    kept: bool = True


class ShapeReview:
    def __init__(
        self,
        data: Dataset | None,
        populations: Populations | None,
        taxonomy: Taxonomy,
        wording: Wording,
        tolerance: Tolerance,
    ) -> None:
        self._scopes = Scopes(data, populations)
        self._taxonomy = taxonomy
        self._wording = wording
        self._tolerance = tolerance

    def review(
        self,
        candidates: dict[sh.Shape, Candidate],
        accepted: Collection[sh.Shape],
        rejected: Collection[Statement],
        job: Job,
    ) -> dict[sh.Shape, Review]:
        reviews: dict[sh.Shape, Review] = {}
        alike: dict[Objection, Review] = {}
        entries = [self._entry(shape, None) for shape in sorted(accepted, key=canonical_form)]
        for shape, candidate in candidates.items():
            job.check()
            if objection := own_objection(candidate, self._tolerance, rejected):
                if objection not in alike:
                    alike[objection] = Review(Status.NEW, False, *objection)
                reviews[shape] = alike[objection]
            else:
                reviews[shape] = _RECOMMENDED
                if not accepted or shape not in accepted:
                    entries.append(self._entry(shape, candidate))
        for entry, objection in self._choose(entries, job):
            settled = objection.hidden_as == Hidden.ENTAILED
            reviews[entry.shape] = Review(
                Status.ENTAILED if settled else Status.NEW, False, *objection
            )
        return reviews

    def _choose(self, entries: list[_Entry], job: Job) -> Iterator[tuple[_Entry, Objection]]:
        index = _Index(entries, self._scopes)
        places = {scope: place for place, scope in enumerate(self._ordered(index.covering))}
        # The first to go are conjunctions, then shapes on the narrowest or least known class.
        doubted = sorted(
            (entry for entry in entries if entry.candidate),
            key=lambda entry: (-len(entry.atoms), -places[entry.scope], self._obscurity(entry)),
        )
        for entry in doubted:
            if rival := index.stronger_rival(entry):
                entry.kept = False
                told = f"No node could meet both it and {self._wording.quoted([rival.shape])}."
                yield entry, Objection(Hidden.CONFLICTS, told, (rival.shape,))
        dropped = []
        for entry in doubted:
            job.check()
            if entry.kept and (grounds := index.implying(entry)) is not None:
                entry.kept = False
                dropped.append((entry, grounds))
        for entry, first_grounds in dropped:
            stands = all(one.kept for one in first_grounds)
            if (grounds := first_grounds if stands else index.implying(entry)) is None:
                entry.kept = True
                continue
            settled = not any(one.candidate for one in grounds)
            because = tuple([one.shape for one in grounds])
            yield (
                entry,
                self._wording.implied(Hidden.ENTAILED if settled else Hidden.IMPLIED, because),
            )

    def _ordered(self, covering: dict[Scope, list[Scope]]) -> list[Scope]:
        standing = self._taxonomy.standing
        return sorted(
            covering,
            key=lambda scope: (len(covering[scope]), sorted(standing(one.term) for one in scope)),
        )

    def _obscurity(self, entry: _Entry) -> tuple[Any, ...]:
        """Of `sh:class` constraints on classes with the same instances, one stays."""
        if len(entry.atoms) == 1 and isinstance(constraint := entry.atoms[0][1], sh.Class):
            undeclared, uses, _ = self._taxonomy.standing(constraint.iri)
            return (not undeclared, -uses)
        return ()

    def _entry(self, shape: sh.Shape, candidate: Candidate | None) -> _Entry:
        scope, constraints = self._scopes.split(shape)
        if shape.path is not None or shape.deactivated or shape.definitions:
            return _Entry(shape, scope, [(None, sh.Node(shape))], candidate)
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
        return _Entry(shape, scope, atoms, candidate)


def _can_be_split(shape: sh.Nested) -> bool:
    if not isinstance(shape, sh.Shape) or shape.deactivated:
        return False
    return not any(isinstance(one, _READ_WITH_THEIR_SHAPE) for one in shape.constraints)


class _Index:
    """The constraints of the shapes in play, by what they are about."""

    def __init__(self, entries: list[_Entry], scopes: Scopes) -> None:
        self._scopes = scopes
        self._logic = ShapeLogic(scopes.within)
        self.covering = scopes.covering({entry.scope for entry in entries})
        self._same: dict[Atom, dict[Scope, list[_Entry]]] = defaultdict(dict)
        self._on_path: dict[tuple[Scope, sh.Path | None], list[tuple[sh.Constraint, _Entry]]]
        self._on_path = defaultdict(list)
        for entry in entries:
            for atom in entry.atoms:
                self._same[atom].setdefault(entry.scope, []).append(entry)
                self._on_path[entry.scope, atom[0]].append((atom[1], entry))

    def implying(self, entry: _Entry) -> list[_Entry] | None:
        """Other kept shapes that together imply this one: none if it is always true."""
        grounds: list[_Entry] = []
        for atom in entry.atoms:
            if self._is_trivial(entry.scope, atom):
                continue
            if (ground := self._implying(entry, atom)) is None:
                return None
            if ground not in grounds:
                grounds.append(ground)
        return grounds

    def stronger_rival(self, entry: _Entry) -> _Entry | None:
        """A kept shape, on the same nodes or on more, that contradicts this one."""
        for path, constraint in entry.atoms:
            if isinstance(constraint, _CAN_CLASH):
                for other, rival in self._beside(entry, path):
                    if contradicts(constraint, other):
                        return rival
        return None

    def _implying(self, entry: _Entry, atom: Atom) -> _Entry | None:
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

    def _beside(
        self, entry: _Entry, path: sh.Path | None
    ) -> Iterator[tuple[sh.Constraint, _Entry]]:
        for scope in self.covering[entry.scope]:
            for constraint, other in self._on_path.get((scope, path), ()):
                if other.kept and other is not entry:
                    yield constraint, other

    def _is_trivial(self, scope: Scope, atom: Atom) -> bool:
        match atom:
            case (None, sh.Class(term)) | (RDF.type, sh.HasValue(term)):
                return len(scope) == 1 and sh.Target(sh.TargetKind.CLASS, term) in scope
        return atom[1] == sh.MinCount(0)
