"""Each candidate of a run before the rules, and what the rules would have said instead."""

from collections import deque
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from miner.evidence.dataset import Dataset
from miner.evidence.scoring import judge
from miner.evidence.sufficiency import holds
from miner.jobs import Job
from miner.model import expressions as ex
from miner.model.candidates import Candidate, Counts, Statement, Status, Tolerance
from miner.model.claims import Claims, has_compound_subject, is_domain
from miner.model.hierarchy import steps_of
from miner.model.shapes import Shape
from miner.review.findings import Verdict
from miner.review.reasons import STRICTER, Hidden, Objection
from miner.review.rules.case import Context
from miner.review.rules.table import Kinds, first_objection

_REJECTED = Objection(Hidden.REJECTED, "You rejected it.")
_COUNTED_AS_AXIOM = "Counted as its axiom, with one trial for each node."


class Screening:
    """Puts candidates before the rules, one at a time.

    Where a rule knows a better statement of one of the `restating` kinds, that is counted, joins
    the candidates and is screened in turn. A candidate with one of the `verdicts` is not put before
    the rules again, and what `add` screens is given one.
    """

    def __init__(
        self,
        found: Mapping[Statement, Candidate],
        restating: Kinds,
        reader: Claims,
        context: Context,
        data: Dataset | None,
        tolerance: Tolerance,
        verdicts: dict[Statement, Verdict],
        job: Job,
    ) -> None:
        self._restating, self._context, self._tolerance = restating, context, tolerance
        self._data, self._reader, self._verdicts = data, reader, verdicts
        self._given_count = len(found)
        self.candidates = dict(found)
        self.claims = {statement: reader.of(statement) for statement in job.stoppable(found)}
        self._objections: dict[Statement, Objection] = {}
        self._properties_with_class_shapes = {
            claim.property
            for claims in self.claims.values()
            for claim in claims
            if claim.constraint and claim.subject
        }
        self._work_through(deque(found.values()), job)
        everything = self.candidates.items()
        self.axioms = {key: axiom for key, axiom in everything if not isinstance(key, Shape)}
        self.shapes = {key: shape for key, shape in everything if isinstance(key, Shape)}

    def add(self, candidate: Candidate) -> list[Candidate]:
        """Screen one more candidate of a search under way.

        Return it, or what says it better, if that is new and no rule doubts it.
        """
        if candidate.statement in self.candidates:
            return []
        self._note(candidate)
        finds = []
        for screened in filter(self._is_new, self._work_through(deque([candidate]), Job())):
            objection = self._objections.get(screened.statement)
            self._verdicts[screened.statement] = Verdict(screened, self._tolerance, objection)
            if not objection:
                finds.append(screened)
        return finds

    def is_of(self, found: Mapping[Statement, Candidate]) -> bool:
        """Tell whether these are its candidates, as they were given or with what it added."""
        if len(found) not in (self._given_count, len(self.candidates)):
            return False
        for statement, candidate in found.items():
            known = self.candidates.get(statement)
            if known is None or known.counts != candidate.counts:
                return False
        return True

    def added(self, found: Mapping[Statement, Candidate]) -> dict[Statement, Candidate]:
        """Return the candidates that it has besides these."""
        if len(found) == len(self.candidates):
            return {}
        return {key: added for key, added in self.candidates.items() if key not in found}

    def objections(
        self, accepted: Collection[Statement], rejected: Collection[Statement]
    ) -> Mapping[Statement, Objection]:
        """Return what is against each candidate, given the user's decisions.

        A doubt falls with the rejection of what it rests on. And what she has accepted here and
        saved is no word on the rest of its row, so it makes nothing stricter than her schema.
        """
        if not (accepted or rejected):
            return self._objections
        objections = self._objections.copy()
        for statement, objection in self._objections.items():
            lifted = rejected
            if objection.rule == STRICTER and all(base in accepted for base in objection.because):
                lifted = {*rejected, *objection.because}
            if any(base in lifted for base in objection.because):
                del objections[statement]
                candidate, claims = self.candidates[statement], self.claims[statement]
                if remaining := first_objection(candidate, claims, self._context, lifted):
                    objections[statement] = remaining
        return objections | dict.fromkeys(rejected, _REJECTED)

    def _work_through(self, waiting: deque[Candidate], job: Job) -> list[Candidate]:
        """Screen the waiting candidates and all that they lead to, and return them all."""
        screened = []
        while waiting:
            job.progress("Reviewing", len(self.candidates) - len(waiting), len(self.candidates))
            candidate = waiting.popleft()
            screened.append(candidate)
            for better in list(self._screen(candidate)):
                self._note(better)
                waiting.append(better)
        return screened

    def _note(self, candidate: Candidate) -> None:
        self.candidates[candidate.statement] = candidate
        self.claims[candidate.statement] = self._reader.of(candidate.statement)

    def _is_new(self, candidate: Candidate) -> bool:
        statement, statuses = candidate.statement, self._context.statuses
        return isinstance(statement, Shape) or statuses.glance(statement).status == Status.NEW

    def _screen(self, candidate: Candidate) -> Iterator[Candidate]:
        """Note what is against the candidate, and yield what is to be considered instead."""
        if not self._is_new(candidate):
            return
        if not (objection := self._first_objection(candidate)):
            return
        self._objections[candidate.statement] = objection
        for better in dict.fromkeys(objection.instead):
            is_wanted = better not in self.candidates and self._may_add(better, candidate)
            if is_wanted and (counted := self._counted(better, candidate)):
                yield counted

    def _first_objection(self, candidate: Candidate) -> Objection | None:
        verdict = self._verdicts.get(candidate.statement)
        if verdict and verdict.holds_for(candidate, self._tolerance):
            return verdict.objection
        return first_objection(candidate, self.claims[candidate.statement], self._context)

    def _may_add(self, better: Statement, original: Candidate) -> bool:
        if not isinstance(better, Shape):
            return Kinds.AXIOMS in self._restating
        if Kinds.SHAPES not in self._restating:
            return False
        return original.kind == "shape" or not self._is_said_of_classes(original)

    def _is_said_of_classes(self, axiom: Candidate) -> bool:
        """Tell whether the search has itself put shapes for the axiom's property on the classes."""
        claim = self.claims[axiom.statement][0]
        if not claim.property or not claim.test or is_domain(claim) or has_compound_subject(claim):
            return False
        followed = self._data.translator.followed if self._data else {}
        steps = steps_of(claim.property.iri, claim.property.inverse, followed)
        return any(ex.ObjectProperty(*step) in self._properties_with_class_shapes for step in steps)

    def _counted(self, statement: Statement, original: Candidate) -> Candidate | None:
        """Return the statement as a scored candidate, if it can be counted and holds."""
        is_shape = isinstance(statement, Shape)
        # The nodes that fail its condition would all confirm the shape of a conditional.
        is_guarded = is_shape and has_compound_subject(self.claims[original.statement][0])
        counts = None if is_guarded else self._context.facts.count(statement)
        notes: tuple[str, ...] = ()
        if counts is None and is_shape and original.kind == "axiom":
            known = original.counts
            counts = Counts(known.reference, known.confirmations, known.misses, known.basis)
            notes = (_COUNTED_AS_AXIOM,)
        if not self._data or not counts:
            return None
        if not holds(counts.confirmations, counts.reference, self._tolerance.error_rate):
            return None
        (candidate,) = judge([statement], [counts], self._data, self._tolerance)
        return replace(candidate, notes=notes, generation=original.generation)
