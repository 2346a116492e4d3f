"""What a line of the table may be: a candidate, or in the queue a heading, a row or a form."""

from collections.abc import Iterable
from typing import NamedTuple

from desktop.state.queue import QueueRow, Section
from miner.model.candidates import Candidate


class Form(NamedTuple):
    """A line under an unfolded row."""

    row: QueueRow
    candidate: Candidate


TableLine = Candidate | Section | QueueRow | Form


def candidate_of(line: TableLine | None) -> Candidate | None:
    """Of a line that stands for exactly one."""
    if isinstance(line, Form):
        return line.candidate
    return line if isinstance(line, Candidate) else None


def candidates_in(lines: Iterable[TableLine]) -> list[Candidate]:
    """A row stands for its proposed forms."""
    found: list[Candidate] = []
    for line in without_covered_forms(lines):
        if isinstance(line, QueueRow):
            proposed = {id(one.statement) for one in line.proposed}
            found += (one for one in line.forms if id(one.statement) in proposed)
        else:
            found.append(line)
    return found


def without_covered_forms(lines: Iterable[TableLine]) -> list[Candidate | QueueRow]:
    """The rows, and the candidates that are not under one of them."""
    found: list[Candidate | QueueRow] = []
    for line in lines:
        if isinstance(line, Form):
            if not found or found[-1] is not line.row:
                found.append(line.candidate)
        elif not isinstance(line, Section):
            found.append(line)
    return found


def key_of(line: TableLine) -> object:
    """What finds a line again in a later listing. A review keeps the statement objects."""
    if isinstance(line, Candidate):
        return id(line.statement)
    if isinstance(line, QueueRow):
        return line.fact.id
    return id(line.candidate.statement) if isinstance(line, Form) else line
