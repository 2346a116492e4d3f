"""Which candidates the table lists, in what order, and how many it hides and why."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from miner.jobs import Job
from miner.model.candidates import Candidate, Statement
from miner.model.terms import Term
from miner.review.reasons import Hidden
from miner.syntax.display import display_tokens, kind_name
from miner.syntax.tokens import plain_text
from miner.workflows.decisions import Choice, Decisions
from miner.workflows.verification import can_verify
from miner.workflows.workspace import Workspace

ANY_AXIOM = "any axiom"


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
    hidden_as: str = ""  # only those that are not recommended for this reason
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
    rows: list[Candidate] = field(default_factory=list)
    totals: Counter[Show] = field(default_factory=Counter)
    hidden: Counter[str] = field(default_factory=Counter)  # the unrecommended, by reason
    kinds: Counter[str] = field(default_factory=Counter)
    filtered_out: int = 0  # by anything other than `show`
    largest: int = 0  # of the reference counts
    is_inexact: bool = False  # some row is sampled or unfinished, and can be verified
    view: tuple[Filter, Order | None] | None = None  # what was asked for


class Lister:
    """Lists one run. It remembers each statement's text, which is slow to make."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._described: dict[Statement, tuple[str, frozenset[Term | None]]] = {}

    def listing(
        self,
        candidates: Sequence[Candidate],
        decisions: Decisions,
        pinned: Collection[Statement],
        wanted: Filter,
        order: Order | None,
        job: Job,
    ) -> Listing:
        """`pinned` rows were decided on just now, and stay among the recommended."""
        totals: Counter[Show] = Counter()
        hidden: Counter[str] = Counter()
        kinds: Counter[str] = Counter()
        rows, filtered_out = [], 0
        for candidate, choice, in_run in _with_choices(candidates, decisions):
            job.check()
            views = []
            if choice:
                views.append(Show.REJECTED if choice == Choice.REJECTED else Show.ACCEPTED)
            reason = _reason_to_hide(candidate, choice) if in_run else ""
            was_decided = choice or reason == Hidden.REJECTED  # the review may be a step behind
            if reason and was_decided and candidate.statement in pinned:
                reason = ""
            if in_run:
                kinds[kind_name(candidate.statement)] += 1
                views.append(Show.ALL)
                if candidate.contradicted:
                    views.append(Show.CONTRADICTED)
                if reason:
                    hidden[reason] += 1
                else:
                    views.append(Show.RECOMMENDED)
            for view in views:
                totals[view] += 1
            if wanted.show in views and wanted.hidden_as in ("", reason):
                if self._passes(candidate, wanted):
                    rows.append(candidate)
                else:
                    filtered_out += 1
        if order:
            rows = self._sorted(rows, order, job)
        largest = max((one.counts.reference for one in rows), default=0)
        is_inexact = can_verify(rows, self._workspace)
        return Listing(
            rows, totals, hidden, kinds, filtered_out, largest, is_inexact, (wanted, order)
        )

    def _passes(self, candidate: Candidate, wanted: Filter) -> bool:
        counts = candidate.counts
        kind = wanted.kind
        if (
            counts.share < wanted.min_share
            or counts.reference < wanted.min_reference
            or (candidate.ari is not None and candidate.ari < wanted.min_ari)
            or wanted.status not in ("", candidate.review.status)
            or (kind == ANY_AXIOM and candidate.kind != "axiom")
            or (kind not in ("", ANY_AXIOM) and kind != kind_name(candidate.statement))
        ):
            return False
        if not wanted.text and not wanted.classes:
            return True
        text, terms = self._describe(candidate.statement)
        has_words = all(word in text for word in wanted.text.casefold().split())
        return has_words and not (wanted.classes and wanted.classes.isdisjoint(terms))

    def _sorted(self, rows: list[Candidate], order: Order, job: Job) -> list[Candidate]:
        keys = []
        for candidate in rows:
            job.check()
            keys.append(
                order.key(candidate) if order.key else self._describe(candidate.statement)[0]
            )
        places = sorted(range(len(rows)), key=keys.__getitem__, reverse=order.descending)
        return [rows[place] for place in places]

    def _describe(self, statement: Statement) -> tuple[str, frozenset[Term | None]]:
        if (described := self._described.get(statement)) is None:
            tokens = display_tokens(statement, self._workspace.names)
            described = plain_text(tokens).casefold(), frozenset(token.term for token in tokens)
            self._described[statement] = described
        return described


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


def is_question(candidate: Candidate) -> bool:
    """Only the user can settle it, so it is listed with the recommended."""
    return candidate.review.hidden_as == Hidden.QUESTION


def _reason_to_hide(candidate: Candidate, choice: Choice | None) -> str:
    if choice == Choice.REJECTED:
        return Hidden.REJECTED
    if candidate.review.recommended or is_question(candidate):
        return ""
    return candidate.review.hidden_as or "not reviewed"
