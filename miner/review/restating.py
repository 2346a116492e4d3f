"""The same claim of another class, with another filler, or as a shape."""

from collections.abc import Container
from dataclasses import replace

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Statement
from miner.model.claims import Claim, Claims, is_domain, owner_of
from miner.model.terms import Term
from miner.syntax.shacl.translation import Translator, owned_by

Statements = tuple[Statement, ...]


class Restater:
    """Says a claim in another way. Each method gives no statement where there is no such way."""

    def __init__(
        self, claims: Claims, translator: Translator | None, data_properties: Container[Term] = ()
    ) -> None:
        self._claims = claims
        self._translator = translator
        self._data_properties = data_properties

    def of_class(self, statement: Statement, claim: Claim, term: Term) -> Statements:
        """Return the statement as made of another class."""
        owner = ex.Class(term)
        if isinstance(statement, ax.SubClassOf):
            return (replace(statement, sub=owner),)
        if isinstance(statement, ax.HasKey):
            return (replace(statement, owner=owner),)
        return self.shape(claim._replace(subject=owner))

    def expecting(self, statement: Statement, claim: Claim, wanted: ex.Expression) -> Statements:
        """Return the statement as expecting other values, or in a domain other subjects."""
        if isinstance(statement, ax.PropertyDomain | ax.PropertyRange):
            return (type(statement)(statement.property, wanted),)
        if claim.property and is_domain(claim):
            return self.shapes_of(ax.PropertyDomain(claim.property, wanted))
        if not claim.subject or not isinstance(claim.test, ex.Quantified):
            return ()
        axiom = ax.SubClassOf(claim.subject, replace(claim.test, filler=wanted))
        if isinstance(statement, ax.Axiom):
            return (axiom,)
        is_of_each_value = isinstance(claim.test, ex.AllValuesFrom)
        if self._translator and is_of_each_value and isinstance(wanted, ex.Class):
            constraint = self._translator.value_of_class(wanted.iri)
            return self.shape(claim._replace(constraint=constraint))
        return self.shapes_of(axiom)

    def shapes_of(self, axiom: ax.Axiom) -> Statements:
        """Return the axiom as one shape for each constraint, as a survey gives them."""
        if not self._translator or not (shape := self._translator.shape_of(axiom)):
            return ()
        # An instance of a class is never a literal, which the translation of a bound spells out.
        claims = [
            claim
            for claim in self._claims.of(shape)
            if claim.property or not isinstance(claim.constraint, sh.NodeKind)
        ]
        if not all(owner_of(claim) and claim.property for claim in claims):
            return (shape,)
        return tuple(part for claim in claims for part in self.shape(claim))

    def naming(self, statement: Statement, claim: Claim, old: Term, new: Term) -> Statements:
        """Return the statement with one class in the place of another, wherever that stands."""
        before, after = ex.Class(old), ex.Class(new)
        if isinstance(statement, ax.DisjointClasses):
            return (ax.DisjointClasses(statement.operands - {before} | {after}),)
        if claim.subject == before:
            return self.of_class(statement, claim, new)
        if isinstance(statement, ax.SubClassOf) and statement.sup == before:
            return (replace(statement, sup=after),)
        return self.expecting(statement, claim, after)

    def shape(self, claim: Claim) -> Statements:
        """Return the shape that makes a claim which has a constraint, of a named class."""
        owner, property, constraint = owner_of(claim), claim.property, claim.constraint
        if not (self._translator and owner and constraint):
            return ()
        if property:
            constraint = sh.on_path(sh.step(property.iri, property.inverse), constraint)
        return (owned_by(owner, self._translator.for_class(owner, [constraint])),)

    def as_declared(self, property: ex.Property) -> ex.Property:
        """Return a property that was read from a shape's path as a data property, if it is one."""
        is_data = not property.inverse and property.iri in self._data_properties
        return ex.DataProperty(property.iri) if is_data else property
