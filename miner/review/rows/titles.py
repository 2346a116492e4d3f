"""A row in one line: `City, 'in country': exactly one Country`."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from math import comb

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Statement
from miner.model.terms import Term, local_name
from miner.review.claims import (
    Claim,
    Claims,
    disjoint_pair,
    is_domain,
    is_unreadable_as_shape,
    named_pair,
    owner_of,
    upper_bound,
)
from miner.review.rows.rows import Row
from miner.syntax.display import display_tokens
from miner.syntax.manchester.writer import ManchesterWriter, by_label
from miner.syntax.names import Names
from miner.syntax.quantities import counted
from miner.syntax.shacl.summary import ShapeSummary
from miner.syntax.tokens import COMMA, Role, Token, joined, plain_text, shortlisted, spaced

Read = tuple[Statement, Claim]

_MOST_NAMED = 8


class RowTitles:
    def __init__(self, names: Names) -> None:
        self._names = names
        self._claims = Claims(names)
        self._writer = ManchesterWriter(by_label(names))
        self._summary = ShapeSummary(by_label(names))

    def text(self, row: Row) -> str:
        return plain_text(self.tokens(row))

    def tokens(self, row: Row) -> list[Token]:
        # A shape that compares properties or has a condition reads far better as its axiom.
        spelt: dict[object, Statement] = {
            one.shape: one.statement
            for one in row.forms
            if one.kind == "axiom" and is_unreadable_as_shape(self._claims.of(one.statement)[0])
        }
        proposed = (one.statement for one in row.proposed or row.forms[:1])
        statements = list(dict.fromkeys(spelt.get(one, one) for one in proposed))
        if row.is_question:
            classes = {term for one in statements for term in named_pair(one) or ()}
            return spaced(self._listed(classes), _words("have nearly the same instances"))
        chains = [one for one in statements if isinstance(one, ax.PropertyChain)]
        others = [one for one in statements if one not in chains]
        if not (chains and others):
            return self._of_statements(row, statements)
        first = min((display_tokens(one, self._names) for one in chains), key=plain_text)
        more = [[_words(counted(len(chains) - 1, "more chain"))]] if chains[1:] else []
        return joined([self._of_statements(row, others), first, *more], _STOP)

    def _of_statements(self, row: Row, statements: list[Statement]) -> list[Token]:
        read = [(one, claim) for one in statements for claim in self._claims.of(one)]
        properties = {claim.property.iri if claim.property else None for _, claim in read}
        if len(properties) == 1 and (property := properties.pop()):
            if all(claim.subject is None or owner_of(claim) for _, claim in read):
                return self._of_property(row.about, property, read)
        elif len(pairs := {disjoint_pair(*one) for one in read}) > 1 and None not in pairs:
            return self._of_disjointness([pair for pair in pairs if pair])
        axioms = [one for one in statements if not isinstance(one, sh.Shape)]
        return joined((display_tokens(one, self._names) for one in axioms or statements), _STOP)

    def _of_disjointness(self, pairs: Sequence[tuple[Term, Term]]) -> list[Token]:
        degrees = Counter(term for pair in pairs for term in pair)
        ((centre, degree),) = degrees.most_common(1)
        if degree == len(pairs):
            others = self._listed(degrees.keys() - {centre})
            return spaced(self._writer.term(centre), Token("DisjointWith", Role.KEYWORD), others)
        every = comb(len(degrees), 2)
        how = (
            "are all disjoint"
            if len(pairs) == every
            else f"are disjoint in {len(pairs)} of {every} pairs"
        )
        return spaced(self._listed(degrees), _words(how))

    def _of_property(self, about: Term, property: Term, read: list[Read]) -> list[Token]:
        forward = [one for one in read if one[1].property and not one[1].property.inverse]
        owner = next(filter(None, (owner_of(claim) for _, claim in forward)), about)
        head = joined(([self._writer.term(one)] for one in (owner, property) if one), COMMA)
        backward = [claim for one, claim in read if (one, claim) not in forward]
        phrases = [*self._of_values(forward), *self._of_holders(backward)]
        unique = {plain_text(phrase): phrase for phrase in phrases}
        return spaced([*head, Token(":", Role.KEYWORD)], joined(unique.values(), _STOP))

    def _of_values(self, read: list[Read]) -> Iterator[list[Token]]:
        """How many values of what kind, and then whatever that leaves unsaid."""
        read = sorted(read, key=_by_weight)
        claims = [claim for _, claim in read]
        kind = next(filter(None, map(self._kind, claims)), [])
        quantity = _quantity(claims)
        if quantity or kind:
            yield spaced(_words(quantity or "only"), kind or Token("value" + "s" * _many(claims)))
        for statement, claim in read:
            if is_domain(claim) and claim.test:
                yield spaced(_words("used only on"), self._writer.part(claim.test))
            elif other := self._kind(claim):
                # OWL's datatypes include each other, so the axiom's may differ from the shape's.
                is_data = ex.is_data_range(getattr(claim.test, "filler", ex.THING))
                if other != kind and not (is_data and not isinstance(statement, sh.Shape)):
                    is_some = isinstance(claim.test, ex.SomeValuesFrom)
                    yield spaced(_words("some" if is_some else "only"), other)
            elif not _quantity([claim]):
                yield self._remark(statement, claim)

    def _of_holders(self, claims: list[Claim]) -> Iterator[list[Token]]:
        """What is said along the inverse of the property."""
        of_classes = [claim for claim in claims if claim.subject]
        for subject in dict.fromkeys(claim.subject for claim in of_classes or claims):
            own = [claim for claim in claims if claim.subject in (subject, None)]
            each = self._writer.part(subject) if subject else [Token("value")]
            kind = next(filter(None, map(self._kind, own)), [Token("node" + "s" * _many(own))])
            yield spaced(
                _words("each"), each, _words(f"belongs to {_quantity(own) or 'only'}"), kind
            )

    def _kind(self, claim: Claim) -> list[Token]:
        match claim.test, claim.constraint:
            case _, sh.NodeKind(kind):
                return [Token(local_name(kind), Role.NAME, kind)]
            case (ex.SomeValuesFrom(_, filler) | ex.AllValuesFrom(_, filler), _):
                return [] if filler in (ex.THING, ex.LITERAL) else self._writer.part(filler)
        return []

    def _remark(self, statement: Statement, claim: Claim) -> list[Token]:
        if isinstance(statement, ax.Characteristic):
            return [_words(statement.trait.lower())]
        if isinstance(statement, ax.HasKey):
            return [_words("a key")]
        if isinstance(claim.constraint, sh.UniqueLang):
            return [_words("one for each language")]
        if claim.constraint:
            return self._summary.constraint(claim.constraint)
        return self._writer.part(claim.test) if claim.test else []

    def _listed(self, terms: Iterable[Term]) -> list[Token]:
        return shortlisted(([self._writer.term(term)] for term in terms), _MOST_NAMED, COMMA)


_STOP = Token("; ")


def _words(text: str) -> Token:
    return Token(text, Role.QUANTIFIER)


def _by_weight(read: Read) -> tuple[bool, bool, bool, bool, str]:
    """What each value is comes first, as a shape says it of this class; a domain comes last."""
    statement, claim = read
    of_each = isinstance(claim.test, ex.AllValuesFrom) or isinstance(claim.constraint, sh.NodeKind)
    is_list = isinstance(claim.constraint, sh.In)
    return is_domain(claim), not of_each, is_list, not isinstance(statement, sh.Shape), str(claim)


def _bounds(claims: Sequence[Claim]) -> tuple[int, int | None]:
    least, most = [0], []
    for claim in claims:
        match claim.test:
            case ex.SomeValuesFrom():
                least.append(1)
            case ex.Cardinality(bound, count, _, ex.THING | ex.LITERAL):
                least += [count] * (bound != ex.Bound.MAX)
                most += [count] * (upper_bound(claim) is not None)
    return max(least), min(most, default=None)


def _many(claims: Sequence[Claim]) -> bool:
    least, most = _bounds(claims)
    return (most or least) != 1


def _quantity(claims: Sequence[Claim]) -> str:
    least, most = _bounds(claims)

    def number(count: int) -> str:
        return "one" if count == 1 else str(count)

    if most is None:
        return f"at least {number(least)}" if least else ""
    if least == most:
        return f"exactly {number(most)}"
    return f"{number(least)} to {most}" if least else f"at most {number(most)}"
