"""Rules on whether a statement may speak of its terms at all."""

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Statement
from miner.model.claims import class_of
from miner.model.terms import Term
from miner.model.vocabulary import RDFS, is_reserved
from miner.review.rules.case import Case, Doubt
from miner.review.taxonomy import reversal


def deprecated(case: Case) -> Doubt | None:
    """Doubt whatever names a term that the ontology has deprecated."""
    retired = case.context.ontology.deprecated
    if retired and (named := retired & _terms_named(case)):
        return Doubt(f"{case.name(min(named))} is deprecated.")
    return None


def borrowed(case: Case) -> Doubt | None:
    """Doubt an axiom that redefines someone else's term, and offer its shape.

    An axiom holds for everyone who uses the term, so only the term's maker can state it.
    """
    if not isinstance(case.statement, ax.Axiom):
        return _limit_on_remarks(case)
    ownership = case.context.ownership
    for subject in _redefined(case.statement):
        terms = sorted(_restricting(subject))
        if not terms or any(map(ownership.owns, terms)):
            continue
        name = case.name(terms[0])
        if ownership.is_left_to_a_missing_import(terms[0]):
            explanation = f"No open file declares {name}. An import that is missing may define it."
        else:
            explanation = (
                f"{name} is not in your namespaces, and an axiom would redefine it for all."
            )
        return Doubt(explanation, instead=_restriction_as_shapes(case))
    return None


def outside_dl(case: Case) -> Doubt | None:
    """Doubt an axiom that would take the ontology out of OWL 2 DL, and offer its shape."""
    assert isinstance(case.statement, ax.Axiom)
    statuses = case.context.statuses
    if not (fault := statuses.glance(case.statement).outside_dl):
        return None
    explanation = f"{fault} A shape can say it." if case.candidate.shape else fault
    if case.claim.property and is_reserved(case.claim.property.iri):
        return Doubt(explanation)
    # A chain that only the ontology's other axioms rule out can still be checked as a shape.
    is_chain = isinstance(case.statement, ax.PropertyChain)
    if is_chain and not statuses.profile.fault(case.statement) and not borrowed(case):
        return Doubt(explanation, instead=() if case.counts.exceptions else case.as_shapes())
    return Doubt(explanation, instead=_restriction_as_shapes(case))


def against_the_hierarchy(case: Case) -> Doubt | None:
    """Doubt an inclusion that reverses a known one, and so would merge two terms."""
    assert isinstance(case.statement, ax.Axiom)
    objection = reversal(case.statement, case.context.statuses.reasoner, case.context.wording)
    return Doubt(objection.explanation, objection.because) if objection else None


def _limit_on_remarks(case: Case) -> Doubt | None:
    """Doubt a shape on RDF's own vocabulary, unless it asks for a label or one in each language.

    Anyone may add a comment, a link or a translation.
    """
    claim = case.claim
    if not claim.property or not is_reserved(claim.property.iri):
        return None
    asks_for_a_label = claim.property.iri == RDFS.label and claim.constraint == sh.MinCount(1)
    if asks_for_a_label or claim.constraint == sh.UniqueLang():
        return None
    return Doubt(f"It limits {case.name(claim.property.iri)} to how this one file uses it.")


def _restriction_as_shapes(case: Case) -> tuple[Statement, ...]:
    """Return the shapes of an axiom about one class.

    A shape on a whole property would be as wide as the axiom.
    """
    return case.as_shapes() if class_of(case.claim) and case.claim.property else ()


def _terms_named(case: Case) -> set[Term]:
    if isinstance(case.statement, ax.Axiom):
        return {entity.iri for entity in ax.signature(case.statement)}
    sides = filter(None, (case.claim.subject, case.claim.property, case.claim.test))
    return {part.iri for side in sides for part in ex.walk(side) if isinstance(part, ex.Entity)}


def _redefined(axiom: ax.Axiom) -> tuple[ex.Expression | ex.Property, ...]:
    """Return the parts whose meaning the axiom narrows. What it only refers to may be anyone's."""
    match axiom:
        case (
            ax.SubClassOf(subject)
            | ax.SubPropertyOf(subject)
            | ax.PropertyDomain(subject)
            | ax.PropertyRange(subject)
            | ax.HasKey(subject)
        ):
            return (subject,)
    return tuple(sorted(ax.arguments(axiom), key=str))


def _restricting(part: ex.Expression | ex.Property) -> set[Term]:
    """Return terms of which one must be the user's, for the part to reach only her own data."""
    return {inner.iri for inner in ex.walk(part) if isinstance(inner, ex.Class | ex.Property)}
