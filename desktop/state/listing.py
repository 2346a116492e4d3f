"""Which rows or candidates the table lists, in what order, and how many it hides and why."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from desktop.state.lines import TableLine, key_of
from desktop.state.queue import Queue, QueueRow
from miner.jobs import Job
from miner.model.candidates import Candidate
from miner.model.terms import Term
from miner.review.reasons import Hidden
from miner.review.rows.rows import is_question
from miner.review.rows.titles import RowTitles
from miner.syntax.display import display_tokens, kind_name
from miner.syntax.tokens import SPACE, plain_text
from miner.workflows.projects.decisions import Choice, Decisions
from miner.workflows.running.verification import can_verify
from miner.workflows.workspace import Workspace

ANY_AXIOM = "any axiom"
_Description = tuple[str, frozenset[Term | None]]  # the text to search, and the terms in it


class Show(StrEnum):
    RECOMMENDED = "Recommended"
    ALL = "All"
    CONTRADICTED = "Contradicted"
    ACCEPTED = "Accepted"
    REJECTED = "Rejected"


@dataclass(frozen=True)
class Filter:
    """The default lets everything through."""

    show: Show = Show.ALL
    reason: str = ""  # only those that are not recommended for this reason
    text: str = ""
    kind: str = ""
    status: str = ""
    classes: frozenset[Term] = frozenset()
    min_share: float = 0.0
    min_reference: int = 0
    min_ari: float = -1.0


@dataclass(frozen=True)
class Order:
    key: Callable[[Candidate], Any] | None  # None: by the candidate's text
    descending: bool = False


@dataclass(frozen=True)
class Listing:
    lines: list[TableLine] = field(default_factory=list)
    totals: Counter[Show] = field(default_factory=Counter)
    hidden: Counter[str] = field(default_factory=Counter)  # the unrecommended, by reason
    kinds: Counter[str] = field(default_factory=Counter)
    filtered_out: int = 0  # by anything other than `show`
    largest: int = 0  # of the reference counts
    is_inexact: bool = False  # some row is sampled or unfinished, and can be verified
    view: tuple[Filter, Order | None] | None = None  # what was asked for
    queue: Queue | None = None  # once the run is reviewed, whichever view is listed
    keys: list[object] = field(default_factory=list)  # of the lines


class Lister:
    """Lists one run. It remembers each statement's text, which is slow to make."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._titles = RowTitles(workspace.names)
        self._described: dict[object, _Description] = {}

    def listing(
        self,
        candidates: Sequence[Candidate],
        queue: Queue | None,
        decisions: Decisions,
        wanted: Filter,
        order: Order | None,
        job: Job,
    ) -> Listing:
        rows = queue.rows if queue else ()
        totals = Counter({Show.RECOMMENDED: len(rows)})
        hidden: Counter[str] = Counter()
        kinds: Counter[str] = Counter()
        in_view: list[Candidate | QueueRow] = [*rows] if wanted.show == Show.RECOMMENDED else []
        for candidate, choice, in_run in _with_choices(candidates, decisions):
            job.check()
            views = []
            if choice:
                views.append(Show.REJECTED if choice == Choice.REJECTED else Show.ACCEPTED)
            reason = _reason_to_hide(candidate, choice) if in_run else ""
            if in_run:
                kinds[kind_name(candidate.statement)] += 1
                views.append(Show.ALL)
                if candidate.contradicted:
                    views.append(Show.CONTRADICTED)
                if reason:
                    hidden[reason] += 1
            for view in views:
                totals[view] += 1
            if wanted.show in views and wanted.reason in ("", reason):
                in_view.append(candidate)
        kept = [one for one in job.stoppable(in_view) if self._passes(one, wanted)]
        if order:
            kept = self._sorted(kept, order, job)
        lines: list[TableLine] = [*kept] if order else list(_with_headings(kept))
        return Listing(
            lines,
            totals,
            hidden,
            kinds,
            len(in_view) - len(kept),
            max(
                (form.counts.reference for one in job.stoppable(kept) for form in _forms(one)),
                default=0,
            ),
            can_verify(
                (form for one in job.stoppable(kept) for form in _forms(one)), self._workspace
            ),
            (wanted, order),
            queue,
            list(map(key_of, job.stoppable(lines))),
        )

    def _passes(self, line: Candidate | QueueRow, wanted: Filter) -> bool:
        """A row passes by the counts that it shows, and otherwise by any of its forms."""
        if line.counts.share < wanted.min_share or line.counts.reference < wanted.min_reference:
            return False
        if not any(_is_of_kind(one, wanted) for one in _forms(line)):
            return False
        if not wanted.text and not wanted.classes:
            return True
        text, terms = self._describe(line)
        has_words = all(word in text for word in wanted.text.casefold().split())
        return has_words and not (wanted.classes and wanted.classes.isdisjoint(terms))

    def _sorted(
        self, lines: list[Candidate | QueueRow], order: Order, job: Job
    ) -> list[Candidate | QueueRow]:
        keys = [
            order.key(one.weakest if isinstance(one, QueueRow) else one)
            if order.key
            else self._describe(one)[0]
            for one in job.stoppable(lines)
        ]
        places = sorted(range(len(lines)), key=keys.__getitem__, reverse=order.descending)
        return [lines[place] for place in places]

    def _describe(self, line: Candidate | QueueRow) -> _Description:
        is_row = isinstance(line, QueueRow)
        shown = line.fact.proposed if isinstance(line, QueueRow) else (line,)
        key = tuple(one.statement for one in shown) if is_row else shown[0].statement
        if (described := self._described.get(key)) is None:
            tokens = self._titles.tokens(line.fact) if isinstance(line, QueueRow) else []
            for one in shown:
                tokens += [*display_tokens(one.statement, self._workspace.names), SPACE]
            described = plain_text(tokens).casefold(), frozenset(token.term for token in tokens)
            self._described[key] = described
        return described


def _forms(line: Candidate | QueueRow) -> Sequence[Candidate]:
    return line.proposed if isinstance(line, QueueRow) else (line,)


def _is_of_kind(candidate: Candidate, wanted: Filter) -> bool:
    kind = wanted.kind
    return not (
        (candidate.ari is not None and candidate.ari < wanted.min_ari)
        or wanted.status not in ("", candidate.review.status)
        or (kind == ANY_AXIOM and candidate.kind != "axiom")
        or (kind not in ("", ANY_AXIOM) and kind != kind_name(candidate.statement))
    )


def _with_headings(lines: Sequence[Candidate | QueueRow]) -> Iterator[TableLine]:
    section = None
    for line in lines:
        if isinstance(line, QueueRow) and line.section != section:
            yield (section := line.section)
        yield line


def _with_choices(
    candidates: Sequence[Candidate], decisions: Decisions
) -> Iterator[tuple[Candidate, Choice | None, bool]]:
    """The run's candidates, then those decided on in other runs; and whether each is the run's."""
    met = set()
    for candidate in candidates:
        if choice := decisions.choice(candidate.statement):
            met.add(candidate.statement)
        yield candidate, choice, True
    for decision in decisions:
        if decision.candidate.statement not in met:
            yield decision.candidate, decision.choice, False


def _reason_to_hide(candidate: Candidate, choice: Choice | None) -> str:
    if choice == Choice.REJECTED:
        return Hidden.REJECTED
    if candidate.review.recommended or is_question(candidate):
        return ""
    return candidate.review.reason or "not reviewed"
