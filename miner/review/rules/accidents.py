"""Rules on what is true of this file by accident, or by a defect, and is no rule of the domain."""

from collections.abc import Iterator

from miner.evidence.sufficiency import CLEARLY_EXPECTED, FEWEST_OF_A_KIND, NEARLY_ALL
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model import texts
from miner.model.claims import Claim, conditions_of, expected_of, is_domain, upper_bound
from miner.model.datatypes import with_supertypes
from miner.model.terms import is_literal
from miner.model.vocabulary import RDF, RDFS, SH, XSD, is_reserved
from miner.review.facts import chance
from miner.review.rules.case import CANNOT_TELL, Case, Doubt
from miner.review.rules.terms import as_shapes


def single_value(case: Case) -> Doubt | None:
    """A value may define a class, but only a keyword that the property's other subjects lack."""
    for part in _parts(case.claim.test):
        if isinstance(part, ex.HasValue):
            if not is_literal(part.value):
                return Doubt(f"It makes a rule of one individual, {case.name(part.value)}.")
            everywhere = ax.PropertyDomain(part.property, part)
            counts = case.facts.count(everywhere) if texts.is_keyword(part.value) else None
            if not counts or not case.passes(counts.misses, counts.misses):
                return Doubt("It makes a rule of the one value that this data happens to have.")
    return None


def list_of_values(case: Case) -> Doubt | None:
    """A closed list is of keywords, or of the user's own terms where no class collects them."""
    claim, counts = case.claim, case.counts
    if isinstance(claim.constraint, sh.LanguageIn):
        return Doubt("It forbids every language but those used so far.")
    if isinstance(kinds := expected_of(claim), ex.UnionOf):
        is_long = len(kinds.operands) > 2 and not ex.is_data_range(kinds)
        if is_long or counts.misses >= FEWEST_OF_A_KIND:
            return Doubt("It lists the kinds met so far, and there may well be others.")
    for part in _parts(claim.test):
        if isinstance(part, ex.OneOf):
            values, owns = case.facts.expected(claim), case.context.ownership.owns
            is_typed = bool(values and values.by_class)
            uses = counts.confirmations // max(len(part.members), 1)
            is_closed = (
                len(part.members) > 1
                and case.passes(uses, uses)
                and all(
                    texts.is_keyword(one) if is_literal(one) else owns(one) and not is_typed
                    for one in part.members
                )
            )
            if not is_closed:
                return Doubt("It lists the values met so far, and nothing says there are no more.")
    return None


