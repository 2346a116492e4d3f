"""Each candidate of a run before the rules, and what the rules would have said instead."""

from collections import deque
from collections.abc import Collection, Mapping
from dataclasses import replace

from miner.evidence.dataset import Dataset
from miner.evidence.scoring import judge
from miner.evidence.sufficiency import holds
from miner.jobs import Job
from miner.model import expressions as ex
from miner.model.candidates import Candidate, Counts, Statement, Status, Tolerance
from miner.model.claims import Claims, conditions_of, is_domain
from miner.model.hierarchy import steps_of
from miner.model.shapes import Shape
from miner.review.reasons import Hidden, Objection
from miner.review.rules.case import Context
from miner.review.rules.table import Kinds, first_objection

_REJECTED = Objection(Hidden.REJECTED, "You rejected it.")
_COUNTED_AS_AXIOM = "Counted as its axiom, with one trial for each node."


class Screening:
    def __init__(
        self,
        found: Mapping[Statement, Candidate],
        restating: Kinds,
        reader: Claims,
        context: Context,
        data: Dataset | None,
        tolerance: Tolerance,
        job: Job,
    ) -> None:
        self._restating, self._context, self._tolerance = restating, context, tolerance
        self._data, self._reader = data, reader
        self._given = len(found)
        self.candidates = dict(found)
        self.claims = {statement: reader.of(statement) for statement in job.stoppable(found)}
        self._objections: dict[Statement, Objection] = {}
        self._on_classes = {
            claim.property
            for claims in self.claims.values()
            for claim in claims
            if claim.constraint and claim.subject
        }
        self._work_through(deque(found.values()), job)
        self.axioms = {s: one for s, one in self.candidates.items() if not isinstance(s, Shape)}
        self.shapes = {s: one for s, one in self.candidates.items() if isinstance(s, Shape)}

    def add(self, candidate: Candidate) -> list[Candidate]:
        """For a search under way: itself or what says it better, if new and beyond doubt."""
        if candidate.statement in self.candidates:
            return []
        self._note(candidate)
        screened = self._work_through(deque([candidate]), Job())
        return [
            one for one in screened if one.statement not in self._objections and self._is_new(one)
        ]

    def is_of(self, found: Mapping[Statement, Candidate], restating: Kinds) -> bool:
        """Whether these are its candidates, as they were given or with what it added."""
        if restating != self._restating or len(found) not in (self._given, len(self.candidates)):
            return False
        known = self.candidates.get
        return all((same := known(key)) and same.counts == one.counts for key, one in found.items())

    def added(self, found: Mapping[Statement, Candidate]) -> dict[Statement, Candidate]:
        if len(found) == len(self.candidates):
            return {}
        return {key: one for key, one in self.candidates.items() if key not in found}

    def objections(self, rejected: Collection[Statement]) -> Mapping[Statement, Objection]:
        if not rejected:
            return self._objections
        objections = self._objections.copy()
        for statement, objection in self._objections.items():
            if any(one in rejected for one in objection.because):
                del objections[statement]
                candidate, claims = self.candidates[statement], self.claims[statement]
                if next_one := first_objection(candidate, claims, self._context, rejected):
                    objections[statement] = next_one
        return objections | dict.fromkeys(rejected, _REJECTED)

    def _work_through(self, waiting: deque[Candidate], job: Job) -> list[Candidate]:
        screened = []
        while waiting:
            job.progress("Reviewing", len(self.candidates) - len(waiting), len(self.candidates))
            screened.append(waiting.popleft())
            for added in self._screen(screened[-1]):
                self._note(added)
                waiting.append(added)
        return screened

    def _note(self, candidate: Candidate) -> None:
        self.candidates[candidate.statement] = candidate
        self.claims[candidate.statement] = self._reader.of(candidate.statement)

    def _is_new(self, candidate: Candidate) -> bool:
        statement, statuses = candidate.statement, self._context.statuses
        return isinstance(statement, Shape) or statuses.glance(statement).status == Status.NEW

    def _screen(self, candidate: Candidate) -> list[Candidate]:
        """Notes what is against the candidate, and returns what is to be considered instead."""
        statement, context = candidate.statement, self._context
        is_axiom = not isinstance(statement, Shape)
        if not self._is_new(candidate):
            return []
        if not (objection := first_objection(candidate, self.claims[statement], context)):
            return []
        self._objections[statement] = objection
        wanted = (one for one in dict.fromkeys(objection.instead) if one not in self.candidates)
        restated = (
            self._counted(one, candidate)
            for one in wanted
            if (Kinds.SHAPES if isinstance(one, Shape) else Kinds.AXIOMS) in self._restating
            if not (is_axiom and isinstance(one, Shape) and self._is_said_of_classes(candidate))
        )
        return list(filter(None, restated))

    def _is_said_of_classes(self, candidate: Candidate) -> bool:
        """Whether the search has itself put shapes for the axiom's property on the classes."""
        claim = self.claims[candidate.statement][0]
        if not claim.property or not claim.test or is_domain(claim) or conditions_of(claim):
            return False
        followed = self._data.translator.followed if self._data else {}
        steps = steps_of(claim.property.iri, claim.property.inverse, followed)
        return any(ex.ObjectProperty(*step) in self._on_classes for step in steps)

    def _counted(self, statement: Statement, original: Candidate) -> Candidate | None:
        # The nodes that fail its condition would all confirm the shape of a conditional.
        is_guarded = isinstance(statement, Shape) and conditions_of(
            self.claims[original.statement][0]
        )
        counts = None if is_guarded else self._context.facts.count(statement)
        notes = tuple[str, ...]()
        if counts is None and isinstance(statement, Shape) and original.kind == "axiom":
            known = original.counts
            counts = Counts(known.reference, known.confirmations, known.misses, known.basis)
            notes = (_COUNTED_AS_AXIOM,)
        if (
            not self._data
            or not counts
            or not holds(counts.confirmations, counts.reference, self._tolerance.error_rate)
        ):
            return None
        (candidate,) = judge([statement], [counts], self._data, self._tolerance)
        return replace(candidate, notes=notes)
