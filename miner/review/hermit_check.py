"""The check before saving with HermiT, which traces each fault to the accepted axioms behind it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache

from miner.evidence.dataset import Dataset
from miner.jobs import Job, Subjob, TimeIsUp
from miner.model import axioms as ax
from miner.model.candidates import Candidate, Counts
from miner.model.terms import Term, Triple
from miner.ontology.held_shapes import without_shapes
from miner.ontology.ontology import Ontology
from miner.ontology.reasoning import hermit
from miner.ontology.reasoning.assertions import TooManyAssertions, assertions
from miner.ontology.reasoning.hermit import Consistency, Hermit, ReasonerError, find_java
from miner.review.before_saving import REMOTE_DATA, Problem, structural_problems
from miner.review.reasons import Wording
from miner.syntax.names import Names
from miner.syntax.quantities import first_few

MOST_ASSERTIONS = 150_000
_MOST_NAMED = 5

_Verdict = Callable[[frozenset[ax.Axiom]], Consistency]  # with some of the added axioms


def reasoner_available() -> bool:
    return find_java() is not None


def reasoner_problems(
    ontology: Ontology,
    axioms: Iterable[ax.Axiom],
    names: Names,
    job: Job,
    data: Dataset | None = None,
) -> list[Problem]:
    """Return what HermiT finds with the axioms that it does not find without them.

    Each problem names a set of the axioms from which none can be left out. The job is warned of
    individuals that are left unchecked.
    """
    return list(_HermitCheck(ontology, axioms, data, names, job).problems())


def reasoner_warnings(
    ontology: Ontology,
    axioms: Sequence[ax.Axiom],
    names: Names,
    job: Job,
    seconds: float,
    data: Dataset | None = None,
) -> Iterator[str]:
    """Yield what HermiT finds in that time, or why it has no answer."""
    check = _HermitCheck(ontology, axioms, data, names, Subjob(job, seconds))
    try:
        yield from (problem.message for problem in check.problems())
    except TimeIsUp:
        yield f"HermiT {check.unfinished} in {seconds:g} seconds; --reason waits for it."
    except ReasonerError as error:
        yield f"The axioms are not checked: {error}"


class _HermitCheck:
    """One check of added axioms: first with the ontology, and then with the data as well."""

    def __init__(
        self,
        ontology: Ontology,
        axioms: Iterable[ax.Axiom],
        data: Dataset | None,
        names: Names,
        job: Job,
    ) -> None:
        self._ontology, self._data, self._names, self._job = ontology, data, names, job
        self._wording = Wording(names)
        self._added = list(dict.fromkeys(axiom for axiom in axioms if axiom not in ontology.axioms))
        self.unfinished = "did not finish"  # what to say of HermiT if it has to stop now

    def problems(self) -> Iterator[Problem]:
        if not self._added:
            return
        triples = without_shapes(self._ontology.outline)
        verdict = self._cached(Hermit(triples, self._job).verdict)
        self._job.progress("Checking with HermiT")
        whole = verdict(frozenset(self._added))
        has_faults = False
        if not whole.consistent or whole.unsatisfiable:
            for problem in self._of_ontology(verdict, whole):
                has_faults = True
                yield problem
        if self._data and not has_faults:  # the data would show the same faults over again
            yield from self._of_data(self._data, triples)

    def _of_ontology(self, verdict: _Verdict, whole: Consistency) -> Iterator[Problem]:
        self._job.progress("Checking the ontology alone with HermiT")
        alone = verdict(frozenset())
        if not alone.consistent:
            yield Problem("The ontology is inconsistent already, so HermiT can check nothing.")
        elif not whole.consistent or whole.unsatisfiable - alone.unsatisfiable:
            self.unfinished = (
                "finds an inconsistency or an unsatisfiable class with these axioms, "
                "and did not trace every cause"
            )
            yield from self._traced(verdict, "ontology", self._suspects(None))

    def _of_data(self, data: Dataset, of_ontology: Sequence[Triple]) -> Iterator[Problem]:
        if not (facts := self._assertions(data)):
            return
        triples, seconds = [*of_ontology, *facts], hermit.SECONDS_FOR_INDIVIDUALS

        def is_consistent(axioms: Sequence[ax.Axiom]) -> Consistency:
            return Consistency(hermit.is_consistent(triples, axioms, self._job, seconds))

        verdict, is_inconsistent = self._cached(is_consistent), False
        self.unfinished = "checked the ontology, but did not finish with the data"
        self._job.progress("Checking the data with HermiT")
        try:
            if verdict(frozenset(self._added)).consistent:
                return
            is_inconsistent = True
            self.unfinished = "finds the data inconsistent, and did not trace every cause"
            if verdict(frozenset()).consistent:
                yield from self._traced(verdict, "data", self._suspects(data))
            else:
                self._job.warn(
                    "The data is inconsistent with the ontology already, "
                    "so HermiT cannot check the new axioms on it."
                )
        except TimeoutError:
            message = f"HermiT {self.unfinished} in {seconds:g} seconds."
            if is_inconsistent:
                yield Problem(message)
            else:
                self._job.warn(message)
        except ReasonerError as error:
            self._job.warn(f"Only the built-in check covers the data. {error}")

    def _assertions(self, data: Dataset) -> list[Triple]:
        """Return the data's facts for HermiT, or none and a warning if it cannot be given them."""
        if not (whole := data.whole):
            self._job.warn(REMOTE_DATA)
            return []
        try:
            return assertions(whole.typed, self._ontology, self._added, MOST_ASSERTIONS)
        except TooManyAssertions as error:
            self._job.warn(
                f"The data's {error.count:,} facts are too many for HermiT, "
                "so only the built-in check covers them."
            )
            return []

    def _cached(self, ask: Callable[[Sequence[ax.Axiom]], Consistency]) -> _Verdict:
        return cache(lambda chosen: ask([axiom for axiom in self._added if axiom in chosen]))

    def _suspects(self, data: Dataset | None) -> list[list[ax.Axiom]]:
        """Return the groups of axioms that the built-in check blames, which HermiT tries first."""
        candidates = [Candidate(axiom, Counts()) for axiom in self._added]
        problems = structural_problems(self._ontology, candidates, self._names, data, self._job)
        return [
            [axiom for axiom in self._added if axiom in problem.statements]
            for problem in problems
            if problem.is_fault
        ]

    def _traced(
        self, verdict: _Verdict, victim: str, suspects: list[list[ax.Axiom]]
    ) -> Iterator[Problem]:
        """Yield each inconsistency of the victim and each empty class, with its causes."""
        self._job.progress("Finding the axioms responsible with HermiT")
        quoted, remaining = self._wording.quoted, list(self._added)
        # An inconsistency hides all other faults, so each cause is set aside once it is named.
        while not verdict(frozenset(remaining)).consistent:
            behind = _culprits(remaining, None, suspects, verdict)
            yield Problem(
                f"HermiT finds the {victim} inconsistent with {quoted(behind)}.", tuple(behind)
            )
            remaining.remove(behind[-1])
        unexplained = (
            verdict(frozenset(remaining)).unsatisfiable - verdict(frozenset()).unsatisfiable
        )
        while unexplained:
            behind = _culprits(remaining, min(unexplained), suspects, verdict)
            emptied = verdict(frozenset(behind)).unsatisfiable & unexplained
            unexplained -= emptied
            listed = first_few(sorted(self._wording.name(term) for term in emptied), _MOST_NAMED)
            yield Problem(
                f"HermiT finds {listed} unsatisfiable with {quoted(behind)}.", tuple(behind)
            )


