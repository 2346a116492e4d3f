"""What an axiom or a shape says of a class's property, or of its place in the hierarchy."""

from collections.abc import Iterator
from typing import NamedTuple

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Statement
from miner.model.terms import Term, is_iri, local_name
from miner.model.vocabulary import RDFS, is_reserved
from miner.review.claims import Claim, Claims, is_domain, owner_of, upper_bound
from miner.syntax.manchester.writer import ManchesterWriter
from miner.syntax.names import Names
from miner.syntax.shacl.summary import ShapeSummary
from miner.syntax.tokens import plain_text

IS_A = RDFS.subClassOf


class Fact(NamedTuple):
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


class FactReader:
    def __init__(self, names: Names) -> None:
        self._names, self._claims = names, Claims(names)
        self._writer, self._summary = ManchesterWriter(names.label), ShapeSummary(names.label)

    def of(self, statement: Statement) -> list[Fact]:
        claims = (claim for one in _simple(statement) for claim in self._claims.of(one))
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
            classes = sorted(one.iri for one in options if isinstance(one, ex.Class))
            for one in filter(is_named, classes):
                yield Fact(one, property.iri, property.inverse)
        elif property.iri != IS_A:
            yield self._filled(Fact(owner, property.iri, property.inverse), claim, statement)

    def _filled(self, fact: Fact, claim: Claim, statement: Statement) -> Fact:
        match claim.test, claim.constraint, statement:
            case ex.AllValuesFrom(_, filler), _, _:
                return self._with_values(fact, filler)._replace(of_all=True)
            case ex.SomeValuesFrom(_, filler), _, _:
                return self._with_values(fact, filler)._replace(least=1)
            case ex.Cardinality(bound, count, _, filler), _, _:
                least = 0 if bound == ex.Bound.MAX else count
                return self._with_values(fact, filler)._replace(
                    least=least, most=upper_bound(claim)
                )
            case ex.HasValue(_, value), _, _:
                return self._with_values(fact, ex.OneOf(frozenset({value})))._replace(least=1)
            case ex.HasSelf(), _, _:
                return fact._replace(values="itself", least=1)
            case _, sh.NodeKind(kind), _:
                return fact._replace(values=local_name(kind), of_all=True)
            case _, sh.UniqueLang(), _:
                return fact._replace(remark="one for each language")
            case _, _, ax.HasKey():
                return fact._replace(remark="a key")
            case _, _, ax.Characteristic(trait):
                return fact._replace(remark=trait.lower())
        said = self._summary.constraint(claim.constraint) if claim.constraint else []
        return fact._replace(remark=plain_text(said))

    def _with_values(self, fact: Fact, filler: ex.Expression) -> Fact:
        if isinstance(filler, ex.UnionOf) and all(isinstance(c, ex.Class) for c in filler.operands):
            classes = {one.iri for one in filler.operands if isinstance(one, ex.Class)}
            filler = ex.union_of(map(ex.Class, self._names.topmost(classes)))
        if filler in (ex.THING, ex.LITERAL):
            return fact
        target = filler.iri if isinstance(filler, ex.Class) and is_named(filler.iri) else ""
        values, is_datatype = plain_text(self._writer.part(filler)), isinstance(filler, ex.Datatype)
        return fact._replace(target=target, values=values, is_datatype=is_datatype)


def is_named(term: Term) -> bool:
    return bool(term) and is_iri(term) and not is_reserved(term)


def _simple(statement: Statement) -> list[Statement]:
    """What a definition or a conjunction says of its named class, one conjunct at a time."""
    match statement:
        case ax.SubClassOf(sub, sup):
            pairs = [(sub, sup)]
        case ax.EquivalentClasses(operands):
            pairs = [(one, other) for one in operands for other in operands - {one}]
        case ax.DisjointUnion(whole, operands):
            pairs = [(one, whole) for one in operands]
        case _:
            return [statement]
    return [ax.SubClassOf(sub, one) for sub, sup in pairs for one in ex.conjuncts(sup)]
