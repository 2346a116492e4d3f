"""Which rows or candidates the table lists, in what order, and how many it hides and why."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, NamedTuple

from desktop.state.lines import Group, TableLine, key_of
from desktop.state.queue import Queue, QueueRow, own_versions
from miner.evidence.origins import origin_of
from miner.jobs import Job
from miner.model.candidates import Candidate
from miner.model.origins import Origin
from miner.model.terms import Term
from miner.review.reasons import STRICTER, Hidden
from miner.review.rows.rows import Row, is_own_version, is_question
from miner.review.rows.titles import RowTitles
from miner.syntax.display import display_tokens, kind_name
from miner.syntax.tokens import SPACE, plain_text
from miner.workflows.projects.decisions import Choice, Decision, Decisions
from miner.workflows.running.verification import can_verify
from miner.workflows.workspace import Workspace

ANY_AXIOM = "any axiom"
REPLACED = "replaced by your version"
_MOST_HIDDEN_UNFOLDED = 50  # with more, the first reason would push the others out of view
_Item = Candidate | QueueRow  # a line that is filtered and sorted, unlike a heading or a form


class _Description(NamedTuple):
    """What the filters search in."""

    text: str  # in lower case
    terms: frozenset[Term | None]


class Show(StrEnum):
    """The views of the table. RECOMMENDED lists the rows of the queue, the others candidates."""

    RECOMMENDED = "Recommended"
    HIDDEN = "Hidden"
    ALL = "All"
    CONTRADICTED = "Contradicted"
    ACCEPTED = "Accepted"
    REJECTED = "Rejected"


@dataclass(frozen=True)
class Filter:
    """What a line must be to be listed. The default lets everything through."""

    show: Show = Show.ALL
    text: str = ""
    kind: str = ""
    status: str = ""
    classes: frozenset[Term] = frozenset()
    min_share: float = 0.0
    min_reference: int = 0
    min_ari: float = -1.0


@dataclass(frozen=True)
class Order:
    """How the lines are sorted, when they are not in the order of their rank."""

    key: Callable[[Candidate | Row], Any] | None  # None: by the candidate's text
    descending: bool = False


class View(NamedTuple):
    """What was asked for."""

    filter: Filter
    order: Order | None


@dataclass(frozen=True)
class Listing:
    """The lines of the table, and the numbers that are shown around it."""

    lines: list[TableLine] = field(default_factory=list)
    totals: Counter[Show] = field(default_factory=Counter)
    hidden: Counter[str] = field(default_factory=Counter)  # the unrecommended, by reason
    kinds: Counter[str] = field(default_factory=Counter)
    filtered_out: int = 0  # by anything other than `show`
    largest: int = 0  # of the reference counts
    is_inexact: bool = False  # some row is sampled or unfinished, and can be verified
    view: View | None = None
    queue: Queue | None = None  # once the run is reviewed, whichever view is listed
    keys: list[object] = field(default_factory=list)  # of the lines
    sure: dict[str, list[Candidate]] = field(default_factory=dict)  # listed and undecided, by row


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
        toggled: Collection[tuple[Show, str]] = (),
    ) -> Listing:
        """Filter and sort the candidates or the queue's rows, and count those of every view.

        `toggled` has the reason of each group that the user has folded or unfolded, with its view.
        """
        rows = queue.rows if queue else ()
        totals = Counter({Show.RECOMMENDED: len(rows)})
        hidden: Counter[str] = Counter()
        kinds: Counter[str] = Counter()
        in_view: list[_Item] = []
        grouped: dict[str, list[_Item]] = {}  # by the reason to hide them
        if wanted.show == Show.RECOMMENDED and queue:
            in_view, grouped = [*rows], {STRICTER: [*queue.stricter]}
        for candidate, decision, in_run in _with_decisions(candidates, decisions, job):
            job.check()
            views = _views_of(candidate, decision, in_run)
            for view in views:
                totals[view] += 1
            if in_run:
                kinds[kind_name(candidate.statement)] += 1
            if reason := _reason_to_hide(candidate, decision) if in_run else "":
                hidden[reason] += 1
                if wanted.show == Show.HIDDEN:
                    grouped.setdefault(reason, []).append(candidate)
            if wanted.show in views:
                in_view.append(candidate)
        totals[Show.HIDDEN] = hidden.total()
        kept = self._kept(in_view, wanted, order, job)
        lines: list[TableLine] = [*kept] if order else list(_with_headings(kept))
        filtered_out = len(in_view) - len(kept)
        is_short = hidden.total() <= _MOST_HIDDEN_UNFOLDED or wanted != Filter(wanted.show)
        starts_unfolded = wanted.show == Show.HIDDEN and is_short
        for reason, items in sorted(grouped.items(), key=lambda group: -len(group[1])):
            # The words that she filters by may be those of the reason.
            words = (
                word for word in wanted.text.split() if word.casefold() not in reason.casefold()
            )
            of_group = replace(wanted, text=" ".join(words))
            members = self._kept(items, of_group, order, job)
            filtered_out += len(items) - len(members)
            is_unfolded = starts_unfolded != ((wanted.show, reason) in toggled)
            if members:
                lines.append(Group(reason, len(members), is_unfolded))
            if is_unfolded:
                lines += members
                kept += members
        forms = [form for item in job.stoppable(kept) for form in _forms(item)]
        return Listing(
            lines,
            totals,
            hidden,
            kinds,
            filtered_out=filtered_out,
            largest=max((form.counts.reference for form in job.stoppable(forms)), default=0),
            is_inexact=can_verify(job.stoppable(forms), self._workspace),
            view=View(wanted, order),
            queue=queue,
            keys=list(map(key_of, job.stoppable(lines))),
            sure=_sure_by_row(job.stoppable(forms), decisions, origin_of(self._workspace.data)),
        )

    def _kept(
        self, items: list[_Item], wanted: Filter, order: Order | None, job: Job
    ) -> list[_Item]:
        """Return the items that pass the filter, in the order that is asked for."""
        kept = [*items]
        if wanted != Filter(wanted.show):
            kept = [item for item in job.stoppable(items) if self._passes(item, wanted)]
        return self._sorted(kept, order, job) if order else kept

    def _passes(self, item: _Item, wanted: Filter) -> bool:
        """Apply the filter. A row passes by the counts it shows, and otherwise by any form."""
        if item.counts.share < wanted.min_share or item.counts.reference < wanted.min_reference:
            return False
        if not any(_form_passes(form, wanted) for form in _forms(item)):
            return False
        if not wanted.text and not wanted.classes:
            return True
        text, terms = self._describe(item)
        if wanted.classes and wanted.classes.isdisjoint(terms):
            return False
        return all(word in text for word in wanted.text.casefold().split())

    def _sorted(self, items: list[_Item], order: Order, job: Job) -> list[_Item]:
        def key(item: _Item) -> Any:
            if order.key is None:
                return self._describe(item).text
            return order.key(item.fact if isinstance(item, QueueRow) else item)

        keys = list(map(key, job.stoppable(items)))  # first, since sorting cannot be stopped
        places = sorted(range(len(items)), key=keys.__getitem__, reverse=order.descending)
        return [items[place] for place in places]

    def _describe(self, item: _Item) -> _Description:
        """Return the text and the terms of a candidate, or of a row's title and forms."""
        if isinstance(item, QueueRow):
            forms: Sequence[Candidate] = item.fact.proposed or item.proposed
            key: object = tuple(form.statement for form in forms)
        else:
            forms, key = (item,), item.statement
        if (described := self._described.get(key)) is None:
            tokens = self._titles.tokens(item.fact) if isinstance(item, QueueRow) else []
            for form in forms:
                tokens += [*display_tokens(form.statement, self._workspace.names), SPACE]
            terms = frozenset(token.term for token in tokens)
            described = self._described[key] = _Description(plain_text(tokens).casefold(), terms)
        return described


