"""The experts' facts that their data supports, and how many of those some advice recalls."""

from collections import defaultdict
from collections.abc import Iterable

from benchmarks.experts.claims import ANY_SUBJECT, ExpertClaim, Kind, Value
from benchmarks.experts.schema import ExpertSchema
from miner.model.hierarchy import Step
from miner.model.terms import Term, Triple, datatype_of, is_literal
from miner.model.vocabulary import RDF, RDFS

_LEAST_TRIALS = 22  # the fewest that, without a miss, give a Wilson lower bound of 0.85
_NEARLY_ALL = 0.95
# The kinds of fact that count towards recall, besides disjointness.
_ASKED_OF_EVERY_INSTANCE = (Kind.MIN, Kind.HAS_VALUE)
_ASKED_OF_VALUES = (
    *(Kind.MAX, Kind.CLASS, Kind.DATATYPE, Kind.DOMAIN, Kind.IN),
    *(Kind.INVERSE, Kind.SYMMETRIC, Kind.SUBPROPERTY),
)


class SupportedFacts:
    """The facts that hold in 95% of 22 or more trials, so that mining could have found them."""

    def __init__(self, schema: ExpertSchema, triples: Iterable[Triple]) -> None:
        self._schema = schema
        self._data = _Data(schema, triples)
        self._trials: dict[ExpertClaim, set[Term]] = {}
        for fact in schema.facts:
            nodes = self._data.trials(fact)
            if len(nodes) >= _LEAST_TRIALS and fact.value != {RDFS.Literal}:
                confirmations = sum(self._data.confirms(node, fact) for node in nodes)
                if confirmations >= _NEARLY_ALL * len(nodes):
                    self._trials[fact] = nodes

    def __len__(self) -> int:
        return len(self._trials)

    def recalled_by(self, claims: Iterable[ExpertClaim]) -> list[ExpertClaim]:
        """Return the facts of which the claims say as much, for 95% of the nodes concerned."""
        by_kind: dict[Kind, list[ExpertClaim]] = defaultdict(list)
        for claim in claims:
            by_kind[claim.kind].append(claim)
        return [fact for fact in self._trials if self._is_recalled(fact, by_kind[fact.kind])]

    def _is_recalled(self, fact: ExpertClaim, claims_of_kind: list[ExpertClaim]) -> bool:
        if fact.kind == Kind.DISJOINT:
            return any(self._separates(claim, fact) for claim in claims_of_kind)
        spellings = {fact.property}
        if fact.kind != Kind.INVERSE:
            spellings |= {inverse.inverted() for inverse in self._schema.inverses(fact.property)}
        owners = {
            claim.owner
            for claim in claims_of_kind
            if claim.property in spellings and self._is_as_strict(claim.value, fact)
        }
        if ANY_SUBJECT in owners:
            return True
        nodes = self._trials[fact]
        reached = set().union(*(nodes & self._data.instances(owner) for owner in owners))
        return len(reached) >= _NEARLY_ALL * len(nodes)

    def _separates(self, claim: ExpertClaim, fact: ExpertClaim) -> bool:
        """Tell whether a claimed disjointness has one class above each of the fact's two."""
        ancestors = self._schema.classes.ancestors
        unmatched = {claim.owner, claim.value} - ancestors(fact.owner)
        return len(unmatched) == 1 and unmatched <= ancestors(fact.value)

    def _is_as_strict(self, claimed: Value, fact: ExpertClaim) -> bool:
        match fact.kind:
            case Kind.MIN:
                return claimed >= fact.value
            case Kind.MAX | Kind.IN:
                return claimed <= fact.value
            case Kind.CLASS | Kind.DATATYPE | Kind.DOMAIN:
                return self._schema.is_within(claimed, fact.value)
        return claimed == fact.value


class _Data:
    """A graph in plain sets, so that no count rests on the code that is being judged."""

    def __init__(self, schema: ExpertSchema, triples: Iterable[Triple]) -> None:
        self._schema = schema
        self._values: dict[Step, dict[Term, set[Term]]] = defaultdict(lambda: defaultdict(set))
        for subject, predicate, value in triples:
            self._values[Step(predicate)][subject].add(value)
            self._values[Step(predicate, inverse=True)][value].add(subject)
        self._instances: dict[Term, set[Term]] = defaultdict(set)
        for asserted_class, members in self._values[Step(RDF.type, inverse=True)].items():
            for ancestor in schema.classes.ancestors(asserted_class):
                self._instances[ancestor] |= members

    def instances(self, owner: Term) -> set[Term]:
        """Return the instances of a class and of its subclasses in the experts' schema."""
        return self._instances[owner]

    def trials(self, fact: ExpertClaim) -> set[Term]:
        """Return the nodes that put the fact to a test, or none if recall leaves it out."""
        if fact.kind == Kind.DISJOINT:
            first, second = self.instances(fact.owner), self.instances(fact.value)
            return first | second if min(len(first), len(second)) >= _LEAST_TRIALS else set()
        if fact.kind not in _ASKED_OF_EVERY_INSTANCE + _ASKED_OF_VALUES:
            return set()
        subjects = self._values[fact.property].keys()
        if fact.owner == ANY_SUBJECT:
            return set(subjects)
        if fact.kind in _ASKED_OF_EVERY_INSTANCE:
            return self.instances(fact.owner)
        return self.instances(fact.owner) & subjects

    def confirms(self, node: Term, fact: ExpertClaim) -> bool:
        """Tell whether one of the fact's trials passes it."""
        values = self._values_of(node, fact.property)
        match fact.kind:
            case Kind.DISJOINT:
                return (node in self.instances(fact.owner)) != (node in self.instances(fact.value))
            case Kind.MIN:
                return len(values) >= fact.value
            case Kind.MAX:
                return len(values) <= fact.value
            case Kind.DOMAIN:
                return self._has_type(node, fact.value)
            case Kind.CLASS | Kind.DATATYPE:
                return all(self._has_type(value, fact.value) for value in values)
            case Kind.IN:
                return values <= fact.value
            case Kind.HAS_VALUE:
                return values >= fact.value
            case Kind.INVERSE:
                return values == self._values_of(node, fact.value.inverted())
            case Kind.SYMMETRIC:
                return values == self._values_of(node, fact.property.inverted())
            case Kind.SUBPROPERTY:
                return values <= self._values_of(node, fact.value)
        raise ValueError(f"a fact of the kind {fact.kind} has no trials")

    def _values_of(self, node: Term, property: Step | None) -> set[Term]:
        return self._values[property].get(node, set())

    def _has_type(self, term: Term, types: frozenset[Term]) -> bool:
        """Tell whether a node has one of the classes, or a literal one of the datatypes."""
        if is_literal(term):
            return self._schema.is_within({datatype_of(term)}, types)
        return any(term in self.instances(named_class) for named_class in types)
