"""The facts of a graph that is all in an index. None of them is unknown."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import chain

import numpy as np

from miner.evidence.local import LocalDataset
from miner.evidence.sufficiency import FEWEST_OF_A_KIND, NEARLY_ALL
from miner.evidence.type_sets import TypeSets
from miner.graph.nodesets import NodeSet, contains, intersect, union
from miner.graph.relation import Relation
from miner.jobs import Job
from miner.model import expressions as ex
from miner.model.candidates import Counts, Statement
from miner.model.claims import Claim, is_domain, is_of_values
from miner.model.terms import Term
from miner.model.vocabulary import is_reserved
from miner.review.facts.facts import Contrast, Facts, Nodes

_MOST_READ = 200

_Key = tuple[ex.Expression | None, ex.Property | None]


class IndexedFacts(Facts):
    """Facts read from the index. With `follows`, they include what the ontology implies."""

    def __init__(self, data: LocalDataset, error_rate: float, follows: bool = True) -> None:
        super().__init__(data.hierarchy, data.populated, error_rate)
        self._data, self._follows, self._rate = data, follows, error_rate
        # Statements are counted on `data`, which knows for each whether owl:sameAs applies.
        self._seen = data.for_axioms if follows else data
        self._typed = typed = self._seen.typed
        self._sizes: dict[Term, int] = dict(zip(typed.classes, typed.sizes.tolist(), strict=True))
        self._overlaps: dict[Term, Mapping[Term, int]] = {}
        self._counts: dict[Statement, Counts] = {}
        self._trials: dict[_Key, Nodes] = {}
        self._values: dict[_Key, Nodes] = {}
        self._literals: dict[_Key, list[Term]] = {}
        self._targeted: dict[Term, NodeSet] = {}
        self._last_pairs: tuple[_Key, Relation] = ((None, None), Relation())

    @cached_property
    def as_written(self) -> Facts:
        is_same = not (self._follows and self._typed.followed) and self._seen is self._data
        return self if is_same else IndexedFacts(self._data, self._rate, follows=False)

    @cached_property
    def total(self) -> int:
        return int(np.count_nonzero(self._sets.of_node))

    def size(self, term: Term) -> int:
        return self._sizes.get(term, 0)

    def overlaps(self, term: Term) -> Mapping[Term, int]:
        if term not in self._overlaps:
            self._overlaps[term] = self._nodes(self._typed.instances(term)).by_class
        return self._overlaps[term]

    def shared(self, first: Term, second: Term) -> int:
        smaller, larger = sorted((first, second), key=self.size)
        return self.overlaps(smaller).get(larger, 0)

    def count(self, statement: Statement) -> Counts | None:
        if statement not in self._counts:
            (self._counts[statement],) = self._data.count([statement], Job())
        return self._counts[statement] if self._counts[statement].known else None

    def trials(self, claim: Claim) -> Nodes:
        key = claim.subject, _property_needed(claim)
        if key not in self._trials:
            self._trials[key] = self._nodes(self._trial_nodes(claim))
        return self._trials[key]

    def _trial_nodes(self, claim: Claim) -> NodeSet:
        if property := _property_needed(claim):
            return self.pairs(property, claim.subject).domain
        return self._members(claim.subject)

    def expected(self, claim: Claim) -> Nodes:
        if is_domain(claim) or not claim.property:
            return self.trials(claim)
        if (key := (claim.subject, claim.property)) not in self._values:
            self._values[key] = self._nodes(self.pairs(claim.property, claim.subject).range)
        return self._values[key]

    def breaches(self, statement: Statement, claim: Claim) -> int:
        if not claim.property:
            return 0
        holders = self._relation(claim.property).domain
        return int(contains(holders, self._data.outcome(statement, Job()).misses).sum())

    def misses(self, statement: Statement) -> Nodes:
        return self._nodes(self._data.outcome(statement, Job()).misses)

    def mark_of_misses(self, statement: Statement, claim: Claim) -> ex.Property | None:
        misses = self._data.outcome(statement, Job()).misses
        if len(misses) < FEWEST_OF_A_KIND:
            return None
        trials = self._trial_nodes(claim)
        for property, holders in self._holders:
            if len(holders) < len(misses) * NEARLY_ALL or property == claim.property:
                continue
            if not contains(holders, misses[[0, -1]]).any():  # a quick look rules most out
                continue
            marked = int(contains(holders, misses).sum())
            are_most = marked >= max(FEWEST_OF_A_KIND, len(misses) * NEARLY_ALL)
            if are_most and marked >= contains(holders, trials).sum() * NEARLY_ALL:
                return property
        return None

    @cached_property
    def _holders(self) -> list[tuple[ex.Property, NodeSet]]:
        """Return each property and then each inverse with the nodes that have it, rarest first."""
        forward: list[tuple[ex.Property, NodeSet]] = []
        backward: list[tuple[ex.Property, NodeSet]] = []
        for term, has_literals in sorted(self._data.properties(Job()).items()):
            if is_reserved(term) or term == self._typed.typing.type_property:
                continue
            pairs = self._seen.graph.relation(term)
            if has_literals:
                forward.append((ex.DataProperty(term), pairs.domain))
            else:
                forward.append((ex.ObjectProperty(term), pairs.domain))
                backward.append((ex.ObjectProperty(term, inverse=True), pairs.range))
        return sorted(forward + backward, key=lambda entry: (entry[0].inverse, len(entry[1])))

    def pairs(self, property: ex.Property, subject: ex.Expression | None = None) -> Relation:
        if self._last_pairs[0] != (subject, property):  # one rule after another asks for the same
            pairs = self._relation(property)
            if subject or self._typed.scope is not None:
                pairs = pairs.starting_in(self._members(subject))
            self._last_pairs = (subject, property), pairs
        return self._last_pairs[1]

    def links(self, restriction: ex.Restriction, subject: ex.Expression) -> Relation:
        pairs = self.pairs(restriction.property, subject)
        if isinstance(restriction, ex.HasValue):
            return pairs.ending_in(self._typed.graph.terms.nodes([restriction.value]))
        if isinstance(restriction, ex.HasSelf):
            return pairs.where(pairs.sources == pairs.targets)
        fits = self._seen.extensions.fits
        return pairs.where(fits(restriction.property, pairs.targets, restriction.filler))

    def linked(self, restriction: ex.Restriction, subject: ex.Expression) -> Nodes:
        return self._nodes(self.links(restriction, subject).range)

    def contrast(self, claim: Claim, condition: ex.Expression) -> Contrast:
        assert claim.subject and claim.property and claim.test
        extensions, rest = self._seen.extensions, ex.conjuncts(claim.subject) - {condition}
        nodes = self._members(ex.intersection_of(rest) if rest else None)
        if is_of_values(claim):
            nodes = intersect(nodes, extensions.relation(claim.property).domain)
        meets = contains(extensions.of(condition), nodes)
        fails = ~contains(extensions.of(claim.test), nodes)
        kinds = self._sets.of_node[nodes]
        # One more than there are, since a few others say little of their kind.
        rates = np.bincount(kinds, fails & ~meets) / (np.bincount(kinds, ~meets) + 1)
        expected = float(rates[kinds[meets]].sum())
        return Contrast(int(meets.sum()), int((meets & fails).sum()), expected)

    def companions(self, subject: ex.Expression, restriction: ex.Restriction) -> Iterator[Term]:
        members, extensions = self._members(subject), self._data.extensions
        meeting = members[contains(extensions.of(restriction), members)]

        def has_them_all(nodes: NodeSet) -> bool:
            return self.nearly_all(int(contains(nodes, meeting).sum()), len(meeting))

        def has_no_others(nodes: NodeSet) -> bool:
            inside, in_all = (int(contains(nodes, among).sum()) for among in (meeting, members))
            return self.nearly_all(inside, in_all)

        for property, holders in self._holders:
            if property.inverse or not has_them_all(holders):
                continue
            values = self._nodes(self._relation(property).starting_in(meeting).range)
            by_value = (ex.SomeValuesFrom(property, ex.Class(term)) for term in values.by_class)
            picked = chain([holders], filter(has_them_all, map(extensions.of, by_value)))
            if any(map(has_no_others, picked)):
                yield property.iri

    def literals(self, claim: Claim) -> list[Term]:
        if not claim.property or claim.property.inverse:
            return []
        key = claim.subject, ex.ObjectProperty(claim.property.iri)
        if key not in self._literals:
            self._literals[key] = self._sampled_literals(claim.property, claim.subject)
        return self._literals[key]

    def _sampled_literals(self, property: ex.Property, subject: ex.Expression | None) -> list[Term]:
        terms = self._seen.graph.terms
        if not terms.is_literal[self._relation(property).range].any():
            return []
        values = self.pairs(property, subject).targets
        sample = values[:: len(values) // _MOST_READ + 1]
        is_literal = terms.is_literal[sample]
        return terms.decode(sample[is_literal]) if is_literal.sum() * 2 > len(sample) else []

    def targeted_within(self, term: Term) -> Mapping[Term, bool] | None:
        if not len(ids := self._targeted_by(term)):
            return None
        nodes = self.instances(term) if self._follows_as_a_validator else self._nodes(ids)
        assert nodes
        counts = {upper: nodes.by_class[upper] for upper in self.covering(nodes)}
        if not self._follows_as_a_validator:
            counts = {upper: int(contains(self._targeted_by(upper), ids).sum()) for upper in counts}
        near = {
            upper: count == len(ids)
            for upper, count in counts.items()
            if self.nearly_all(count, len(ids))
        }
        return near | dict.fromkeys(self._typed.data_hierarchy.ancestors(term), True)

    def _targeted_by(self, term: Term) -> NodeSet:
        """Return the nodes that sh:targetClass finds, which follows only the data's hierarchy."""
        if self._follows_as_a_validator:
            return self._typed.instances(term)
        if term not in self._targeted:
            below = self._typed.data_hierarchy.descendants(term)
            self._targeted[term] = union(map(self._typed.asserted_instances, below))
        return self._targeted[term]

    @cached_property
    def _follows_as_a_validator(self) -> bool:
        """Whether our instances follow just the subclass links that are in the data."""
        typed = self._typed
        followed = frozenset() if typed.typing.asserted_only else typed.hierarchy.edges
        return followed == typed.data_hierarchy.edges

    def _relation(self, property: ex.Property) -> Relation:
        graph = self._typed.implied if self._follows else self._typed.graph
        return graph.relation(property.iri, property.inverse)

    def _members(self, subject: ex.Expression | None) -> NodeSet:
        return self._typed.in_scope(self._seen.extensions.of(subject or ex.THING))

    def _nodes(self, nodes: NodeSet) -> Nodes:
        counts = self._sets.class_counts(nodes, len(self._sizes))
        numbers = np.flatnonzero(counts)
        classes = map(self._typed.classes.__getitem__, numbers.tolist())
        return Nodes(len(nodes), dict(zip(classes, counts[numbers].tolist(), strict=True)))

    @cached_property
    def _sets(self) -> TypeSets:
        return self._typed.sets.only(
            np.array([not is_reserved(term) for term in self._sizes], bool)
        )


def _property_needed(claim: Claim) -> ex.Property | None:
    """Return the property that a node must have a value of, to put the claim to a test."""
    return claim.property if claim.subject is None or is_of_values(claim) else None
