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
    row: str
    about: Term


class _Key(NamedTuple):
    text: str
    about: Term = ""


def assign_rows(
    candidates: Mapping[Statement, Candidate],
    claims: Mapping[Statement, list[Claim]],
    reviews: Mapping[Statement, Review],
    facts: Facts,
) -> dict[Statement, RowPlace]:
    read = {statement: _common_claim(found) for statement, found in claims.items()}
    rows = _Rows(read, reviews, facts)
    found = {statement: rows.of(statement, claim) for statement, claim in read.items()}
    for statement in candidates:
        # As a shape, a chain is one more constraint on the property that it implies.
        if isinstance(statement, ax.PropertyChain) and reviews[statement].outside_dl:
            found[statement] = rows.of(statement, Claim(None, statement.sup))
    # A shape that only writes an axiom down in SHACL goes with that axiom.
    spelt = [one for one in candidates.values() if one.kind == "axiom" and one.shape in found]
    for one in sorted(spelt, key=lambda one: found[one.statement]):
        if one.shape and is_unreadable_as_shape(read[one.statement]):
            found[one.shape] = found[one.statement]
    places = {
        key: RowPlace(sha256(f"row {key.text}".encode()).hexdigest()[:16], key.about)
        for key in set(found.values())
    }
    return {statement: places[key] for statement, key in found.items()}


def _common_claim(claims: list[Claim]) -> Claim:
    """One that stands for them all, as far as the row goes."""
    first = claims[0]
    if len(claims) == 1 or (first.property and all(one[:2] == first[:2] for one in claims)):
        return first
    return Claim(first.subject or ex.THING)


class _Rows:
    def __init__(
        self, read: Mapping[Statement, Claim], reviews: Mapping[Statement, Review], facts: Facts
    ) -> None:
        recommended = [(one, claim) for one, claim in read.items() if reviews[one].recommended]
        self._homes = _homes([claim for _, claim in recommended], facts)
        apart = {pair for one, claim in recommended if (pair := disjoint_pair(one, claim))}
        self._apart = {pair: key for pairs, key in _disjoint_groups(apart, facts) for pair in pairs}
        questions = (one for one, review in reviews.items() if review.hidden_as == Hidden.QUESTION)
        asked = list(filter(None, map(named_pair, questions)))
        self._alike = Hierarchy([*asked, *(pair[::-1] for pair in asked)])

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
            terms = [one.iri for one in ax.arguments(statement) if isinstance(one, ex.Property)]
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
        """Both ways, and among all the classes that one question is about."""
        if self._alike.parents(sub) and sup in (alike := self._alike.ancestors(sub)):
            return _Key(f"alike {min(alike)}", min(alike))
        return _Key(f"{min(sub, sup)} within {max(sub, sup)}", sub)


def _homes(claims: Sequence[Claim], facts: Facts) -> dict[Term, Term]:
    """For a property, the class whose row takes what is said of the property as a whole."""
    owners: dict[Term, set[Term]] = defaultdict(set)
    domains: dict[Term, Term] = {}
    for claim in claims:
        if claim.property and not claim.property.inverse:
            if owner := owner_of(claim):
                owners[claim.property.iri].add(owner)
            elif is_domain(claim) and isinstance(claim.test, ex.Class):
                domains[claim.property.iri] = min(
                    claim.test.iri, domains.get(claim.property.iri, "~")
                )
    homes = {}
    for property, named in owners.items():
        subjects = facts.trials(Claim(None, ex.ObjectProperty(property)))
        covering = [one for one in (facts.covering(subjects) if subjects else ()) if one in named]
        if covering or len(named) == 1:
            homes[property] = covering[0] if covering else min(named)
    return domains | homes


def _disjoint_groups(pairs: set[Pair], facts: Facts) -> Iterator[tuple[list[Pair], _Key]]:
    """Classes that are all apart in the data; failing that, one class with those apart from it."""
    partners: dict[Term, set[Term]] = defaultdict(set)  # of the pairs that have no row yet
    for first, second in pairs:
        partners[first].add(second)
        partners[second].add(first)

    def is_apart(one: Term, other: Term) -> bool:
        return (min(one, other), max(one, other)) in pairs or facts.shared(one, other) == 0

    by_degree = sorted(partners, key=lambda term: (-len(partners[term]), term))
    for centre in by_degree:
        members = [centre]
        for other in by_degree:
            if other in partners[centre] and all(is_apart(other, one) for one in members[1:]):
                members.append(other)
        among = {pair for pair in combinations(sorted(members), 2) if pair[1] in partners[pair[0]]}
        rest = {(min(centre, one), max(centre, one)) for one in partners[centre]} - among
        for group in filter(None, [among | rest] if len(members) < 3 else [among, rest]):
            listed = sorted(group)
            for first, second in listed:
                partners[first].remove(second)
                partners[second].remove(first)
            yield listed, _Key(f"apart {listed[0] if len(listed) == 1 else listed}", centre)
