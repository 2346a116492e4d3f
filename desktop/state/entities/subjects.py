"""Which classes and properties a statement or a row is about, and what is pending for each."""

from collections.abc import Iterator

from desktop.state import columns
from desktop.state.entities.sections import Entry, Heading, Sections
from desktop.state.queue import Queue, QueueRow
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Statement
from miner.model.claims import Claims, is_domain
from miner.model.shapes import PropertyPair, Shape
from miner.model.term_axioms import annotation_in
from miner.model.terms import Term
from miner.review.rows.titles import RowTitles, under_heading
from miner.syntax.display import display_tokens
from miner.syntax.names import Names
from miner.syntax.tokens import Token
from miner.workflows.projects.decisions import Choice, Decisions


def subjects_of(statement: Statement, claims: Claims) -> list[Term]:
    """Return the terms that a statement is about, with its main subject first."""
    return [term for term in dict.fromkeys(_subjects(statement, claims)) if term != ex.THING.iri]


def subjects_of_row(row: QueueRow, claims: Claims) -> list[Term]:
    """Return the terms that a row is about.

    The class that it is listed under comes first, or last if none of its forms is about that class.
    """
    about = [row.section.about] if row.section.about else []
    of_forms = [term for form in row.proposed for term in subjects_of(form.statement, claims)]
    subjects = about + of_forms if row.section.about in of_forms else of_forms + about
    return list(dict.fromkeys(subjects))


def _subjects(statement: Statement, claims: Claims) -> Iterator[Term]:
    for claim in claims.of(statement):
        yield from _named(claim.subject)
        yield from _named(claim.property)
        yield from _named(claim.test if is_domain(claim) else None)
        if isinstance(claim.constraint, PropertyPair):
            yield claim.constraint.other
    match statement:
        case ax.OtherAxiom() if annotation := annotation_in(statement):
            yield annotation[0]
        case ax.OtherAxiom():
            yield from sorted(statement.mentions)
        case ax.PropertyChain():
            yield statement.sup.iri
        case ax.SubClassOf() | ax.PropertyRange() | Shape():
            pass
        case _:
            for part in ax.arguments(statement, lambda parts: sorted(parts, key=str)):
                yield from _named(part)


def _named(part: ex.Part | None) -> list[Term]:
    """Return the IRI of a named class or property, or those of a union's members."""
    if isinstance(part, ex.UnionOf):
        return sorted(term for operand in part.operands for term in _named(operand))
    return [part.iri] if isinstance(part, ex.Class | ex.ObjectProperty | ex.DataProperty) else []


def pending_of(
    term: Term, queue: Queue | None, decisions: Decisions, names: Names, job: Job
) -> Sections:
    """Return the sections of what is accepted but not saved, and still suggested, about a term."""
    claims, titles = Claims(names), RowTitles(names)
    accepted = []
    for decision in job.stoppable(decisions):
        statement = decision.candidate.statement
        is_unsaved = decision.choice != Choice.REJECTED and not decision.written
        if is_unsaved and term in subjects_of(statement, claims):
            note = [Token("shape")] if decision.is_shape else []
            accepted.append(Entry(display_tokens(statement, names), note, statement=statement))
    suggested = []
    for row in job.stoppable(queue.rows if queue else ()):
        if row.undecided(decisions) and term in subjects_of_row(row, claims):
            title = under_heading(titles.tokens(row.fact), term)
            holds = [Token(columns.holds_text(row))]
            suggested.append(Entry(title, holds, row=row))
    return {Heading.ACCEPTED: accepted, Heading.SUGGESTED: suggested}
