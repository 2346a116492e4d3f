"""What is not in the ontology yet: the accepted, and the suggestions of the current run."""

from desktop.state import columns
from desktop.state.entities.sections import Entry, Heading, Sections
from desktop.state.entities.subjects import subjects_of, subjects_of_row
from desktop.state.queue import Queue
from miner.jobs import Job
from miner.model.terms import Term
from miner.review.claims import Claims
from miner.review.rows.titles import RowTitles
from miner.syntax.display import display_tokens
from miner.syntax.names import Names
from miner.syntax.tokens import COMMA, Token
from miner.workflows.decisions import Choice, Decisions


def pending_of(
    term: Term, queue: Queue | None, decisions: Decisions, names: Names, job: Job
) -> Sections:
    claims, titles = Claims(names), RowTitles(names)
    accepted = [
        Entry(display_tokens(one.candidate.statement, names), [Token("shape")] * one.is_shape)
        for one in job.stoppable(decisions)
        if one.choice != Choice.REJECTED
        and not one.written
        and term in subjects_of(one.candidate.statement, claims)
    ]
    suggested = []
    for row in job.stoppable(queue.rows if queue else ()):
        if row.undecided(decisions) and term in subjects_of_row(row, claims):
            tokens = titles.tokens(row.fact)
            is_headed = tokens[0].term == term and tokens[1:2] == [COMMA]
            holds = [Token(columns.holds_text(row))]
            suggested.append(Entry(tokens[2:] if is_headed else tokens, holds, row=row))
    return {Heading.ACCEPTED: accepted, Heading.SUGGESTED: suggested}
