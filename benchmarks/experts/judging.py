"""Verdicts on a statement, by the schema that experts wrote for the same data."""

from enum import StrEnum
from functools import cached_property
from pathlib import Path

from benchmarks.experts.claims import ANY_SUBJECT, TRAIT_KINDS, TYPE_KINDS, ExpertClaim, Kind
from benchmarks.experts.recall import SupportedFacts
from benchmarks.experts.schema import read_schema, read_triples
from benchmarks.experts.statements import StatementReader
from miner.model.candidates import Statement
from miner.model.hierarchy import Step
from miner.model.terms import Term
from miner.model.vocabulary import RDFS, SH


class Verdict(StrEnum):
    """What the experts' schema makes of a claim."""

    CONFIRMED = "confirmed"  # it says as much
    CONTRADICTED = "contradicted"  # it covers the same ground, and allows more or something else
    SILENT = "silent"


class Judge:
    """A judge of advice on the data in one folder of the corpus's `experts/`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._schema = read_schema(folder)
        self._reader = StatementReader(self._schema)

    def verdicts(self, statement: Statement) -> dict[ExpertClaim, Verdict]:
        """Return the claims that an axiom or a shape makes, each with its verdict."""
        return {claim: self.verdict(claim) for claim in self._reader.claims_of(statement)}

    @cached_property
    def supported_facts(self) -> SupportedFacts:
        """The facts that advice could have found. Only this reads the folder's data."""
        return SupportedFacts(self._schema, read_triples(self.folder / "data.nt.gz"))

    def verdict(self, claim: ExpertClaim) -> Verdict:
        """Return the verdict on one claim."""
        match claim.kind:
            case Kind.DISJOINT:
                return self._on_disjointness(claim.owner, claim.value)
            case Kind.SUBCLASS | Kind.EQUIVALENT:
                return self._on_inclusion(claim)
            case Kind.INVERSE:
                return self._on_inverse(claim.property, claim.value)
            case Kind.SUBPROPERTY:
                return self._on_subproperty(claim.property, claim.value)
            case kind if kind in (Kind.DISJOINT_PROPERTIES, *TRAIT_KINDS):
                return _verdict(confirmed=self._schema.states(claim))
            case Kind.DOMAIN:
                return self._on_domain(claim.property, claim.value)
            case Kind.CLASS | Kind.DATATYPE:
                return self._on_value_types(claim)
            case Kind.NODE_KIND:
                return self._on_node_kind(claim)
        return self._on_constraint(claim)

    def _on_disjointness(self, first: Term, second: Term) -> Verdict:
        classes = self._schema.classes
        shared_subclasses = classes.descendants(first) & classes.descendants(second)
        return _verdict(self._schema.are_disjoint(first, second), bool(shared_subclasses))

    def _on_inclusion(self, claim: ExpertClaim) -> Verdict:
        is_below = self._schema.is_under(claim.owner, claim.value)
        is_above = self._schema.is_under(claim.value, claim.owner)
        holds = is_below if claim.kind == Kind.SUBCLASS else is_below and is_above
        are_related = is_below or is_above or self._schema.are_disjoint(claim.owner, claim.value)
        return _verdict(holds, are_related)

    def _on_inverse(self, first: Step, second: Step) -> Verdict:
        inverses = self._schema.inverses
        return _verdict(second in inverses(first), bool(inverses(first) or inverses(second)))

    def _on_subproperty(self, sub: Step, sup: Step) -> Verdict:
        above = self._schema.superproperties
        return _verdict(sup in above(sub), sub in above(sup))

    def _on_domain(self, property: Step, classes: frozenset[Term]) -> Verdict:
        """Judge by the experts' domains, or else by the classes that they give the property."""
        domains = self._schema.values_for(ANY_SUBJECT, property, Kind.DOMAIN)
        if not domains and (describers := self._schema.describers(property)):
            domains = [describers]
        holds = any(self._schema.is_within(domain, classes) for domain in domains)
        return _verdict(holds, bool(domains))

    def _on_value_types(self, claim: ExpertClaim) -> Verdict:
        stated = self._schema.values_for(claim.owner, claim.property, *TYPE_KINDS)
        if not stated:
            return self._on_subclasses(claim)
        holds = any(self._schema.is_within(types, claim.value) for types in stated)
        # To allow any literal is to leave the datatype open.
        takes_a_side = any(types != {RDFS.Literal} for types in stated)
        return _verdict(holds, takes_a_side)

    def _on_node_kind(self, claim: ExpertClaim) -> Verdict:
        """Confirm a kind of node that is stated, or that a type or a list of values settles."""
        owner, property, _, node_kind = claim
        type_kind = Kind.DATATYPE if node_kind == SH.Literal else Kind.CLASS
        is_settled = bool(self._schema.values_for(owner, property, type_kind, Kind.IN))
        is_stated = node_kind in self._schema.values_for(owner, property, Kind.NODE_KIND)
        return _verdict(confirmed=is_settled or is_stated)

    def _on_constraint(self, claim: ExpertClaim) -> Verdict:
        """Judge a claim on the number or the form of a property's values.

        Experts who describe the property on the class, and leave the constraint out, contradict
        it. A domain or a range alone is no such description.
        """
        if self._is_demanded(claim):
            return Verdict.CONFIRMED
        describers = self._schema.describers(claim.property)
        if any(self._schema.is_under(claim.owner, describer) for describer in describers):
            return Verdict.CONTRADICTED
        if claim.kind == Kind.MIN:
            return _verdict(contradicted=self._is_only_for_subclasses(claim))
        return self._on_subclasses(claim)

    def _is_demanded(self, claim: ExpertClaim) -> bool:
        """Tell whether the experts have a constraint that is at least as strict as the claim."""

        def stated(*kinds: Kind) -> list:
            return self._schema.values_for(claim.owner, claim.property, *kinds)

        match claim.kind:
            case Kind.MIN:
                return any(least >= claim.value for least in stated(Kind.MIN))
            case Kind.MAX:
                return any(most <= claim.value for most in stated(Kind.MAX))
            case Kind.IN:
                return any(members <= claim.value for members in stated(Kind.IN, Kind.HAS_VALUE))
            case Kind.HAS_VALUE:
                return claim.value in stated(Kind.IN, Kind.HAS_VALUE)
            case Kind.UNIQUE_LANG:
                return bool(stated(Kind.UNIQUE_LANG)) or 1 in stated(Kind.MAX)
            case Kind.PATTERN | Kind.LANGUAGE_IN:
                return bool(stated(claim.kind))  # their values are not compared
        return False

    def _is_only_for_subclasses(self, claim: ExpertClaim) -> bool:
        """Tell whether the experts give the property to just some subclasses of the owner."""
        if claim.owner not in self._schema.declared:
            return False
        domains = self._schema.values_for(ANY_SUBJECT, claim.property, Kind.DOMAIN)
        if not domains:
            return bool(self._describers_below(claim))
        is_within, owner = self._schema.is_within, {claim.owner}
        return any(is_within(domain, owner) and not is_within(owner, domain) for domain in domains)

    def _on_subclasses(self, claim: ExpertClaim) -> Verdict:
        """Judge the claim on each class below its owner where the experts describe the property."""
        subclasses = self._schema.topmost(self._describers_below(claim))
        verdicts = {self.verdict(claim._replace(owner=subclass)) for subclass in subclasses}
        if Verdict.CONTRADICTED in verdicts:
            return Verdict.CONTRADICTED
        return _verdict(confirmed=Verdict.CONFIRMED in verdicts)

    def _describers_below(self, claim: ExpertClaim) -> list[Term]:
        is_under = self._schema.is_under
        return [
            describer
            for describer in self._schema.describers(claim.property)
            if is_under(describer, claim.owner) and not is_under(claim.owner, describer)
        ]


def _verdict(confirmed: bool = False, contradicted: bool = False) -> Verdict:
    """Return the verdict for which there are grounds. Grounds to confirm come first."""
    if confirmed:
        return Verdict.CONFIRMED
    return Verdict.CONTRADICTED if contradicted else Verdict.SILENT
