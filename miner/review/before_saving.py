"""What the accepted axioms would do to the ontology, found before they are written to it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from miner.jobs import Job, Subjob, TimeIsUp
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate, Statement
from miner.model.shapes import Shape
from miner.model.terms import Term
from miner.ontology.held_shapes import without_shapes
from miner.ontology.ontology import Ontology
from miner.ontology.reasoning.hermit import Consistency, Hermit, ReasonerError, find_java
from miner.ontology.reasoning.reasoner import Reasoner
from miner.review.axioms.consequences import consequence
from miner.review.axioms.owl_dl import Profile
from miner.review.reasons import Wording
from miner.review.taxonomy import reversal
from miner.syntax.names import Names
from miner.syntax.quantities import first_few

_MOST_NAMED = 5


@dataclass(frozen=True, slots=True)
class Problem:
    message: str
    statements: tuple[Statement, ...] = ()  # the accepted axioms behind it
    offer_shape: bool = False  # the one axiom would be safe as a shape


def structural_problems(
    ontology: Ontology, accepted: Iterable[Candidate], names: Names
) -> list[Problem]:
    """Conflicts, cycles, departures from OWL 2 DL and known exceptions. Needs no Java."""
    axioms = {
        one.statement: one
        for one in accepted
        if not isinstance(one.statement, Shape) and one.statement not in ontology.axioms
    }
    if not axioms:
        return []
    wording, reasoner = Wording(names), Reasoner(ontology)
    profile = Profile(ontology, None, wording)
    problems, warnings = [], []
    for axiom, candidate in axioms.items():
        faults: list[tuple[str, tuple[Statement, ...]]] = []
        is_news = reasoner.why(axiom, thorough=False) is None
        if is_news and (cycle := reversal(axiom, reasoner, wording)):
            faults.append((f"It closes a cycle. {cycle.explanation}", cycle.because))
        outside = profile.fault(axiom) or profile.global_fault(axiom, reasoner)
        if conflict := reasoner.add_unless_conflicting(axiom):
            objection = wording.conflicting(axiom, conflict)
            faults.append((objection.explanation, objection.because))
        start, has_shape = wording.quoted([axiom]), candidate.shape is not None
        for message, because in faults:
            behind = (axiom, *(one for one in because if one in axioms))
            problems.append(Problem(f"{start}: {message}", behind))
        if outside := outside or candidate.review.outside_dl:
            message = f"{start} takes the ontology out of OWL 2 DL. {outside}"
            warnings.append(Problem(message, (axiom,), has_shape))
        if effect := consequence(candidate, wording):
            warnings.append(Problem(f"{start} {effect}", (axiom,), has_shape))
    return problems + warnings


def reasoner_available() -> bool:
    return find_java() is not None


def reasoner_warnings(
    ontology: Ontology, axioms: Sequence[ax.Axiom], names: Names, job: Job, seconds: float
) -> Iterator[str]:
    """What HermiT finds in that time, or why it has no answer."""
    has_fault = False
    try:
        for problem in _findings(ontology, axioms, names, Subjob(job, seconds)):
            has_fault = True
            yield from [problem.message] if problem else ()
    except TimeIsUp:
        if has_fault:
            yield (
                "HermiT finds an inconsistency or an unsatisfiable class with these axioms, "
                f"and did not trace every cause in {seconds:g} seconds; --reason waits for it."
            )
        else:
            yield f"HermiT did not finish in {seconds:g} seconds; --reason waits for it."
    except ReasonerError as error:
        yield f"The axioms are not checked: {error}"


def reasoner_problems(
    ontology: Ontology, axioms: Iterable[ax.Axiom], names: Names, job: Job
) -> list[Problem]:
    """What HermiT finds that it does not find in the ontology alone.

    Each problem names a set of the axioms from which none can be left out.
    """
    return list(filter(None, _findings(ontology, axioms, names, job)))


def _findings(
    ontology: Ontology, axioms: Iterable[ax.Axiom], names: Names, job: Job
) -> Iterator[Problem | None]:
    """None comes as soon as it is known that there is a problem, whose cause takes longer."""
    added = tuple(dict.fromkeys(one for one in axioms if one not in ontology.axioms))
    if not added:
        return

    hermit = Hermit(without_shapes(ontology.outline), job)

    @cache
    def verdict(chosen: frozenset[ax.Axiom]) -> Consistency:
        return hermit.verdict([one for one in added if one in chosen])

    job.progress("Checking with HermiT")
    whole = verdict(frozenset(added))
    if whole.consistent and not whole.unsatisfiable:
        return
    job.progress("Checking the ontology alone with HermiT")
    if not verdict(frozenset()).consistent:
        yield Problem("The ontology is inconsistent already, so HermiT can check nothing.")
        return
    if not whole.consistent or whole.unsatisfiable - verdict(frozenset()).unsatisfiable:
        yield None
    job.progress("Finding the axioms responsible with HermiT")
    yield from _explained(added, _suspects(ontology, added), verdict, Wording(names))


def _explained(
    added: Sequence[ax.Axiom],
    suspects: list[list[ax.Axiom]],
    verdict: Callable[[frozenset[ax.Axiom]], Consistency],
    wording: Wording,
) -> Iterator[Problem]:
    def culprits(among: Sequence[ax.Axiom], name: Term | None) -> list[ax.Axiom]:
        def fails(chosen: Iterable[ax.Axiom]) -> bool:
            found = verdict(frozenset(chosen))
            return not found.consistent or name in found.unsatisfiable

        likely = (group for group in suspects if set(group) <= set(among) and fails(group))
        group = next(likely, among)
        if group in suspects:
            suspects.remove(list(group))
        least = _least(list(group), [], fails)
        return least if fails(least) else list(group)  # HermiT may have run out of time since

    # An inconsistent ontology hides its other faults, so each cause is set aside once it is named.
    remaining = list(added)
    while not verdict(frozenset(remaining)).consistent:
        behind = culprits(remaining, None)
        told = f"HermiT finds the ontology inconsistent with {wording.quoted(behind)}."
        yield Problem(told, tuple(behind))
        remaining.remove(behind[-1])
    unexplained = verdict(frozenset(remaining)).unsatisfiable - verdict(frozenset()).unsatisfiable
    while unexplained:
        behind = culprits(remaining, min(unexplained))
        emptied = verdict(frozenset(behind)).unsatisfiable & unexplained
        unexplained -= emptied
        labels = sorted(wording.name(ex.Class(name)) for name in emptied)
        listed = first_few(labels, _MOST_NAMED)
        told = f"HermiT finds {listed} unsatisfiable with {wording.quoted(behind)}."
        yield Problem(told, tuple(behind))


def _suspects(ontology: Ontology, added: Sequence[ax.Axiom]) -> list[list[ax.Axiom]]:
    """The structural reasoner's own findings, which spare HermiT most of the search."""
    reasoner = Reasoner(ontology)
    conflicts = filter(None, map(reasoner.add_unless_conflicting, added))
    return [[one for one in added if one in conflict.because] for conflict in conflicts]


def _least(
    axioms: list[ax.Axiom], given: list[ax.Axiom], fails: Callable[[Iterable[ax.Axiom]], bool]
) -> list[ax.Axiom]:
    """A least part of the axioms that still fails beside the given ones (Junker's QuickXplain)."""
    if fails(given):
        return []
    if len(axioms) < 2:
        return axioms
    first, second = axioms[: len(axioms) // 2], axioms[len(axioms) // 2 :]
    second = _least(second, given + first, fails)
    return _least(first, given + second, fails) + second