def _sure_by_row(
    forms: Iterable[Candidate], decisions: Decisions, present: Origin
) -> dict[str, list[Candidate]]:
    """Return the sure forms that are undecided. Nothing is sure on a stale count."""
    sure: dict[str, list[Candidate]] = {}
    for form in forms:
        if form.review.is_sure and not (
            form.origin.is_stale(present) or decisions.about(form.statement)
        ):
            sure.setdefault(form.review.row, []).append(form)
    return sure


def _views_of(candidate: Candidate, decision: Decision | None, in_run: bool) -> list[Show]:
    """Return the views, other than that of the hidden, that list the candidate by itself."""
    views = []
    if decision and not decision.replaced:
        views.append(Show.REJECTED if decision.choice == Choice.REJECTED else Show.ACCEPTED)
    if in_run:
        views.append(Show.ALL)
        if candidate.contradicted:
            views.append(Show.CONTRADICTED)
    return views


def _forms(item: _Item) -> Sequence[Candidate]:
    return item.proposed if isinstance(item, QueueRow) else (item,)


def _form_passes(candidate: Candidate, wanted: Filter) -> bool:
    """Tell whether the candidate has the ARI, the status and the kind that are wanted."""
    if candidate.ari is not None and candidate.ari < wanted.min_ari:
        return False
    if wanted.status not in ("", candidate.review.status):
        return False
    if wanted.kind == ANY_AXIOM:
        return candidate.kind == "axiom"
    return not wanted.kind or wanted.kind == kind_name(candidate.statement)


def _with_headings(items: Sequence[_Item]) -> Iterator[TableLine]:
    section = None
    for item in items:
        if isinstance(item, QueueRow) and item.section != section:
            section = item.section
            yield section
        yield item


def _with_decisions(
    candidates: Sequence[Candidate], decisions: Decisions, job: Job
) -> Iterator[tuple[Candidate, Decision | None, bool]]:
    """Yield the run's candidates, then those decided on in other runs.

    Each comes with the user's decision, and with whether it is the run's. Her own version of a
    candidate counts as the run's, and stands before the one that it replaces.
    """
    if not decisions:
        yield from ((candidate, None, True) for candidate in candidates)
        return
    made = [decisions.about(candidate.statement) for candidate in job.stoppable(candidates)]
    met = {decision.candidate.statement for decision in made if decision}
    versions = own_versions(decisions)
    for candidate, decision in zip(candidates, made, strict=True):
        if decision and decision.replaced:
            for version in versions.pop(decision.candidate.review.row, ()):
                if version.statement not in met:
                    met.add(version.statement)
                    yield version, decisions.about(version.statement), True
        yield candidate, decision, True
    for decision in decisions:
        if decision.candidate.statement not in met:
            yield decision.candidate, decision, False


def _reason_to_hide(candidate: Candidate, decision: Decision | None) -> str:
    """Return why the queue does not list the candidate, or an empty text if it does."""
    if decision and decision.choice == Choice.REJECTED:
        return REPLACED if decision.replaced else Hidden.REJECTED
    if candidate.review.recommended or is_question(candidate) or is_own_version(candidate):
        return ""
    return candidate.review.reason or "not reviewed"
