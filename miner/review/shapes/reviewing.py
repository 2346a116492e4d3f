"""The choice among shapes: none that others imply, on its own class or on a wider one."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.candidates import Candidate, Review, Statement, Status
from miner.model.guards import guarded_by_types
from miner.model.hierarchy import Hierarchy
from miner.model.shape_parts import Part, as_one_part, parts_of
from miner.model.subsumption.constraints import classes_allowed, contradicts
from miner.model.subsumption.shapes import ShapeIndex, follows_from_target
from miner.model.terms import Term
from miner.ontology.held_shapes import HeldShapes
from miner.review.facts.facts import Facts
from miner.review.reasons import Hidden, Objection, Wording
from miner.review.shapes.scopes import Scope, Scopes
from miner.review.stated_schema import StatedSchema
from miner.review.taxonomy import Taxonomy
from miner.syntax.shacl.writer import canonical_form

ASSERTED = Objection(Hidden.ASSERTED, "Your shapes say so.").review(Status.ASSERTED)

_RECOMMENDED = Review(recommended=True)
_CAN_CLASH = (sh.MinCount, sh.MaxCount, sh.Datatype, sh.NodeKind, sh.In)
_NO_HIERARCHY = Hierarchy()


@dataclass(slots=True, eq=False)
class _Entry:
    """A shape in play, with those of its parts that could fail."""

    shape: sh.Shape
    scope: Scope
    parts: list[Part]
    candidate: Candidate | None  # None for a shape that the user has accepted or saved


class _Kept:
    """The shapes that stand so far, and what they imply or contradict."""

    def __init__(self, entries: Sequence[_Entry]) -> None:
        self._index = ShapeIndex[_Entry]()
        for entry in entries:
            self.add(entry)

    def add(self, entry: _Entry) -> None:
        for part in entry.parts:
            self._index.add(entry.scope, part, entry)

    def remove(self, entry: _Entry) -> None:
        for part in entry.parts:
            self._index.remove(entry.scope, part, entry)

    def implying(self, entry: _Entry, covering: list[Scope], scopes: Scopes) -> list[_Entry] | None:
        """Return the shapes that together imply the entry, or None if it does not follow."""
        grounds: list[_Entry] = []
        for part in entry.parts:
            if not (sources := self._index.grounds(part, covering, scopes.logic)):
                return None
            grounds += (source for source in sources if source not in grounds)
        return grounds

    def rival(self, entry: _Entry, covering: list[Scope]) -> _Entry | None:
        """Return another shape, on the same nodes or on more, that contradicts the entry."""
        for path, constraint in entry.parts:
            if isinstance(constraint, _CAN_CLASH):
                for other, source in self._index.on_path(path, covering):
                    if source is not entry and contradicts(constraint, other):
                        return source
        return None


class ShapeReview:
    """Reviews the shapes of one run. The candidates must be the same at every call."""

    def __init__(
        self,
        facts: Facts,
        type_property: Term,
        taxonomy: Taxonomy,
        wording: Wording,
        held: HeldShapes,
        schema: StatedSchema,
    ) -> None:
        self._exact = Scopes(facts, exactly=True)
        self._near = Scopes(facts, exactly=False)
        self._type_property = type_property
        self._standing = taxonomy.standing
        self._wording = wording
        self._held = held
        self._schema = schema
        self._settled: dict[sh.Shape, Review] | None = None

    def review(
        self,
        candidates: Mapping[sh.Shape, Candidate],
        objections: Mapping[Statement, Objection],
        accepted: Collection[sh.Shape],
        job: Job,
    ) -> dict[sh.Shape, Review]:
        if self._settled is None:
            self._settled = dict(self._settled_by_held(candidates, job))
        reviews = self._settled.copy()
        entries = [self._entry(shape) for shape in sorted(accepted, key=canonical_form)]
        # Hashing a shape is slow, so no empty collection is asked for one.
        for shape, candidate in job.stoppable(candidates.items()):
            if self._settled and shape in self._settled:
                continue
            if objection := objections.get(shape):
                reviews[shape] = objection.review()
            else:
                reviews[shape] = _RECOMMENDED
                if not accepted or shape not in accepted:
                    entries.append(self._entry(shape, candidate))
        for entry, objection in self._choose(entries, job):
            is_entailed = objection.hidden_as == Hidden.ENTAILED
            reviews[entry.shape] = objection.review(Status.ENTAILED if is_entailed else Status.NEW)
        return reviews

    def _entry(self, shape: sh.Shape, candidate: Candidate | None = None) -> _Entry:
        # A class that had to be spelt as a guard on the typing property is read as its target.
        types, unguarded = guarded_by_types(shape, self._type_property)
        scope = frozenset(sh.Target(sh.TargetKind.CLASS, term) for term in types) or shape.targets
        if shape.deactivated or shape.definitions:
            return _Entry(shape, scope, [as_one_part(shape)], candidate)
        parts = [part for part in parts_of(unguarded) if not self._is_trivial(part, scope)]
        if len(parts) > 1:
            parts.sort(key=lambda part: canonical_form(sh.node_shape(part.on_node())))
        return _Entry(shape, scope, parts, candidate)

    def _is_trivial(self, part: Part, scope: Scope) -> bool:
        return bool(scope) and all(
            follows_from_target(part, target, self._type_property, _NO_HIERARCHY)
            for target in scope
        )

    def _settled_by_held(
        self, shapes: Collection[sh.Shape], job: Job
    ) -> Iterator[tuple[sh.Shape, Review]]:
        """Yield the shapes that the ontology holds, and those that follow from what it holds."""
        if not self._held.shapes:
            return
        asked = []
        for shape in job.stoppable(shapes):
            if shape in self._held:
                yield shape, ASSERTED
            else:
                asked.append(self._entry(shape))
        held = [self._entry(shape) for shape in sorted(self._held.singly(), key=canonical_form)]
        kept = _Kept(held)
        covering = self._exact.covering(entry.scope for entry in (*held, *asked))
        for entry in job.stoppable(asked):
            grounds = kept.implying(entry, covering[entry.scope], self._exact)
            if because := _shapes_of(grounds or ()) or self._schema.shapes_saying(entry.shape):
                implied = self._wording.implied(Hidden.ENTAILED, because)
                yield entry.shape, implied.review(Status.ENTAILED)

    def _choose(self, entries: list[_Entry], job: Job) -> Iterator[tuple[_Entry, Objection]]:
        """Yield the candidates that contradict or repeat other shapes, each with the reason."""
        kept = _Kept(entries)
        exactly = self._exact.covering(entry.scope for entry in entries)
        nearly = self._near.covering(exactly)
        candidates = [entry for entry in entries if entry.candidate]
        consistent = []
        for entry in self._weakest_first(candidates, exactly):
            if rival := kept.rival(entry, exactly[entry.scope]):
                kept.remove(entry)
                reason = f"No node could meet both it and {self._wording.quoted([rival.shape])}."
                yield entry, Objection(Hidden.CONFLICTS, reason, (rival.shape,))
            else:
                consistent.append(entry)
        dropped = []
        for entry in job.stoppable(consistent):
            kept.remove(entry)
            if kept.implying(entry, nearly[entry.scope], self._near) is None:
                kept.add(entry)
            else:
                dropped.append(entry)
        # Only now is it known which shapes stay, and so which can be named as the reason.
        for entry in job.stoppable(dropped):
            if (grounds := kept.implying(entry, exactly[entry.scope], self._exact)) is not None:
                is_new = any(ground.candidate for ground in grounds)
                hidden_as = Hidden.IMPLIED if is_new else Hidden.ENTAILED
                yield entry, self._wording.implied(hidden_as, _shapes_of(grounds))
            elif (grounds := kept.implying(entry, nearly[entry.scope], self._near)) is not None:
                because = _shapes_of(grounds)
                reason = f"But for a few nodes, it repeats {self._wording.quoted(because)}."
                yield entry, Objection(Hidden.REPEATED, reason, because)
            else:
                kept.add(entry)

    def _weakest_first(
        self, entries: list[_Entry], covering: Mapping[Scope, list[Scope]]
    ) -> list[_Entry]:
        """Sort the entries in the order in which to drop those that others imply.

        Conjunctions come first, then shapes on the narrowest or least known class, then those with
        most violations, then those that expect the least known classes.
        """

        def narrowness(scope: Scope) -> tuple[Any, ...]:
            return len(covering[scope]), sorted(self._standing(target.term) for target in scope)

        places = {scope: place for place, scope in enumerate(sorted(covering, key=narrowness))}

        def weakness(entry: _Entry) -> tuple[Any, ...]:
            expected = [term for part in entry.parts for term in classes_allowed(part.constraint)]
            violations = entry.candidate.counts.exceptions if entry.candidate else 0
            standings = list(map(self._standing, expected))
            return len(entry.parts), places[entry.scope], violations, standings

        return sorted(entries, key=weakness, reverse=True)


def _shapes_of(entries: Sequence[_Entry]) -> tuple[sh.Shape, ...]:
    return tuple(entry.shape for entry in entries)
