"""Which candidates are forms of one fact."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from hashlib import sha256
from itertools import combinations
from typing import NamedTuple

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate, Review, Statement
from miner.model.claims import (
    Claim,
    class_of,
    conditions_of,
    disjoint_pair,
    is_domain,
    is_unreadable_as_shape,
    named_pair,
    owner_of,
)
from miner.model.definitions import definition_in
from miner.model.hierarchy import Hierarchy
from miner.model.terms import Term
from miner.review.facts.facts import Facts
from miner.review.reasons import Hidden
from miner.syntax.functional.writer import functional
from miner.syntax.statements import id_of

Pair = tuple[Term, Term]


class RowPlace(NamedTuple):
    """The row of a candidate, and the class that the row is listed under."""

    row: str
    about: Term


class _Key(NamedTuple):
    """What the forms of one fact have in common. The row's id is the hash of its text."""

    text: str
    about: Term = ""


def assign_rows(
    candidates: Mapping[Statement, Candidate],
    claims: Mapping[Statement, list[Claim]],
    reviews: Mapping[Statement, Review],
    facts: Facts,
) -> dict[Statement, RowPlace]:
    """Return the row of each candidate."""
    claim_of = {statement: _common_claim(its_claims) for statement, its_claims in claims.items()}
    row_keys = _RowKeys(claim_of, reviews, facts)
    keys = {statement: row_keys.of(statement, claim) for statement, claim in claim_of.items()}
    for statement in candidates:
        # As a shape, a chain is one more constraint on the property that it implies.
        if isinstance(statement, ax.PropertyChain) and reviews[statement].outside_dl:
            keys[statement] = row_keys.of(statement, Claim(None, statement.sup))
    # A shape that only writes an axiom down in SHACL goes with that axiom.
    spelt = [form for form in candidates.values() if form.kind == "axiom" and form.shape in keys]
    for axiom in sorted(spelt, key=lambda axiom: keys[axiom.statement]):
        if axiom.shape and is_unreadable_as_shape(claim_of[axiom.statement]):
            keys[axiom.shape] = keys[axiom.statement]
    places = {
        key: RowPlace(sha256(f"row {key.text}".encode()).hexdigest()[:16], key.about)
        for key in set(keys.values())
    }
    return {statement: places[key] for statement, key in keys.items()}


def _common_claim(claims: list[Claim]) -> Claim:
    """Return a claim that stands for them all, as far as the row goes."""
    first, *others = claims
    are_alike = all(
        (other.subject, other.property) == (first.subject, first.property) for other in others
    )
    return (
        first if not others or (first.property and are_alike) else Claim(first.subject or ex.THING)
    )


