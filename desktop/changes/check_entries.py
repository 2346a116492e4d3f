"""A check as the entries of a tree."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import TypeVar

from desktop.changes.tree import Entry
from miner.model.stray_terms import StrayTerm
from miner.model.terms import Term
from miner.reports.changes.comparison import MEANINGS, Checked, Comparison, Verdict, counts_text
from miner.reports.changes.wording import hint_text, uses_text
from miner.review.weakening import Weaker
from miner.syntax.display import display_tokens
from miner.syntax.names import Names
from miner.syntax.tokens import Role, Token

T = TypeVar("T")

_LISTED_AT_ONCE = 300
_COLOURS = {
    Verdict.BROKEN: "bad",
    Verdict.FAILS: "bad",
    Verdict.MENDED: "good",
    Verdict.HOLDS: "muted",
    Verdict.UNTESTED: "muted",
}
_QUIET = (Verdict.HOLDS, Verdict.UNTESTED)


def check_entries(comparison: Comparison, names: Names) -> list[Entry]:
    """Return a heading for each verdict. The terms stand before what needs no look."""
    headings = []
    for verdict, group in groupby(comparison.statements, lambda checked: checked.verdict):
        members = list(group)
        headings.append(
            Entry(
                [Token(f"{verdict.capitalize()} ({len(members):,})")],
                children=partial(_paged, members, partial(_statement, names=names)),
                explanation=MEANINGS[verdict],
                colour=_COLOURS.get(verdict, "warning"),
                is_unfolded=verdict not in _QUIET,
            )
        )
    if terms := comparison.run.terms:
        new = set(comparison.terms) if comparison.earlier else set()
        heading = Entry(
            [Token(f"Terms out of step ({len(terms):,})")],
            children=partial(_paged, terms, lambda stray: _term(stray, stray in new, names)),
            explanation="The data uses them, and the ontology lacks or deprecates them.",
            colour="warning",
            is_unfolded=True,
        )
        headings.insert(sum(other.is_unfolded for other in headings), heading)
    return headings


def weaker_entry(weaker: Weaker, names: Names) -> Entry:
    form = replace(weaker.candidate, notes=(f"This form holds: {weaker.way}.",))
    tokens = [Token("Instead: "), *display_tokens(form.statement, names)]
    return Entry(tokens, "", counts_text(form), form, explanation=form.notes[0], subject=weaker)


def _paged(items: Sequence[T], entry_of: Callable[[T], Entry]) -> list[Entry]:
    """Return the entries of the first items, and one that unfolds to the next."""
    entries, rest = list(map(entry_of, items[:_LISTED_AT_ONCE])), items[_LISTED_AT_ONCE:]
    if rest:
        more = [Token(f"and {len(rest):,} more")]
        entries.append(Entry(more, children=partial(_paged, rest, entry_of)))
    return entries


def _statement(checked: Checked, names: Names) -> Entry:
    candidate = checked.candidate
    if checked.then and checked.now and checked.verdict not in _QUIET:
        day = checked.then.origin.day
        before = f"It held for {checked.then_text} {f'on {day}' if day else 'before'}."
        candidate = replace(candidate, notes=(before, *candidate.notes))

    def node_entry(node: Term) -> Entry:
        tokens = [Token(f"{checked.nodes_caption}: "), Token(names.caption(node), Role.NAME, node)]
        return Entry(tokens, candidate=candidate, subject=checked)

    return Entry(
        display_tokens(candidate.statement, names),
        checked.then_text,
        checked.now_text,
        candidate,
        partial(_paged, checked.nodes, node_entry) if checked.nodes else None,
        "" if candidate.counts.known else candidate.counts.remark,
        subject=checked,
    )


def _term(stray: StrayTerm, is_new: bool, names: Names) -> Entry:
    words = f" is {stray.problem}. {hint_text(stray, names)}".rstrip()
    tokens = [Token(names.short(stray.term), Role.NAME, stray.term), Token(words)]
    return Entry(tokens, "none" if is_new else "", uses_text(stray))
