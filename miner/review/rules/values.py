"""Rules on literal values: defects, translations and identifiers."""

from miner.evidence.sufficiency import CLEARLY_EXPECTED
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import texts
from miner.model.claims import Claim, expected_of, is_domain
from miner.model.vocabulary import XSD
from miner.review.facts import chance
from miner.review.rules.case import CANNOT_TELL, Case, Doubt


def defective(case: Case) -> Doubt | None:
    """Doubt what would make a rule of empty values, or of numbers that are written as strings."""
    if is_domain(case.claim) or not (literals := case.facts.literals(case.claim)):
        return None
    if texts.mostly(texts.is_empty, literals):
        return Doubt("Most of the values are empty. That is a defect of the data, not a rule.")
    expected = expected_of(case.claim)
    if not expected or ex.Datatype(XSD.string) not in ex.walk(expected):
        return None
    if not (meant := texts.meant_as(literals)):
        return None
    explanation = f"The values are {meant} written as strings. It would forbid typing them."
    is_some = isinstance(case.claim.test, ex.SomeValuesFrom) and not case.is_shape
    return Doubt(explanation, instead=case.expecting(ex.LITERAL) if is_some else ())


def counts_translations(case: Case) -> Doubt | None:
    """Doubt a bound or a key on language-tagged text, of which each translation is one more."""
    is_bound = isinstance(case.claim.test, ex.Cardinality)
    if not is_bound and not isinstance(case.statement, ax.HasKey):
        return None
    if (literals := case.facts.literals(case.claim)) is None:
        return CANNOT_TELL if isinstance(case.claim.property, ex.DataProperty) else None
    if texts.mostly(texts.is_tagged, literals):
        return Doubt("It counts language-tagged text, of which each translation is one more.")
    return None


def no_identifier(case: Case) -> Doubt | None:
    """Doubt a key unless it is a code that every instance has. A key makes individuals the same."""
    claim, holders = case.claim, case.counts.reference
    if not isinstance(case.statement, ax.HasKey) or not claim.property:
        return None
    if isinstance(claim.property, ex.ObjectProperty):
        return Doubt("That no two instances share a link does not make the link their identity.")
    literals, members = case.facts.literals(claim), case.facts.trials(Claim(claim.subject))
    if literals is None or members is None:
        return CANNOT_TELL
    if not case.facts.nearly_all(holders, members.total):
        return Doubt(f"Only {holders:,} of {members.total:,} instances have the key.")
    if not texts.mostly(texts.is_code, literals):
        return Doubt("Its values are names, dates or links, which differ only until two coincide.")
    expected = chance.equal_magnitudes(list(map(texts.as_meant, literals)), holders)
    if expected is not None and expected < CLEARLY_EXPECTED:
        return Doubt("Its values are measurements, or so far apart that they differ by chance.")
    return None
