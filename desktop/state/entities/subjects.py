"""Which classes and properties a statement or a row is about."""

from collections.abc import Iterator

from desktop.state.queue import QueueRow
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Statement
from miner.model.shapes import PropertyPair, Shape
from miner.model.terms import Term
from miner.review.claims import Claims, is_domain


def subjects_of(statement: Statement, claims: Claims) -> list[Term]:
    """The one that it is most about comes first."""
    return [term for term in dict.fromkeys(_subjects(statement, claims)) if term != ex.THING.iri]


def subjects_of_row(row: QueueRow, claims: Claims) -> list[Term]:
    """The class that it is listed under comes first, unless no form is about it."""
    about = [row.section.about] if row.section.about else []
    of_forms = [term for one in row.proposed for term in subjects_of(one.statement, claims)]
    return list(
        dict.fromkeys(about + of_forms if row.section.about in of_forms else of_forms + about)
    )


def _subjects(statement: Statement, claims: Claims) -> Iterator[Term]:
    for claim in claims.of(statement):
        yield from _named(claim.subject)
        yield from _named(claim.property)
        yield from _named(claim.test if is_domain(claim) else None)
        if isinstance(claim.constraint, PropertyPair):
            yield claim.constraint.other
    match statement:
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
    if isinstance(part, ex.UnionOf):
        return sorted(term for operand in part.operands for term in _named(operand))
    return [part.iri] if isinstance(part, ex.Class | ex.ObjectProperty | ex.DataProperty) else []
