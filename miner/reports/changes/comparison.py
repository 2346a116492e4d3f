"""A check of the ontology, with each statement's counts then and now."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from miner.evidence.health import Health, as_checked, health_of
from miner.model.candidates import Basis, Candidate, Statement, Tolerance
from miner.model.shapes import Shape
from miner.model.stray_terms import StrayTerm
from miner.model.terms import Term, is_blank
from miner.reports.run_file import Run
from miner.syntax.quantities import counted
from miner.syntax.statements import id_of

CHECK_METHOD = "check"


class Verdict(StrEnum):
    """What a check says of a statement, from the most to the least in need of attention."""

    BROKEN = "broken"
    WORSE = "worse"
    MENDED = "mended"
    NO_LONGER_TESTED = "no longer tested"
    NOT_COUNTED = "not counted"
    FAILS = "fails"
    HOLDS = "holds"
    UNTESTED = "untested"


MEANINGS = {
    Verdict.BROKEN: "It held, and now the data contradicts it or misses it too often.",
    Verdict.WORSE: "More nodes miss it, or other ones, but its verdict is the same.",
    Verdict.MENDED: "It had misses, and now it has none or a better verdict.",
    Verdict.NO_LONGER_TESTED: "Nothing in the data tests it now, or it has left your files.",
    Verdict.NOT_COUNTED: "Its count did not finish, or the shape could not be run.",
    Verdict.FAILS: "The data contradicts it or misses it too often. It is not known to have held.",
    Verdict.HOLDS: "The data confirms it, within the error rate.",
    Verdict.UNTESTED: "Nothing in the data tests it, or it is of a kind that cannot be counted.",
}
_CHANGES = (Verdict.BROKEN, Verdict.WORSE, Verdict.MENDED, Verdict.NO_LONGER_TESTED)
_RANKS = {verdict: rank for rank, verdict in enumerate(Verdict)}


@dataclass(frozen=True)
class Checked:
    """One statement of a check. `now` is None if it has left the user's files."""

    verdict: Verdict
    then: Candidate | None
    now: Candidate | None
    health: Health = Health.UNTESTED
    # The nodes that miss now and did not then. None if the earlier misses are not on record.
    newly_missing: tuple[Term, ...] | None = None

    @property
    def candidate(self) -> Candidate:
        latest = self.now or self.then
        assert latest
        return latest

    @property
    def nodes(self) -> tuple[Term, ...]:
        """The nodes to look at: those that newly miss if they are known, or else all that miss."""
        if self.newly_missing is not None and self.verdict in _CHANGES:
            return self.newly_missing
        return self.now.missed.nodes if self.now and self.now.missed else ()

    @property
    def nodes_caption(self) -> str:
        is_new = self.newly_missing is not None and self.verdict in _CHANGES
        return "Newly missing" if is_new else "Missing"

    @property
    def then_text(self) -> str:
        return counts_text(self.then) if self.then else ""

    @property
    def now_text(self) -> str:
        return counts_text(self.now) if self.now else "removed"


@dataclass(frozen=True)
class Comparison:
    """The statements of a check, the worst first, and the terms that are out of step."""

    run: Run
    statements: Sequence[Checked]
    earlier: Run | None

    @cached_property
    def reported(self) -> list[Checked]:
        """What needs a look. Against an earlier run that is only what has changed since."""
        return list(filter(self._is_reported, self.statements))

    @cached_property
    def terms(self) -> list[StrayTerm]:
        """The terms to report, without those that the earlier check already had."""
        known = {stray.key for stray in self.earlier.terms} if self.earlier else set()
        return [stray for stray in self.run.terms if stray.key not in known]

    def is_fault(self, checked: Checked) -> bool:
        """Tell whether the statement fails a build. Against an earlier run only a break does."""
        return checked.verdict == Verdict.BROKEN if self.earlier else checked.health.is_fault

    @property
    def faults(self) -> list[Checked]:
        return list(filter(self.is_fault, self.statements))

    @property
    def not_counted(self) -> list[Checked]:
        return [checked for checked in self.statements if checked.verdict == Verdict.NOT_COUNTED]

    @property
    def summary(self) -> str:
        """A line that says what was checked, and how it came out."""
        kinds = Counter(candidate.kind for candidate in self.run.candidates)
        size = f"{counted(kinds['axiom'], 'axiom')} and {counted(kinds['shape'], 'constraint')}"
        listed = self.reported if self.earlier else self.statements
        tally = Counter(checked.verdict for checked in listed)
        plurals = {Verdict.FAILS: "fail", Verdict.HOLDS: "hold"}
        outcomes = [
            f"{number:,} {plurals.get(verdict, verdict) if number > 1 else verdict}"
            for verdict, number in tally.items()
        ]
        if self.terms:
            outcomes.append(f"{counted(len(self.terms), 'term')} out of step")
        nothing = "nothing has changed" if self.earlier else "there is nothing to check"
        stopped = "" if self.run.complete else " The check is incomplete."
        return f"Checked {size}: {', '.join(outcomes) or nothing}.{stopped}"

    def _is_reported(self, checked: Checked) -> bool:
        if checked.verdict == Verdict.FAILS:
            return self.earlier is None or checked.then is None
        return checked.verdict in (*_CHANGES, Verdict.NOT_COUNTED)


