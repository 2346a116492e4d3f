"""Rules that respect the user's schema, which is a decision already made."""

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Statement
from miner.model.claims import conditions_of, expected_of, is_domain, owner_of
from miner.review.rules.case import Case, Doubt
from miner.review.stated_schema import Stated


def breaks_a_declaration(case: Case) -> Doubt | None:
    """Doubt a class or datatype that the data shows only by breaking a domain or a range."""
    claim, schema, expected = case.claim, case.context.schema, expected_of(case.claim)
    if not claim.property or not expected or expected in (ex.THING, ex.LITERAL):
        return None
    for stated in _declarations(case):
        declared = expected_of(stated.claim)
        if schema.is_within(expected, declared) or schema.is_within(declared, expected):
            continue
        counts = case.facts.count(stated.statement)
        if counts and counts.misses * 2 > min(counts.reference, case.counts.reference):
            quoted = case.context.wording.quoted([stated.statement])
            explanation = f"The data breaks {quoted} here. That makes the data suspect."
            return Doubt(explanation, (stated.statement,), _without_kind(case))
    return None


def stricter(case: Case) -> Doubt | None:
    """Doubt a claim where the user has described the property, and allows more."""
    if isinstance(case.statement, ax.InverseProperties):
        return _second_inverse(case, case.statement)
    claim, schema = case.claim, case.context.schema
    if not claim.property or conditions_of(claim) or not (claim.test or case.is_shape):
        return None
    if claim.subject and not owner_of(claim):
        return None
    if doubt := _narrower_than_hinted(case):
        return doubt
    if schema.saying(claim):
        return None
    allowing = _allowing_more(case)
    if not allowing:
        return None
    because = tuple(dict.fromkeys(stated.statement for stated in allowing))
    quoted = case.context.wording.quoted(because)
    return Doubt(f"Your schema has {quoted}, and allows more.", because, _without_kind(case))


def _allowing_more(case: Case) -> list[Stated]:
    """Return what is stated of the claim's property that the claim goes beyond."""
    claim, schema = case.claim, case.context.schema
    assert claim.property
    on_classes = [stated for stated in schema.about(claim.property) if stated.claim.subject]
    if is_domain(claim):
        outside = [s for s in on_classes if not schema.is_within(s.claim.subject, claim.test)]
        return _declarations(case) or outside
    expected = expected_of(claim)
    if inherited := [stated for stated in schema.applying_to(claim) if stated.claim.subject]:
        return [] if _is_her_kind(case, inherited) else inherited
    if expected and expected not in (ex.THING, ex.LITERAL):
        ranges = _declarations(case)
        if ranges and not any(schema.is_within(expected_of(s.claim), expected) for s in ranges):
            return ranges
    # It is said of more nodes than the schema speaks of, so it must suit each class among them.
    return [
        stated
        for stated in on_classes
        if claim.subject is None or schema.is_within(stated.claim.subject, claim.subject)
        if not schema.saying(on_class := claim._replace(subject=stated.claim.subject))
        if not _is_her_kind(case, schema.applying_to(on_class))
    ]


def _is_her_kind(case: Case, stated: list[Stated]) -> bool:
    """Tell whether the claim is `only C` where she has `some C`: a class that she has chosen."""
    if not isinstance(case.claim.test, ex.AllValuesFrom):
        return False
    is_within, expected = case.context.schema.is_within, expected_of(case.claim)
    return any(is_within(expected_of(item.claim), expected) for item in stated)


def _declarations(case: Case) -> list[Stated]:
    """Return the stated domains of the claim's property if it is a domain, or else its ranges."""
    assert case.claim.property
    return [
        stated
        for stated in case.context.schema.about(case.claim.property)
        if stated.claim.subject is None and is_domain(stated.claim) == is_domain(case.claim)
        if expected_of(stated.claim) not in (None, ex.THING, ex.LITERAL)
    ]


def _narrower_than_hinted(case: Case) -> Doubt | None:
    """Doubt a domain or a range that leaves out a class of `domainIncludes` or `rangeIncludes`."""
    claim, ontology, expected = case.claim, case.context.ontology, expected_of(case.claim)
    if not claim.property or claim.property.inverse or not expected:
        return None
    if not (is_domain(claim) or isinstance(claim.test, ex.AllValuesFrom)):
        return None
    hints = ontology.domain_hints if is_domain(claim) else ontology.range_hints
    if ex.is_data_range(expected):
        return None  # the classes of schema.org's literals, such as Text, are no datatypes
    for term in hints.get(claim.property.iri, ()):
        if not case.context.schema.is_within(ex.Class(term), expected):
            role = "subjects" if is_domain(claim) else "values"
            name = case.name(claim.property.iri)
            return Doubt(f"Your schema includes {case.name(term)} among the {role} of {name}.")
    return None


def _second_inverse(case: Case, axiom: ax.InverseProperties) -> Doubt | None:
    """Doubt an inverse for a property that has one, as it would make two properties equal."""
    for property in sorted(axiom.operands, key=str):
        for stated in case.context.ontology.axioms_mentioning(property.iri):
            is_symmetry = stated == ax.Characteristic(ax.Trait.SYMMETRIC, property)
            if is_symmetry or isinstance(stated, ax.InverseProperties):
                return Doubt(f"{case.name(property.iri)} already has an inverse in your ontology.")
    return None


def _without_kind(case: Case) -> tuple[Statement, ...]:
    """Return what remains of a `some` restriction without the kind of value that it expects."""
    test = case.claim.test
    if isinstance(test, ex.SomeValuesFrom) and not case.is_shape:
        return case.expecting(ex.top_for(test.property))
    return ()
