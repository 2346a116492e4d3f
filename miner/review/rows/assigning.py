"""Which candidates are forms of one fact, and the order of the rows."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from hashlib import sha256
from itertools import combinations
from typing import NamedTuple

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate, Statement
from miner.model.hierarchy import Hierarchy
from miner.model.terms import Term
from miner.review.claims import Claim, Claims, disjoint_pair, is_domain, named_pair, owner_of
from miner.review.rows.rows import is_question
from miner.syntax.statements import id_of

Pair = tuple[Term, Term]


class Place(NamedTuple):
    row: str
    about: Term


class _Fact(NamedTuple):
    key: str
    about: Term = ""


def assign_rows(candidates: Sequence[Candidate], claims: Claims) -> list[Place]:
    """For reviewed candidates, in their order."""
    read = [(one, _common_claim(claims.of(one.statement))) for one in candidates]
    facts = _Facts(read)
    found = [facts.of(one.statement, claim) for one, claim in read]
    # A shape that only writes an axiom down in SHACL goes with that axiom.
    of_axioms = {
        one.shape: fact
        for (one, claim), fact in zip(read, found, strict=True)
        if one.kind == "axiom" and one.shape and claim.test is None
    }
    places: dict[_Fact, Place] = {}
    assigned = []
    for one, fact in zip(candidates, found, strict=True):
        if of_axioms and one.kind == "shape":
            fact = of_axioms.get(one.shape, fact)  # type: ignore[arg-type]
        if fact not in places:
            places[fact] = Place(sha256(f"row {fact.key}".encode()).hexdigest()[:16], fact.about)
        is_listed = one.review.recommended or is_question(one)
        assigned.append(places[fact] if is_listed else Place(places[fact].row, ""))
    return assigned


def in_order(candidates: Sequence[Candidate]) -> list[Candidate]:
    """The recommended, by class and by row, the best first; then the questions; then the rest."""
    recommended = [one for one in candidates if one.review.recommended]
    best: dict[str, float] = defaultdict(float)  # of each row and of each class
    for one in recommended:
        for key in (one.review.row, one.review.about or one.review.row):
            best[key] = max(best[key], one.review.gain)

    def rank(one: Candidate) -> tuple[float, str, float, str, float]:
        row, group = one.review.row, one.review.about or one.review.row
        return -best[group], group, -best[row], row, -one.review.gain

    questions = sorted(
        filter(is_question, candidates), key=lambda one: (-one.counts.reference, one.review.row)
    )
    rest = (one for one in candidates if not one.review.recommended and not is_question(one))
    return [*sorted(recommended, key=rank), *questions, *rest]


def _common_claim(claims: list[Claim]) -> Claim:
    """One that stands for them all, as far as the row goes."""
    first = claims[0]
    if len(claims) == 1 or (first.property and all(one[:2] == first[:2] for one in claims)):
        return first
    return Claim(first.subject or ex.THING)


class _Facts:
    def __init__(self, read: Sequence[tuple[Candidate, Claim]]) -> None:
        recommended = [(one.statement, claim) for one, claim in read if one.review.recommended]
        self._homes = _homes([claim for _, claim in recommended])
        apart = {pair for one, claim in recommended if (pair := disjoint_pair(one, claim))}
        self._apart = {pair: fact for pairs, fact in _disjoint_groups(apart) for pair in pairs}
        asked = [
            pair for one, _ in read if is_question(one) and (pair := named_pair(one.statement))
        ]
        self._alike = Hierarchy([*asked, *(pair[::-1] for pair in asked)])

    def of(self, statement: Statement, claim: Claim) -> _Fact:
        owner = owner_of(claim) if claim.subject != ex.THING else None
        if claim.property and (owner or claim.subject is None):
            property = claim.property.iri
            if not owner or claim.property.inverse:
                owner = self._homes.get(property, "")
            return _Fact(f"{owner} {property}", owner)
        if pair := disjoint_pair(statement, claim):
            return self._apart.get(pair) or _Fact(f"apart {pair}")
        if owner and isinstance(claim.test, ex.Class):
            return self._inclusion(owner, claim.test.iri)
        if pair := named_pair(statement):
            return self._inclusion(*pair)
        if isinstance(statement, ax.SubPropertyOf | ax.EquivalentProperties | ax.InverseProperties):
            terms = [one.iri for one in ax.arguments(statement) if isinstance(one, ex.Property)]
            is_inverse = isinstance(statement, ax.InverseProperties)
            first = terms[0] if isinstance(statement, ax.SubPropertyOf) else min(terms)
            return _Fact(f"{is_inverse} {sorted(terms)}", self._homes.get(first, ""))
        return _Fact(id_of(statement), owner or "")

    def _inclusion(self, sub: Term, sup: Term) -> _Fact:
        """Both ways, and among all the classes that one question is about."""
        if self._alike.parents(sub) and sup in (alike := self._alike.ancestors(sub)):
            return _Fact(f"alike {min(alike)}", min(alike))
        return _Fact(f"{min(sub, sup)} within {max(sub, sup)}", sub)


def _homes(claims: Sequence[Claim]) -> dict[Term, Term]:
    """For a property, the class whose row takes what is said of the property as a whole."""
    owners: dict[Term, set[Term]] = defaultdict(set)
    domains: dict[Term, set[Term]] = defaultdict(set)
    for claim in claims:
        if claim.property and not claim.property.inverse:
            if (owner := owner_of(claim)) and claim.subject != ex.THING:
                owners[claim.property.iri].add(owner)
            elif is_domain(claim) and isinstance(claim.test, ex.Class):
                domains[claim.property.iri].add(claim.test.iri)
    homes = {
        property: min(named & owners[property] or named) for property, named in domains.items()
    }
    return homes | {property: min(named) for property, named in owners.items() if len(named) == 1}


def _disjoint_groups(pairs: set[Pair]) -> Iterator[tuple[list[Pair], _Fact]]:
    """Classes that are all apart from each other; then each class with those left apart from it."""
    left = set(pairs)
    partners: dict[Term, set[Term]] = defaultdict(set)
    for first, second in pairs:
        partners[first].add(second)
        partners[second].add(first)
    by_degree = sorted(partners, key=lambda term: (-len(partners[term]), term))
    for start in by_degree:
        members = [start]
        for other in by_degree:
            if all((min(one, other), max(one, other)) in left for one in members):
                members.append(other)
        if len(members) > 2:
            among = list(combinations(sorted(members), 2))
            left.difference_update(among)
            yield among, _Fact(f"apart {sorted(members)}", start)
    while left:
        degrees = Counter(term for pair in left for term in pair)
        centre = min(degrees, key=lambda term: (-degrees[term], term))
        among = sorted(pair for pair in left if centre in pair)
        left.difference_update(among)
        yield among, _Fact(f"apart {among[0] if len(among) == 1 else among}", centre)
