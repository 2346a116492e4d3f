"""What a line of the table may be: a candidate, or in the queue a heading, a row or a form."""

from collections.abc import Iterable
from typing import NamedTuple

from desktop.state.queue import QueueRow, Section
from miner.model.candidates import Candidate


class Form(NamedTuple):
    """A line under an unfolded row."""

    row: QueueRow
    candidate: Candidate


class Group(NamedTuple):
    """A heading that folds away the lines which are not recommended for one reason."""

    reason: str
    size: int
    is_unfolded: bool


Heading = Section | Group
TableLine = Candidate | Heading | QueueRow | Form


def candidate_of(line: TableLine | None) -> Candidate | None:
    """Return the candidate of a line that stands for exactly one."""
    if isinstance(line, Form):
        return line.candidate
    return line if isinstance(line, Candidate) else None


def candidates_in(lines: Iterable[TableLine]) -> list[Candidate]:
    """Return the candidates that the lines stand for. A row stands for its proposed forms."""
    candidates: list[Candidate] = []
    for line in without_covered_forms(lines):
        if isinstance(line, QueueRow):
            proposed = {id(form.statement) for form in line.proposed}
            candidates += (form for form in line.forms if id(form.statement) in proposed)
        else:
            candidates.append(line)
    return candidates


def without_covered_forms(lines: Iterable[TableLine]) -> list[Candidate | QueueRow]:
    """Return the rows among the lines, and the candidates that are not under one of them."""
    kept: list[Candidate | QueueRow] = []
    for line in lines:
        if isinstance(line, Form):
            if not kept or kept[-1] is not line.row:
                kept.append(line.candidate)
        elif not isinstance(line, Heading):
            kept.append(line)
    return kept


def key_of(line: TableLine) -> object:
    """Return what finds a line again in a later listing.

    A statement's identity serves, since a review keeps the statement objects.
    """
    if isinstance(line, Candidate):
        return id(line.statement)
    if isinstance(line, QueueRow):
        return line.fact.id
    if isinstance(line, Group):
        return Group, line.reason
    return id(line.candidate.statement) if isinstance(line, Form) else line
