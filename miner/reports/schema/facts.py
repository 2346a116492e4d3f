"""What an axiom or a shape says of a class's property, or of its place in the hierarchy."""

from collections.abc import Iterator
from typing import NamedTuple

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Statement
from miner.model.claims import Claim, Claims, is_domain, owner_of
from miner.model.property_summary import Demand, ValueKind, demand_of
from miner.model.terms import Term, is_iri, local_name
from miner.model.vocabulary import RDFS, is_reserved
from miner.review.rows.titles import remark_in_words
from miner.syntax.functional.writer import functional
from miner.syntax.manchester.writer import ManchesterWriter
from miner.syntax.names import Names
from miner.syntax.shacl.summary import ShapeSummary
from miner.syntax.tokens import plain_text

IS_A = RDFS.subClassOf


class Fact(NamedTuple):
    """A claim in plain values, as a run file keeps it to draw the schema without the data."""

    owner: Term  # empty if it holds wherever the property is used
    property: Term
    inverse: bool = False
    target: Term = ""  # the class of the values, if it is one named class
    values: str = ""  # what the values are, in words
    of_all: bool = False  # otherwise the counts are of those values alone
    is_datatype: bool = False
    least: int = 0
    most: int | None = None
    remark: str = ""
    kind: str = ""  # without a target: what the values are, in functional syntax or as a node kind

    def demand(self) -> Demand:
        kind = None
        if identity := self.target or self.kind:
            kind = ValueKind(identity, self.target, self.is_datatype, identity in sh.NODE_KINDS)
        return Demand(self.least, self.most, kind, self.of_all)


class FactReader:
    """Reads statements as facts."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self._claims = Claims(names)
        self._writer = ManchesterWriter(names.label)
        self._constraints = ShapeSummary(names.label)

    def of(self, statement: Statement) -> list[Fact]:
        parts = (
            [statement] if isinstance(statement, sh.Shape) else ax.conjunct_by_conjunct(statement)
        )
        claims = (claim for part in parts for claim in self._claims.of(part))
        return [fact for claim in claims for fact in self._of_claim(claim, statement)]

    def _of_claim(self, claim: Claim, statement: Statement) -> Iterator[Fact]:
        owner, property = owner_of(claim) or "", claim.property
        if claim.subject and not is_named(owner):
            return
        if property is None:
            if owner and isinstance(claim.test, ex.Class) and is_named(claim.test.iri):
                yield Fact(owner, IS_A, target=claim.test.iri)
        elif is_domain(claim):
            options = claim.test.operands if isinstance(claim.test, ex.UnionOf) else [claim.test]
            classes = sorted(option.iri for option in options if isinstance(option, ex.Class))
            for domain in filter(is_named, classes):
                yield Fact(domain, property.iri, property.inverse)
        elif property.iri != IS_A:
            yield self._filled(Fact(owner, property.iri, property.inverse), claim, statement)

    def _filled(self, fact: Fact, claim: Claim, statement: Statement) -> Fact:
        """Add to the bare fact what the claim demands, or else a remark."""
        if demand := demand_of(claim):
            fact = fact._replace(least=demand.least, most=demand.most, of_all=demand.of_all)
            return self._with_kind(fact, demand.kind) if demand.kind else fact
        if isinstance(claim.test, ex.HasSelf):
            return fact._replace(values="itself", kind=functional(claim.test), least=1)
        remark = remark_in_words(statement, claim)
        if not remark and claim.constraint:
            remark = plain_text(self._constraints.constraint(claim.constraint))
        return fact._replace(remark=remark)

    def _with_kind(self, fact: Fact, kind: ValueKind) -> Fact:
        if isinstance(kind.identity, sh.NodeKind):
            return fact._replace(values=local_name(kind.identity.kind), kind=kind.identity.kind)
        assert isinstance(kind.identity, ex.Expression)
        filler = self._without_subclasses(kind.identity)
        fact = fact._replace(values=plain_text(self._writer.part(filler)))
        if isinstance(filler, ex.Class) and is_named(filler.iri):
            return fact._replace(target=filler.iri)
        return fact._replace(kind=functional(filler), is_datatype=kind.is_datatype)

    def _without_subclasses(self, filler: ex.Expression) -> ex.Expression:
        """Drop from a union of classes those that lie below another."""
        if isinstance(filler, ex.UnionOf):
            classes = {operand.iri for operand in filler.operands if isinstance(operand, ex.Class)}
            if len(classes) == len(filler.operands):
                return ex.union_of(map(ex.Class, self._names.topmost(classes)))
        return filler


def is_named(term: Term) -> bool:
    """Tell whether the term is an IRI of the user's domain."""
    return bool(term) and is_iri(term) and not is_reserved(term)