def compare(
    run: Run, earlier: Run | None, tolerance: Tolerance, decided: Iterable[Candidate] = ()
) -> Comparison:
    """Set a check against an earlier run, and judge both with this tolerance.

    `decided` have the counts on which the user accepted them, for what the earlier run lacks.
    """
    recorded = list(earlier.candidates) if earlier else []
    # A shape that is read back from a file may differ as a value, and never in its id.
    before = {_key(then.statement): then for then in (*decided, *recorded) if _is_comparable(then)}
    present = {_key(now.statement): now for now in run.candidates}
    statements = [_checked(before.get(key), now, tolerance) for key, now in present.items()]
    if earlier and earlier.method == CHECK_METHOD and run.complete:
        statements += [
            Checked(Verdict.NO_LONGER_TESTED, then, None)
            for then in recorded
            if then.counts.reference and _key(then.statement) not in present
        ]
    statements.sort(key=lambda checked: (_RANKS[checked.verdict], checked.candidate.counts.share))
    return Comparison(run, statements, earlier)


def counts_text(candidate: Candidate) -> str:
    counts = candidate.counts
    if not counts.known:
        return "not counted"
    mark = "~" if counts.basis == Basis.SAMPLED else ""
    return f"{mark}{counts.confirmations:,} of {counts.reference:,}"


def _is_comparable(then: Candidate) -> bool:
    """Tell whether a count is one that a check would have made, as a search's of `only` is not."""
    if then.missed or not then.counts.misses:
        return then.counts.known
    return as_checked(then.statement) == then.statement


def _key(statement: Statement) -> object:
    return id_of(statement) if isinstance(statement, Shape) else statement


def _checked(then: Candidate | None, now: Candidate, tolerance: Tolerance) -> Checked:
    health = health_of(now, tolerance)
    newly_missing = _newly_missing(then, now) if then else None
    if now.counts.basis == Basis.UNFINISHED or (now.kind == "shape" and not now.counts.known):
        verdict = Verdict.NOT_COUNTED
    elif change := then and _change(then, now, health, bool(newly_missing), tolerance):
        verdict = change
    elif health == Health.UNTESTED:
        verdict = Verdict.UNTESTED
    else:
        verdict = Verdict.FAILS if health.is_fault else Verdict.HOLDS
    return Checked(verdict, then, now, health, newly_missing)


def _change(
    then: Candidate, now: Candidate, health: Health, has_new_misses: bool, tolerance: Tolerance
) -> Verdict | None:
    """Return how the statement has changed, if it has. One that had no trials held."""
    if health == Health.UNTESTED:
        return Verdict.NO_LONGER_TESTED if then.counts.reference else None
    before = max(health_of(then, tolerance), Health.HOLDS)
    if health > before:
        return Verdict.BROKEN
    if health < before or (then.counts.misses and not now.counts.misses):
        return Verdict.MENDED
    # A sample has fewer misses than the whole graph, changed or not.
    has_more = then.counts.basis == Basis.EXACT and now.counts.misses > then.counts.misses
    return Verdict.WORSE if has_more or has_new_misses else None


def _newly_missing(then: Candidate, now: Candidate) -> tuple[Term, ...] | None:
    """Return the nodes that miss now and did not then, or None if that cannot be told.

    A blank node has no lasting name, so it is known to be new only if nothing missed before.
    """
    nodes = now.missed.nodes if now.missed else ()
    if not then.counts.misses and then.counts.basis == Basis.EXACT:
        return nodes
    if not (then.missed and then.missed.is_complete):
        return None
    known = set(then.missed.nodes)
    return tuple(node for node in nodes if node not in known and not is_blank(node))
