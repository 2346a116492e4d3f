"""Rules on whether an axiom may speak of its terms at all. Where it may not, its shape can."""

import re
from dataclasses import replace

from miner.evidence.sufficiency import LEAST_COVERAGE, LEAST_COVERAGE_OF_A_RANGE
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Statement
from miner.model.claims import class_of, conditions_of, is_domain
from miner.model.terms import Term
from miner.model.vocabulary import is_reserved
from miner.review.rules.case import Case, Doubt
from miner.review.taxonomy import reversal

# What general vocabularies such as Dublin Core, vCard and schema.org let nearly anything have.
_EVERYDAY_ATTRIBUTES = re.compile(
    "(has )?(name|title|label|description|comment|note|remark|keyword"
    "|id|identifier|code|number|type|category|status|version|value"
    "|date|time|year|month|day|(start|end) (date|time)|created|modified"
    "|address|(tele)?phone|fax|e ?mail|home ?page|web ?site|url|photo|image|picture"
    "|location|latitude|longitude|elevation|area|length|width|height|weight|size|colou?r)s?"
)


def borrowed(case: Case) -> Doubt | None:
    """An axiom holds for everyone who uses the term, so only the term's maker can state it."""
    ownership = case.context.ownership
    for subject in _redefined(case.statement):
        terms = sorted(_restricting(subject))
        if terms and not any(map(ownership.owns, terms)):
            name = case.name(terms[0])
            if ownership.is_left_to_a_missing_import(terms[0]):
                told = f"No open file declares {name}. An import that is missing may define it."
            else:
                told = f"{name} is not in your namespaces, and an axiom would redefine it for all."
            return Doubt(told, instead=_restriction_as_shapes(case))
    return None


def outside_dl(case: Case) -> Doubt | None:
    assert isinstance(case.statement, ax.Axiom)
    if not (fault := case.context.statuses.glance(case.statement).outside_dl):
        return None
    offer = " A shape can say it." if case.candidate.shape else ""
    is_remark = case.claim.property is not None and is_reserved(case.claim.property.iri)
    return Doubt(fault + offer, instead=() if is_remark else _restriction_as_shapes(case))


def against_the_hierarchy(case: Case) -> Doubt | None:
    assert isinstance(case.statement, ax.Axiom)
    found = reversal(case.statement, case.context.statuses.reasoner, case.context.wording)
    return Doubt(found.explanation, found.because) if found else None


def on_a_small_part(case: Case) -> Doubt | None:
    """One building that uses a few dozen classes of a standard says nothing of the others."""
    context, claim = case.context, case.claim
    owner = class_of(claim)
    # To rule something out is to speak of every class; to demand it, only of those below.
    demands = isinstance(claim.test, ex.Class | ex.SomeValuesFrom | ex.HasValue)
    classes = case.facts.hierarchy.descendants(owner) if owner and demands else context.own_classes
    seen = sum(term in case.facts.populated for term in classes)
    is_range = is_domain(claim) or isinstance(claim.test, ex.AllValuesFrom)
    least = LEAST_COVERAGE_OF_A_RANGE if is_range else LEAST_COVERAGE
    if not case.facts.populated or seen >= len(classes) * least:
        return None
    among = f"classes under {case.name(owner)}" if owner and demands else "classes of the ontology"
    told = (
        f"Only {seen:,} of the {len(classes):,} {among} have instances. The rest could refute it."
    )
    return Doubt(told, instead=_restriction_as_shapes(case))


def everyday_attribute(case: Case) -> Doubt | None:
    """So far only publications have an address. The first person with one would become one."""
    if not isinstance(axiom := case.statement, ax.PropertyDomain):
        return None
    if not _EVERYDAY_ATTRIBUTES.fullmatch(case.context.wording.words(axiom.property.iri).lower()):
        return None
    return Doubt(
        f"Many kinds of thing can have '{case.name(axiom.property.iri)}', "
        "and a domain would put each of them in this class."
    )


def as_shapes(case: Case) -> tuple[Statement, ...]:
    """Where all values fit, `some` is plainer as sh:minCount with sh:class."""
    axiom, restater = case.statement, case.context.restater
    assert isinstance(axiom, ax.Axiom)
    if conditions_of(case.claim):
        return restater.shapes_of(axiom)
    if isinstance(axiom, ax.SubClassOf) and isinstance(some := axiom.sup, ex.SomeValuesFrom):
        only = replace(axiom, sup=ex.AllValuesFrom(some.property, some.filler))
        is_plain = isinstance(some.filler, ex.Class | ex.Datatype) and some.filler != ex.THING
        if is_plain and (plain := restater.shapes_of(only)) and all(map(case.would_pass, plain)):
            return plain
    return restater.shapes_of(axiom)


def _restriction_as_shapes(case: Case) -> tuple[Statement, ...]:
    """Only what is said of one class: a shape on a property would be as wide as the axiom."""
    return as_shapes(case) if class_of(case.claim) and case.claim.property else ()


def _redefined(statement: Statement) -> tuple[ex.Expression | ex.Property, ...]:
    """The parts whose meaning the axiom narrows. What it only refers to may be anyone's."""
    match statement:
        case (
            ax.SubClassOf(subject)
            | ax.SubPropertyOf(subject)
            | ax.PropertyDomain(subject)
            | ax.PropertyRange(subject)
            | ax.HasKey(subject)
        ):
            return (subject,)
    assert isinstance(statement, ax.Axiom)
    return tuple(sorted(ax.arguments(statement), key=str))


def _restricting(part: ex.Expression | ex.Property) -> set[Term]:
    """Terms of which one must be the user's, for the part to reach nothing but her own data."""
    if isinstance(part, ex.Class | ex.Property):
        return {part.iri}
    if isinstance(part, ex.IntersectionOf):
        return {term for one in part.operands for term in _restricting(one)}
    return {one.iri for one in ex.walk(part) if isinstance(one, ex.Class | ex.Property)}
