"""A row in one line: `City, 'in country': exactly one Country`."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from math import comb
from typing import NamedTuple

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Candidate, Statement
from miner.model.claims import (
    Claim,
    Claims,
    disjoint_pair,
    is_domain,
    is_unreadable_as_shape,
    named_pair,
    owner_of,
)
from miner.model.property_summary import Bounds, PropertySummary, ValueKind, demand_of
from miner.model.terms import Term, local_name
from miner.review.rows.rows import Row
from miner.syntax.display import display_tokens
from miner.syntax.manchester.writer import ManchesterWriter, by_label
from miner.syntax.names import Names
from miner.syntax.quantities import counted
from miner.syntax.shacl.summary import ShapeSummary
from miner.syntax.tokens import COMMA, SPACE, Role, Token, joined, plain_text, shortlisted, spaced

_MOST_NAMED = 8
_SEMICOLON = Token("; ")
_COLON = Token(":", Role.KEYWORD)
_USED_ONLY_ON = Token("used only on", Role.QUANTIFIER)


class _Stated(NamedTuple):
    """A claim, and the statement that makes it."""

    statement: Statement
    claim: Claim


class RowTitles:
    """Writes the titles of rows, as text or as tokens."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self._claims = Claims(names)
        self._writer = ManchesterWriter(by_label(names))
        self._constraints = ShapeSummary(by_label(names))

    def text(self, row: Row) -> str:
        return plain_text(self.tokens(row))

    def tokens(self, row: Row) -> list[Token]:
        statements = self._titled_statements(row)
        if row.is_question and all(map(named_pair, statements)):
            classes = {term for statement in statements for term in named_pair(statement) or ()}
            return spaced(self._listed(classes), _words("have nearly the same instances"))
        chains = [statement for statement in statements if isinstance(statement, ax.PropertyChain)]
        others = [statement for statement in statements if statement not in chains]
        if not (chains and others):
            return self._of_statements(row, statements)
        first_chain = min((display_tokens(chain, self._names) for chain in chains), key=plain_text)
        phrases = [self._of_statements(row, others), first_chain]
        if len(chains) > 1:
            phrases.append([_words(counted(len(chains) - 1, "more chain"))])
        return joined(phrases, _SEMICOLON)

    def without_head(self, statement: Statement) -> list[Token]:
        """Return what one form says, without the class and the property that its row names."""
        stated = [_Stated(statement, claim) for claim in self._claims.of(statement)]
        if _sole_property(stated):
            return self._said_of_property(stated)
        return display_tokens(statement, self._names)

    def kind(self, kind: ValueKind) -> list[Token]:
        if isinstance(kind.identity, sh.NodeKind):
            return [Token(local_name(kind.identity.kind), Role.NAME, kind.identity.kind)]
        assert isinstance(kind.identity, ex.Expression)
        return self._writer.part(kind.identity)

    def _titled_statements(self, row: Row) -> list[Statement]:
        """Return the statements that the row stands for."""
        axiom_of = axioms_spelt_by_shapes(row.forms, self._claims)
        proposed = (form.statement for form in row.proposed or row.stands_for)
        return list(dict.fromkeys(axiom_of.get(statement, statement) for statement in proposed))

    def _of_statements(self, row: Row, statements: list[Statement]) -> list[Token]:
        stated = [
            _Stated(statement, claim)
            for statement in statements
            for claim in self._claims.of(statement)
        ]
        if property := _sole_property(stated):
            return self._of_property(row.about, property, stated)
        pairs = {disjoint_pair(statement, claim) for statement, claim in stated}
        if len(pairs) > 1 and None not in pairs:
            return self._of_disjointness([pair for pair in pairs if pair])
        axioms = [statement for statement in statements if not isinstance(statement, sh.Shape)]
        phrases = (display_tokens(statement, self._names) for statement in axioms or statements)
        return joined(phrases, _SEMICOLON)

    def _of_disjointness(self, pairs: Sequence[tuple[Term, Term]]) -> list[Token]:
        degrees = Counter(term for pair in pairs for term in pair)
        ((centre, degree),) = degrees.most_common(1)
        if degree == len(pairs):
            others = self._listed(degrees.keys() - {centre})
            return spaced(self._writer.term(centre), Token("DisjointWith", Role.KEYWORD), others)
        possible_pairs = comb(len(degrees), 2)
        if len(pairs) == possible_pairs:
            return spaced(self._listed(degrees), _words("are all disjoint"))
        extent = f"are disjoint in {len(pairs)} of {possible_pairs} pairs"
        return spaced(self._listed(degrees), _words(extent))

    def _of_property(self, about: Term, property: Term, stated: list[_Stated]) -> list[Token]:
        owners = (owner_of(claim) for _, claim in stated if _is_forward(claim))
        owner = next(filter(None, owners), about)
        head = joined(([self._writer.term(term)] for term in (owner, property) if term), COMMA)
        return spaced([*head, _COLON], self._said_of_property(stated))

    def _said_of_property(self, stated: list[_Stated]) -> list[Token]:
        forward = [item for item in stated if _is_forward(item.claim)]
        backward = [claim for _, claim in stated if not _is_forward(claim)]
        phrases = [*self._of_values(forward), *self._of_holders(backward)]
        distinct = {plain_text(phrase): phrase for phrase in phrases}
        return joined(distinct.values(), _SEMICOLON)

    def _of_values(self, stated: list[_Stated]) -> Iterator[list[Token]]:
        """Yield how many values there are of what kind, and then whatever that leaves unsaid."""
        stated = sorted(stated, key=_telling_first)
        summary, leading_kind, bounds = self._summarised([claim for _, claim in stated])
        if leading_kind or _quantity(bounds):
            yield self._quantified(bounds, leading_kind, "value")
        for statement, claim in stated:
            demand = None if isinstance(claim.test, ex.HasValue) else demand_of(claim)
            if is_domain(claim) and claim.test:
                yield spaced(_USED_ONLY_ON, self._writer.part(claim.test))
            elif not demand:
                yield self._remark(statement, claim)
            elif demand.kind and demand.kind != leading_kind:
                # OWL's datatypes include each other, so the axiom's may differ from the shape's.
                is_of_owl = demand.kind.is_datatype and not isinstance(statement, sh.Shape)
                if demand.of_all and not is_of_owl:
                    yield spaced(_words("only"), self.kind(demand.kind))
                elif summary.counts_apart(demand):
                    yield self._quantified(summary.bounds(demand.kind), demand.kind, "value")

    def _of_holders(self, claims: list[Claim]) -> Iterator[list[Token]]:
        """Yield what is said along the inverse of the property."""
        of_classes = [claim for claim in claims if claim.subject]
        for subject in dict.fromkeys(claim.subject for claim in of_classes or claims):
            own = [claim for claim in claims if claim.subject in (subject, None)]
            each = self._writer.part(subject) if subject else [Token("value")]
            _, kind, bounds = self._summarised(own)
            holders = self._quantified(bounds, kind, "node")
            yield spaced(_words("each"), each, _words("belongs to"), holders)

    def _summarised(
        self, claims: list[Claim]
    ) -> tuple[PropertySummary[Claim], ValueKind | None, Bounds[Claim]]:
        """Return the claims' summary, the kind of value to lead with, and that kind's bounds."""
        demands = [
            (demand, claim)
            for claim in claims
            if not isinstance(claim.test, ex.HasValue) and (demand := demand_of(claim))
        ]
        summary = PropertySummary(demands, self._names.hierarchy)
        if summary.kind:
            return summary, summary.kind, summary.bounds()
        kind = next((demand.kind for demand, _ in demands if demand.kind), None)
        return summary, kind, summary.bounds(kind)

    def _quantified(self, bounds: Bounds[Claim], kind: ValueKind | None, noun: str) -> list[Token]:
        """Return a phrase such as `exactly one City`, `only City` or `at most 2 values`."""
        quantity = _words(_quantity(bounds) or "only")
        if kind:
            return spaced(quantity, self.kind(kind))
        is_one = (bounds.most or bounds.least) == 1
        return spaced(quantity, Token(noun if is_one else f"{noun}s"))

    def _remark(self, statement: Statement, claim: Claim) -> list[Token]:
        if words := remark_in_words(statement, claim):
            return [_words(words)]
        if claim.constraint:
            return self._constraints.constraint(claim.constraint)
        return self._writer.part(claim.test) if claim.test else []

    def _listed(self, terms: Iterable[Term]) -> list[Token]:
        return shortlisted(([self._writer.term(term)] for term in terms), _MOST_NAMED, COMMA)