class _RowKeys:
    """Gives statements their keys, which depend on what else the run recommends."""

    def __init__(
        self, claim_of: Mapping[Statement, Claim], reviews: Mapping[Statement, Review], facts: Facts
    ) -> None:
        recommended = {key: claim for key, claim in claim_of.items() if reviews[key].recommended}
        self._homes = _homes(list(recommended.values()), facts)
        apart = set(filter(None, map(disjoint_pair, recommended, recommended.values())))
        self._apart = {pair: key for pairs, key in _disjoint_groups(apart, facts) for pair in pairs}
        questions = (key for key, review in reviews.items() if review.hidden_as == Hidden.QUESTION)
        asked = list(filter(None, map(named_pair, questions)))
        self._alike = Hierarchy([*asked, *((second, first) for first, second in asked)])

    def of(self, statement: Statement, claim: Claim) -> _Key:
        owner = owner_of(claim)
        if claim.property and (owner or claim.subject is None):
            property = claim.property.iri
            if not owner or claim.property.inverse:
                owner = self._homes.get(property, "")
            return _Key(f"{owner} {property}", owner)
        if claim.subject and claim.property and conditions_of(claim):
            return _Key(f"{functional(claim.subject)} {claim.property.iri}", class_of(claim) or "")
        if pair := disjoint_pair(statement, claim):
            return self._apart.get(pair) or _Key(f"apart {pair}")
        if owner and isinstance(claim.test, ex.Class):
            return self._inclusion(owner, claim.test.iri)
        if pair := named_pair(statement):
            return self._inclusion(*pair)
        if isinstance(statement, ax.SubPropertyOf | ax.EquivalentProperties | ax.InverseProperties):
            terms = [
                argument.iri
                for argument in ax.arguments(statement)
                if isinstance(argument, ex.Property)
            ]
            is_inverse = isinstance(statement, ax.InverseProperties)
            first = terms[0] if isinstance(statement, ax.SubPropertyOf) else min(terms)
            return _Key(f"{is_inverse} {sorted(terms)}", self._homes.get(first, ""))
        if isinstance(statement, ax.PropertyChain):
            return _Key(id_of(statement), self._homes.get(statement.steps[0].iri, ""))
        if definition := definition_in(statement):
            owner = definition.defined.iri
        elif isinstance(statement, ax.DisjointUnion):
            owner = statement.whole.iri
        return _Key(id_of(statement), owner or "")

    def _inclusion(self, sub: Term, sup: Term) -> _Key:
        """Return a key that is the same both ways, and for all the classes of one question."""
        if self._alike.parents(sub) and sup in (alike := self._alike.ancestors(sub)):
            return _Key(f"alike {min(alike)}", min(alike))
        return _Key(f"{min(sub, sup)} within {max(sub, sup)}", sub)


def _homes(claims: Sequence[Claim], facts: Facts) -> dict[Term, Term]:
    """Map each property to the class whose row takes what is said of the property as a whole."""
    owners: dict[Term, set[Term]] = defaultdict(set)
    domains: dict[Term, set[Term]] = defaultdict(set)
    for claim in claims:
        if claim.property and not claim.property.inverse:
            if owner := owner_of(claim):
                owners[claim.property.iri].add(owner)
            elif is_domain(claim) and isinstance(claim.test, ex.Class):
                domains[claim.property.iri].add(claim.test.iri)
    homes = {property: min(classes) for property, classes in domains.items()}
    for property, classes in owners.items():
        subjects = facts.trials(Claim(None, ex.ObjectProperty(property)))
        covering = facts.covering(subjects) if subjects else []
        if with_all_subjects := [term for term in covering if term in classes]:
            homes[property] = with_all_subjects[0]
        elif len(classes) == 1:
            homes[property] = min(classes)
    return homes


def _disjoint_groups(pairs: set[Pair], facts: Facts) -> Iterator[tuple[list[Pair], _Key]]:
    """Yield groups of disjoint pairs, each with the key of its row.

    A group is classes that are all apart in the data, or else one class with those apart from it.
    """
    partners: dict[Term, set[Term]] = defaultdict(set)  # of the pairs that have no row yet
    for first, second in pairs:
        partners[first].add(second)
        partners[second].add(first)

    def is_apart(term: Term, other: Term) -> bool:
        return (min(term, other), max(term, other)) in pairs or facts.shared(term, other) == 0

    by_degree = sorted(partners, key=lambda term: (-len(partners[term]), term))
    for centre in by_degree:
        members = [centre]
        for other in by_degree:
            if other in partners[centre] and all(is_apart(other, member) for member in members[1:]):
                members.append(other)
        among = {pair for pair in combinations(sorted(members), 2) if pair[1] in partners[pair[0]]}
        rest = {
            (min(centre, partner), max(centre, partner)) for partner in partners[centre]
        } - among
        for group in filter(None, [among | rest] if len(members) < 3 else [among, rest]):
            listed = sorted(group)
            for first, second in listed:
                partners[first].remove(second)
                partners[second].remove(first)
            yield listed, _Key(f"apart {listed[0] if len(listed) == 1 else listed}", centre)
