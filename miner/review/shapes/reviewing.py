"""The choice among shapes: none that others imply, on its own class or on a wider one."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.candidates import Candidate, Review, Statement, Status
from miner.model.hierarchy import Typing
from miner.model.subsumption.constraints import classes_allowed
from miner.ontology.held_shapes import HeldShapes
from miner.review.facts.facts import Facts
from miner.review.reasons import Hidden, Objection, Wording
from miner.review.shapes.index import Entry, ShapeIndex, entry_for
from miner.review.shapes.scopes import Scopes
from miner.review.taxonomy import Taxonomy
from miner.syntax.shacl.writer import canonical_form

_RECOMMENDED = Review(recommended=True)
ASSERTED = Objection(Hidden.ASSERTED, "Your shapes say so.").review(Status.ASSERTED)


class ShapeReview:
    def __init__(
        self, facts: Facts, typing: Typing, taxonomy: Taxonomy, wording: Wording, held: HeldShapes
    ) -> None:
        self._scopes = Scopes(facts, typing.type_property, exactly=True)
        self._similar = Scopes(facts, typing.type_property, exactly=False)
        self._standing = taxonomy.standing
        self._wording = wording
        self._held = held
        self._settled: dict[sh.Shape, Review] | None = None

    def review(
        self,
        candidates: Mapping[sh.Shape, Candidate],
        objections: Mapping[Statement, Objection],
        accepted: Collection[sh.Shape],
        job: Job,
    ) -> dict[sh.Shape, Review]:
        """The candidates must be the same at every call."""
        if self._settled is None:
            self._settled = dict(self._settled_by_held(candidates, job))
        reviews = self._settled.copy()
        entries = [
            entry_for(shape, None, self._scopes) for shape in sorted(accepted, key=canonical_form)
        ]
        for shape, candidate in job.stoppable(candidates.items()):
            if self._settled and shape in self._settled:
                continue
            if objection := objections.get(shape):
                reviews[shape] = objection.review()
            else:
                reviews[shape] = _RECOMMENDED
                if not accepted or shape not in accepted:
                    entries.append(entry_for(shape, candidate, self._scopes))
        for entry, objection in self._choose(entries, job):
            settled = objection.hidden_as == Hidden.ENTAILED
            reviews[entry.shape] = objection.review(Status.ENTAILED if settled else Status.NEW)
        return reviews

    def _settled_by_held(
        self, shapes: Collection[sh.Shape], job: Job
    ) -> Iterator[tuple[sh.Shape, Review]]:
        """Those that the ontology holds, and those that follow from what it holds."""
        if not self._held.shapes:
            return
        asked = []
        for shape in job.stoppable(shapes):
            if shape in self._held:
                yield shape, ASSERTED
            else:
                asked.append(entry_for(shape, None, self._scopes))
                asked[-1].kept = False
        given = sorted(self._held.singly(), key=canonical_form)
        entries = [entry_for(shape, None, self._scopes) for shape in given]
        index = ShapeIndex([*entries, *asked], self._scopes)
        for entry in job.stoppable(asked):
            if grounds := index.implying(entry):
                because = tuple(one.shape for one in grounds)
                implied = self._wording.implied(Hidden.ENTAILED, because)
                yield entry.shape, implied.review(Status.ENTAILED)

    def _choose(self, entries: list[Entry], job: Job) -> Iterator[tuple[Entry, Objection]]:
        index, similar = ShapeIndex(entries, self._scopes), ShapeIndex(entries, self._similar)
        doubted = self._weakest_first([entry for entry in entries if entry.candidate], index)
        for entry in doubted:
            if rival := index.rival(entry):
                entry.kept = False
                told = f"No node could meet both it and {self._wording.quoted([rival.shape])}."
                yield entry, Objection(Hidden.CONFLICTS, told, (rival.shape,))
        dropped = []
        for entry in job.stoppable(doubted):
            if entry.kept and similar.implying(entry) is not None:
                entry.kept = False
                dropped.append(entry)
        # Only now is it known which shapes stay, and so which can be named as the reason.
        for entry in job.stoppable(dropped):
            if (grounds := index.implying(entry)) is not None:
                reason = (
                    Hidden.IMPLIED if any(one.candidate for one in grounds) else Hidden.ENTAILED
                )
                yield entry, self._wording.implied(reason, tuple([one.shape for one in grounds]))
            elif (grounds := similar.implying(entry)) is not None:
                because = tuple([one.shape for one in grounds])
                told = f"But for a few nodes, it repeats {self._wording.quoted(because)}."
                yield entry, Objection(Hidden.REPEATED, told, because)
            else:
                entry.kept = True

    def _weakest_first(self, entries: list[Entry], index: ShapeIndex) -> list[Entry]:
        """Conjunctions, then shapes on the narrowest or least known class, or expecting such."""
        standing, covering = self._standing, index.covering
        scopes = sorted(
            covering,
            key=lambda scope: (len(covering[scope]), sorted(standing(one.term) for one in scope)),
        )
        places = {scope: place for place, scope in enumerate(scopes)}

        def weakness(entry: Entry) -> tuple[Any, ...]:
            expected = [standing(term) for _, one in entry.atoms for term in classes_allowed(one)]
            violations = entry.candidate.counts.exceptions if entry.candidate else 0
            return len(entry.atoms), places[entry.scope], violations, expected

        return sorted(entries, key=weakness, reverse=True)