def under_heading(title: list[Token], heading: Term) -> list[Token]:
    """Shorten the title of a property's row, for a place where its class stands above it."""
    if title[0].term != heading or title[3:4] != [_COLON]:
        return title
    *start, last = title[2:]
    if last.term == heading and start[-2:] == [_USED_ONLY_ON, SPACE]:
        return [*start[:-2], _words("used only here")]
    return [*start, last]


def axioms_spelt_by_shapes(forms: Iterable[Candidate], claims: Claims) -> dict[object, Statement]:
    """Return, by its shape, each axiom that compares properties or classes, or has a condition.

    Such a shape reads far better as its axiom.
    """
    return {
        form.shape: form.statement
        for form in forms
        if form.kind == "axiom"
        and (named_pair(form.statement) or is_unreadable_as_shape(claims.of(form.statement)[0]))
    }


def _sole_property(stated: Sequence[_Stated]) -> Term | None:
    """Return the property, if all the claims are about one and none has a condition."""
    properties = {claim.property.iri if claim.property else None for _, claim in stated}
    is_plain = all(claim.subject is None or owner_of(claim) for _, claim in stated)
    return properties.pop() if len(properties) == 1 and is_plain else None


def _is_forward(claim: Claim) -> bool:
    return claim.property is not None and not claim.property.inverse


def remark_in_words(statement: Statement, claim: Claim) -> str:
    """Return the few words that say a characteristic, a key or sh:uniqueLang, or nothing."""
    if isinstance(statement, ax.Characteristic):
        return statement.trait.lower()
    if isinstance(statement, ax.HasKey):
        return "a key"
    return "one for each language" if isinstance(claim.constraint, sh.UniqueLang) else ""


def _words(text: str) -> Token:
    return Token(text, Role.QUANTIFIER)


def _telling_first(stated: _Stated) -> tuple[bool, bool, bool, bool, str]:
    """Sort what each value is first, as a shape says it of this class, and a domain last."""
    statement, claim = stated
    of_each = isinstance(claim.test, ex.AllValuesFrom) or isinstance(claim.constraint, sh.NodeKind)
    is_list = isinstance(claim.constraint, sh.In)
    return is_domain(claim), not of_each, is_list, not isinstance(statement, sh.Shape), str(claim)


def _quantity(bounds: Bounds[Claim]) -> str:
    """Return the bounds in words, or nothing if there are none."""
    least, most = bounds.least, bounds.most
    if most is None:
        return f"at least {_number(least)}" if least else ""
    if least == most:
        return f"exactly {_number(most)}"
    return f"{_number(least)} to {most}" if least else f"at most {_number(most)}"


def _number(count: int) -> str:
    return "one" if count == 1 else str(count)
