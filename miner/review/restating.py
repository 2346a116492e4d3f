"""The same claim of another class, with another filler, or as a shape."""

from dataclasses import replace

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Statement
from miner.model.claims import Claim, Claims, owner_of
from miner.model.terms import Term
from miner.syntax.shacl.translation import Translator, owned_by

Statements = tuple[Statement, ...]


class Restater:
    """Each method gives no statement where there is no such way to say it."""

    def __init__(self, claims: Claims, translator: Translator | None) -> None:
        self._claims = claims
        self._translator = translator

    def of_class(self, statement: Statement, claim: Claim, term: Term) -> Statements:
        owner = ex.Class(term)
        if isinstance(statement, ax.SubClassOf):
            return (replace(statement, sub=owner),)
        if isinstance(statement, ax.HasKey):
            return (replace(statement, owner=owner),)
        return self.shape(claim._replace(subject=owner))

    def expecting(self, statement: Statement, claim: Claim, wanted: ex.Expression) -> Statements:
        if isinstance(statement, ax.PropertyDomain | ax.PropertyRange):
            return (type(statement)(statement.property, wanted),)
        if not claim.subject or not isinstance(claim.test, ex.Quantified):
            return ()
        axiom = ax.SubClassOf(claim.subject, replace(claim.test, filler=wanted))
        if isinstance(statement, ax.Axiom):
            return (axiom,)
        if (
            self._translator
            and isinstance(claim.test, ex.AllValuesFrom)
            and isinstance(wanted, ex.Class)
        ):
            return self.shape(
                claim._replace(constraint=self._translator.value_of_class(wanted.iri))
            )
        return self.shapes_of(axiom)

    def shapes_of(self, axiom: ax.Axiom) -> Statements:
        """One shape for each constraint, as a survey gives them."""
        if not self._translator or not (shape := self._translator.shape_of(axiom)):
            return ()
        # An instance of a class is never a literal, which the translation of a bound spells out.
        claims = [
            one
            for one in self._claims.of(shape)
            if one.property or not isinstance(one.constraint, sh.NodeKind)
        ]
        if not all(owner_of(one) and one.property for one in claims):
            return (shape,)
        return tuple(part for claim in claims for part in self.shape(claim))

    def naming(self, statement: Statement, claim: Claim, old: Term, new: Term) -> Statements:
        """With one class in the place of another, wherever that stands."""
        before, after = ex.Class(old), ex.Class(new)
        if isinstance(statement, ax.DisjointClasses):
            return (ax.DisjointClasses(statement.operands - {before} | {after}),)
        if claim.subject == before:
            return self.of_class(statement, claim, new)
        if isinstance(statement, ax.SubClassOf) and statement.sup == before:
            return (replace(statement, sup=after),)
        return self.expecting(statement, claim, after)

    def shape(self, claim: Claim) -> Statements:
        owner, property, constraint = owner_of(claim), claim.property, claim.constraint
        if not (self._translator and owner and constraint):
            return ()
        if property:
            path = sh.step(property.iri, property.inverse)
            constraint = sh.on_path(path, constraint)
        return (owned_by(owner, self._translator.for_class(owner, [constraint])),)