def coinciding_values(case: Case) -> Doubt | None:
    """Two flags that agree are correlated. Neither is a kind of the other."""
    if not isinstance(case.statement, ax.SubPropertyOf | ax.EquivalentProperties):
        return None
    for property in ax.arguments(case.statement):
        pairs = case.facts.pairs(property) if isinstance(property, ex.DataProperty) else None
        if pairs and case.passes(uses := len(pairs) // len(pairs.range), uses):
            return Doubt("The two take so few values that they can agree without being related.")
    return None


def transitive_without_chains(case: Case) -> Doubt | None:
    """With one value to a node, every chain that closes has a self-link as one of its steps."""
    match case.statement:
        case ax.Characteristic(ax.Trait.TRANSITIVE, property):
            counts = case.facts.count(ax.Characteristic(ax.Trait.FUNCTIONAL, property))
            if counts and counts.misses < FEWEST_OF_A_KIND:
                return Doubt("It holds only because the values link to themselves.")
    return None


def defective_values(case: Case) -> Doubt | None:
    literals = [] if is_domain(case.claim) else case.facts.literals(case.claim) or []
    if texts.mostly(texts.is_empty, literals):
        return Doubt("Most of the values are empty. That is a defect of the data, not a rule.")
    wants_strings = ex.Datatype(XSD.string) in _parts(expected_of(case.claim))
    if wants_strings and texts.mostly(texts.is_date_as_string, literals):
        return Doubt(
            "The values are dates written as strings. It would forbid writing them as dates."
        )
    return None


def limit_on_remarks(case: Case) -> Doubt | None:
    """Anyone may add a comment, a link or a translation. All that a class can ask is a label."""
    claim = case.claim
    if not claim.property or not is_reserved(claim.property.iri):
        return None
    is_of_labels = claim.property.iri == RDFS.label and claim.constraint == sh.MinCount(1)
    if is_of_labels or claim.constraint == sh.UniqueLang():
        return None
    return Doubt(f"It limits {case.name(claim.property.iri)} to how this one file uses it.")


def bare_node_kind(case: Case) -> Doubt | None:
    """That a link is an IRI is worth saying only if nothing more is known of its target."""
    if case.claim.constraint == sh.NodeKind(SH.BlankNode):
        named_too = case.claim._replace(constraint=sh.NodeKind(SH.BlankNodeOrIRI))
        instead = case.context.restater.shape(named_too)
        return Doubt("It would forbid giving these nodes a name.", instead=instead)
    values = isinstance(case.claim.constraint, sh.NodeKind) and case.facts.expected(case.claim)
    if values and case.claim.property and sum(values.by_class.values()) * 2 > values.total:
        return Doubt("The values are of too many classes to name, and it says next to nothing.")
    return None


def bound_on_text(case: Case) -> Doubt | None:
    """Each translation is one more value. In OWL that would be an inconsistency."""
    if not isinstance(case.claim.test, ex.Cardinality) and not isinstance(
        case.statement, ax.HasKey
    ):
        return None
    if (literals := case.facts.literals(case.claim)) is None:
        return CANNOT_TELL if isinstance(case.claim.property, ex.DataProperty) else None
    if texts.mostly(texts.is_tagged, literals):
        return Doubt("It counts language-tagged text, of which each translation is one more.")
    if not case.is_shape and case.claim.test and texts.mostly(texts.is_free_text, literals):
        told = (
            "A translation or another spelling of this text would make the ontology inconsistent."
        )
        return Doubt(told, instead=as_shapes(case))
    return None


def observed_extreme(case: Case) -> Doubt | None:
    """The most or fewest values seen so far, unless nearly all nodes have just that many."""
    claim = case.claim
    if not isinstance(test := claim.test, ex.Cardinality) or test.count < 2:
        return None
    if (pairs := case.facts.pairs(test.property, claim.subject)) is None:
        return CANNOT_TELL
    at_it, holders = int((pairs.degrees == test.count).sum()), len(pairs.domain)
    if test.count > 2:
        is_fixed = at_it == holders
    else:  # as of parents, of whom often only one is known
        is_fixed = at_it >= holders * (0.5 if test.bound == ex.Bound.MAX else NEARLY_ALL)
    if is_fixed:
        return None
    return Doubt(f"{at_it:,} of {holders:,} nodes have just so many: it is no fixed number.")


def one_kind_among_many(case: Case) -> Doubt | None:
    """Most compounds have a carbon atom among their atoms. That some have none is no error."""
    wanted, values = expected_of(case.claim), None
    is_conditional = bool(conditions_of(case.claim))  # its contrast shows what is only common
    if isinstance(case.claim.test, ex.SomeValuesFrom) and case.counts.misses and not is_conditional:
        values = case.facts.expected(case.claim)
    if not values or not isinstance(wanted, ex.Class) or wanted == ex.THING:
        return None
    if case.facts.nearly_all(values.by_class.get(wanted.iri, 0), values.total):
        return None
    return Doubt(f"{case.name(wanted.iri)} is only a common kind of value, which some nodes lack.")


def incidental_inverse(case: Case) -> Doubt | None:
    """What points at a node is a rule only for parts: a whole has many, and each has one whole."""
    claim, facts = case.claim, case.facts
    if not claim.property or not claim.property.inverse or is_domain(claim):
        return None
    if upper_bound(claim) != 1 and claim.constraint != sh.MinCount(1):
        told = "It is said more plainly along the property than against it."
        return Doubt(told) if case.is_shape else None
    every, own = facts.pairs(claim.property), facts.pairs(claim.property, claim.subject)
    members = facts.trials(Claim(claim.subject)) if claim.subject else facts.trials(claim)
    if every is None or own is None or members is None:
        return CANNOT_TELL
    has_one_whole = len(own) == len(own.domain) == members.total
    has_many_parts = not facts.nearly_all(len(every.range), len(every))
    if has_one_whole and has_many_parts and facts.nearly_all(len(own), len(every)):
        return None
    return Doubt("Its values are not parts, each of just one whole, so they may yet be shared.")


def no_identifier(case: Case) -> Doubt | None:
    """A key makes individuals the same, so it must be a code that every instance has."""
    claim = case.claim
    if not isinstance(case.statement, ax.HasKey) or not claim.property:
        return None
    if isinstance(claim.property, ex.ObjectProperty):
        return Doubt("That no two instances share a link does not make the link their identity.")
    literals, members = case.facts.literals(claim), case.facts.trials(Claim(claim.subject))
    if literals is None or members is None:
        return CANNOT_TELL
    if not case.facts.nearly_all(case.counts.reference, members.total):
        return Doubt(f"Only {case.counts.reference:,} of {members.total:,} instances have the key.")
    if not texts.mostly(texts.is_code, literals):
        return Doubt("Its values are names, dates or links, which differ only until two coincide.")
    expected = chance.equal_magnitudes(literals, case.counts.reference)
    if expected is not None and expected < CLEARLY_EXPECTED:
        return Doubt("Its values are measurements, or so far apart that they differ by chance.")
    return None


def narrowed_datatype(case: Case) -> Doubt | None:
    """Whole numbers so far are no reason to forbid the decimals that the ontology allows."""
    property, wanted = case.claim.property, expected_of(case.claim)
    if not property or not isinstance(wanted, ex.Datatype):
        return None
    for wide in with_supertypes(wanted.iri)[1:-1]:
        stated = ax.PropertyRange(ex.DataProperty(property.iri), ex.Datatype(wide))
        if wide != RDF.PlainLiteral and stated in case.context.ontology.axioms:
            told = case.context.wording.quoted([stated])
            instead = case.context.restater.expecting(case.statement, case.claim, stated.range)
            return Doubt(f"It narrows {told} only to what the data happens to hold.", (), instead)
    return None


def _parts(expression: ex.Expression | None) -> Iterator[ex.Expression | ex.Property]:
    return ex.walk(expression) if expression else iter(())