def _culprits(
    axioms: list[ax.Axiom], emptied: Term | None, suspects: list[list[ax.Axiom]], verdict: _Verdict
) -> list[ax.Axiom]:
    """Return a least part of the axioms that is inconsistent, or that empties the class.

    A group of suspects that proves guilty is taken off their list.
    """

    def fails(chosen: Iterable[ax.Axiom]) -> bool:
        answer = verdict(frozenset(chosen))
        return not answer.consistent or emptied in answer.unsatisfiable

    guilty = (group for group in suspects if set(group) <= set(axioms) and fails(group))
    group = next(guilty, axioms)
    if group in suspects:
        suspects.remove(group)
    least = _least(list(group), [], fails)
    return least if fails(least) else list(group)  # HermiT may have run out of time since


def _least(
    axioms: list[ax.Axiom], given: list[ax.Axiom], fails: Callable[[Iterable[ax.Axiom]], bool]
) -> list[ax.Axiom]:
    """Return a least part of the axioms that fails beside the given ones (QuickXplain)."""
    if fails(given):
        return []
    if len(axioms) < 2:
        return axioms
    first, second = axioms[: len(axioms) // 2], axioms[len(axioms) // 2 :]
    second = _least(second, given + first, fails)
    return _least(first, given + second, fails) + second
