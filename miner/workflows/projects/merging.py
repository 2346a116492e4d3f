"""Merging two people's, or two windows', changes to the same work.

Each function takes the `base` that our work started from, `ours`, and `theirs`, which is stored.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from itertools import count
from typing import Any, NamedTuple

from miner.files.merging import merged_items, merged_values
from miner.model.candidates import Statement
from miner.workflows.projects.decisions import Decision
from miner.workflows.projects.project import Project

ByStatement = dict[Statement, Decision]
_GRAMMARS = "own_grammars"  # among a method's settings: the texts by name
_CHOSEN_GRAMMAR = ("grammar", "grammar_name")


class Clash(NamedTuple):
    """A statement that two have decided differently. None stands for undecided."""

    statement: Statement
    ours: Decision | None
    theirs: Decision | None


class News(NamedTuple):
    """What the others have decided since the base, and we have not."""

    incoming: ByStatement  # on what we have left undecided
    clashes: list[Clash]  # which would replace a decision of ours, or take it back


def by_statement(decisions: Iterable[Decision]) -> ByStatement:
    return {decision.candidate.statement: decision for decision in decisions}


def verdict_of(decision: Decision | None) -> object:
    """Return what the user chose, without the counts and marks that change by themselves."""
    return decision and (decision.choice, decision.wording, decision.removes)


def news_in(base: ByStatement, ours: ByStatement, theirs: ByStatement) -> News:
    """Return their changes, apart from those that we have made too."""
    news = News({}, [])
    for statement in theirs | base:
        own, other = ours.get(statement), theirs.get(statement)
        if verdict_of(other) in (verdict_of(base.get(statement)), verdict_of(own)):
            continue
        if own:
            news.clashes.append(Clash(statement, own, other))
        elif other:
            news.incoming[statement] = other
    return news


def merged_decisions(base: ByStatement, ours: ByStatement, theirs: ByStatement) -> ByStatement:
    """Return their decisions with our changes. A recount of ours never overrules their choice."""
    merged = theirs.copy()
    for statement in base.keys() - ours.keys():
        merged.pop(statement, None)
    for statement, own in ours.items():
        if (before := base.get(statement)) is own or before == own:
            continue
        is_new_choice = verdict_of(own) != verdict_of(before)
        if is_new_choice or verdict_of(own) == verdict_of(theirs.get(statement)):
            merged[statement] = own
    return merged


def with_merged_settings(base: Project, ours: Project, theirs: Project) -> Project:
    """Return our decisions and runs, with everything else merged.

    Where both have changed a setting, ours stands. Where both have changed a grammar, both stay.
    """
    merged: dict[str, Any] = {}
    for name in {field.name for field in fields(Project)} - {"decisions", "runs", "settings"}:
        before, own, other = (getattr(project, name) for project in (base, ours, theirs))
        if own == before:
            merged[name] = other
        elif isinstance(own, tuple):
            merged[name] = tuple(merged_items(before, own, other))
    settings = {
        method: _merged_method(
            base.settings.get(method, {}), own_values, theirs.settings.get(method, {})
        )
        for method, own_values in ours.settings.items()
    }
    return replace(ours, settings={**theirs.settings, **settings}, **merged)


def with_all_grammars(merged: Project, ours: Project) -> Project:
    """Put back each grammar of ours that the others have changed or deleted, beside theirs."""
    settings = dict(merged.settings)
    for method, values in ours.settings.items():
        held = _grammars(settings[method])
        gone = {name: text for name, text in _grammars(values).items() if text not in held.values()}
        if gone:
            settings[method] = {**settings[method], _GRAMMARS: _merged_grammars({}, gone, held)}
    return replace(merged, settings=settings)


def grammar_texts(project: Project) -> set[str]:
    return {text for values in project.settings.values() for text in _grammars(values).values()}


def _merged_method(
    base: Mapping[str, Any], ours: Mapping[str, Any], theirs: Mapping[str, Any]
) -> dict[str, Any]:
    merged = merged_values(base, ours, theirs)
    if any(ours.get(key) != base.get(key) for key in _CHOSEN_GRAMMAR):  # they belong together
        merged |= {key: ours[key] for key in _CHOSEN_GRAMMAR if key in ours}
    if _GRAMMARS in ours or _GRAMMARS in theirs:
        merged[_GRAMMARS] = _merged_grammars(*map(_grammars, (base, ours, theirs)))
    return merged


def _grammars(settings: Mapping[str, Any]) -> dict[str, str]:
    stored = settings.get(_GRAMMARS)
    items = stored.items() if isinstance(stored, Mapping) else ()
    return {name: text for name, text in items if isinstance(text, str)}


def _merged_grammars(
    base: dict[str, str], ours: dict[str, str], theirs: dict[str, str]
) -> dict[str, str]:
    """Return their grammars with our changes.

    We replace or delete only a text that we had. If another text has the name, ours is stored as
    `name (2)`, and is found there when it changes again.
    """
    merged = theirs.copy()

    def place_of(name: str, text: str | None) -> str | None:
        copy = re.compile(rf"{re.escape(name)}( \(\d+\))?")
        same = (key for key in sorted(merged) if merged[key] == text and copy.fullmatch(key))
        return next((key for key in same if key == name or base.get(key) != text), None)

    for name, text in base.items():
        if ours.get(name) != text and (place := place_of(name, text)):
            del merged[place]
    for name, text in ours.items():
        if base.get(name) != text and not place_of(name, text):
            copies = (f"{name} ({number})" for number in count(2))
            free = (copy for copy in copies if copy not in merged and copy not in ours)
            merged[next(free) if name in merged else name] = text
    return {name: merged[name] for name in ours | merged if name in merged}
