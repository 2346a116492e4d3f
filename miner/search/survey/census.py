"""The classes of a graph as matrices: their instances, overlaps and inclusions."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from miner.evidence.local import LocalDataset
from miner.graph.nodesets import Ids, Mask, NodeSet, contains
from miner.graph.relation import Relation
from miner.jobs import Job
from miner.model import expressions as ex
from miner.model.terms import Term
from miner.model.vocabulary import SH, is_reserved
from miner.search.survey.settings import SurveySettings
from miner.search.survey.sparse import entries_at, ones, row_numbers, with_entries

# Past this many stated inclusions, direct or not, what only repeats a chain of them is left out.
_MANY_INCLUSIONS = 500


def takes_axioms(property: ex.Property) -> bool:
    """Tell whether it may be in an axiom. Inverse paths and RDF's and OWL's own terms may not."""
    return not property.inverse and not is_reserved(property.iri)


class Census:
    """The classes of a graph, with their sizes and overlaps, and which of them are surveyed.

    A class goes by its number in the typed graph. `overlaps` has the instances that each two share.
    `wider` leads from each class to those that the data shows to include it. `distinct` marks the
    classes that do not merely repeat a subclass. `population` is the number of typed nodes.
    """

    def __init__(self, local: LocalDataset, settings: SurveySettings, job: Job) -> None:
        self.local = local
        self.typed = typed = local.typed
        self.graph = typed.graph
        self.settings = settings
        self.cutoffs = settings.cutoffs(len(self.graph), len(typed.classes))
        self.classes = [ex.Class(term) for term in typed.classes]

        # An ontology that is its own data may hold shapes, which are no more data than its axioms.
        ordinary = np.array(
            [not is_reserved(term) and term not in SH for term in typed.classes], bool
        )
        self.sets = typed.sets.only(ordinary)
        self.set_types = self.sets.types.matrix(self.sets.number, len(self.classes))
        of_trials = self.sets.of_node
        self.overlaps = self._overlaps(of_trials)
        self.wider, self.distinct = self._inclusions()
        if typed.scope is not None:
            of_trials = of_trials[typed.scope]
            self.overlaps = self._overlaps(of_trials)
        self.sizes = self.overlaps.diagonal()
        self.population = int(np.count_nonzero(of_trials))

        chosen = set(settings.classes)
        self.selected: Mask = np.array(
            [not chosen or term in chosen for term in typed.classes], bool
        ) & (self.sizes >= self.cutoffs.min_trials)
        # The classes that get restrictions and shapes.
        self.described: Mask = self.selected if chosen else self.selected & self.distinct
        self.properties: list[ex.Property] = [
            ex.DataProperty(term) if has_literals else ex.ObjectProperty(term)
            for term, has_literals in local.properties(job).items()
            if term != typed.typing.type_property and term not in SH
        ]

    def selecting(self, properties: tuple[Term, ...]) -> "Census":
        """Return the same census, with only these properties selected."""
        census = copy.copy(self)
        census.settings = replace(self.settings, properties=properties)
        vars(census).pop("implied", None)  # it was made for the old selection
        return census

    @cached_property
    def implied(self) -> "Census":
        """The census for axioms, which follow inverses and subproperties.

        A property that the data never writes would only repeat others, so it has to be selected.
        """
        if not self.typed.followed:
            return self
        census = copy.copy(self)
        census.graph = graph = self.typed.implied
        census.properties = self.properties.copy()
        for term in self.settings.properties:
            if term in self.typed.followed and term not in self.graph.predicates:
                has_literals = graph.terms.is_literal[graph.relation(term).targets].mean() > 0.5
                kind = ex.DataProperty if has_literals else ex.ObjectProperty
                census.properties.append(kind(term))
        return census

    @cached_property
    def _has_many_inclusions(self) -> bool:
        above = (len(self.typed.hierarchy.ancestors(term)) - 1 for term in self.typed.classes)
        return sum(above) > _MANY_INCLUSIONS

    def far_above(self, term: Term) -> frozenset[Term]:
        """Return the classes stated to include this one only by a chain, in a large hierarchy."""
        if not self._has_many_inclusions:
            return frozenset()
        hierarchy = self.typed.hierarchy
        return hierarchy.ancestors(term).difference(hierarchy.parents(term), [term])

    @cached_property
    def aliases(self) -> Mask:
        """A mask of the classes that only give a used class another name, in a large hierarchy."""
        hierarchy, numbers = self.typed.hierarchy, self.typed.class_numbers
        chosen = self.settings.classes

        def is_alias(term: Term) -> bool:
            same = hierarchy.parents(term)
            is_only_a_name = bool(same) and same == hierarchy.children(term)
            return is_only_a_name and not self.distinct[numbers[term]] and term not in chosen

        is_large = self._has_many_inclusions
        return np.array([is_large and is_alias(term) for term in self.typed.classes], bool)

    def is_selected(self, property: ex.Property) -> bool:
        return not self.settings.properties or property.iri in self.settings.properties

    def pairs(self, property: ex.Property) -> Relation:
        """Return the property's pairs: in a sample, only those that start from a sampled node."""
        relation, scope = self.graph.relation(property.iri, property.inverse), self.typed.scope
        return relation if scope is None else relation.where(contains(scope, relation.sources))

    def types_of(self, nodes: Ids) -> csr_array:
        """Return the matrix of the nodes by their classes."""
        return self.set_types[self.sets.of_node.take(nodes)]

    def counts_by_class(self, groups: Sequence[NodeSet]) -> csr_array:
        """Return a matrix of how many nodes of each group each class has."""
        rows = np.arange(len(groups)).repeat(list(map(len, groups)))
        sets = self.sets.of_node.take(np.concatenate(groups))
        return ones(rows, sets, (len(groups), self.sets.number)) @ self.set_types

    def are_near_identical(self, first: NDArray, second: NDArray) -> Mask:
        """Tell for each pair of classes whether they have nearly the same instances."""
        larger = np.maximum(self.sizes[first], self.sizes[second])
        return self.cutoffs.nearly_all(entries_at(self.overlaps, first, second), larger)

    def _inclusions(self) -> tuple[Relation, Mask]:
        """Return `wider` and `distinct`.

        A class is wider if it has all the instances of another, and clearly more. Which of two
        near-identical classes is the wider is a question for the user, so neither hides the other.
        A class is not distinct if it has only the instances of one of its known subclasses.
        """
        sizes, rows = self.overlaps.diagonal(), row_numbers(self.overlaps)
        within = self.overlaps.data == sizes[rows]
        lower, upper = rows[within], self.overlaps.indices[within]
        proper = ~self.cutoffs.nearly_all(sizes[lower], sizes[upper])
        distinct = np.ones(len(sizes), bool)
        tied = (sizes[lower] == sizes[upper]) & (lower != upper)
        for first, second in zip(lower[tied].tolist(), upper[tied].tolist(), strict=True):
            if self._stands_for(self.classes[first].iri, self.classes[second].iri):
                distinct[second] = False
        return Relation.of(lower[proper], upper[proper]), distinct

    def _stands_for(self, term: Term, other: Term) -> bool:
        """Tell whether, of two classes with the same instances, the first is the one to keep.

        That is the subclass or, of two equivalent classes, the one that the data writes more.
        """
        ancestors, asserted = self.typed.hierarchy.ancestors, self.typed.asserted_instances
        if other not in ancestors(term):
            return False
        if term not in ancestors(other):
            return True
        return (-len(asserted(term)), term) < (-len(asserted(other)), other)

    def _overlaps(self, sets: Ids) -> csr_array:
        """Count the instances that each two classes share, among nodes with these sets of types."""
        types, sizes = self.set_types, np.bincount(sets, minlength=self.sets.number)
        overlaps = types.T.tocsr() @ with_entries(types, sizes[row_numbers(types)])
        overlaps.sort_indices()
        return overlaps
