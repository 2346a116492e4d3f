"""What someone who browses asks of the data, and the answers from the index."""

import heapq
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple, Protocol

import numpy as np

from miner.evidence.typed_graph import TypedGraph
from miner.graph.nodesets import Mask, NodeSet
from miner.jobs import Job
from miner.model.terms import Term, Triple, address_of, is_iri, lexical_form, local_name
from miner.model.texts import searchable

UNTYPED = ""  # stands for the class of nodes that have none

_TERMS_AT_ONCE = 10_000


class End(NamedTuple):
    """The distinct subjects, or values, of a property: how many, and of what classes."""

    total: int
    by_class: Mapping[Term, int]  # as asserted; literals by their datatype


class Ends(NamedTuple):
    """What a property's subjects and values are."""

    subjects: End
    values: End
    sample: int | None = None  # the triples that were looked at, if not all


class Lookup(Protocol):
    """The questions that browsing asks of the data."""

    def property_sizes(self, properties: Sequence[Term], job: Job) -> Iterator[tuple[Term, int]]:
        """Yield each predicate with its number of triples, as that becomes known."""

    def members(self, term: Term, limit: int, job: Job) -> list[Term]:
        """Return instances of the class."""

    def ends(self, property: Term, job: Job) -> Ends:
        """Return the classes of the property's subjects and of its values."""

    def mentions(self, node: Term, limit: int, job: Job) -> list[Triple]:
        """Return triples that have the node as their value."""

    def named(
        self, text: str, properties: Sequence[Term], limit: int, job: Job
    ) -> Iterator[list[tuple[Term, str]]]:
        """Yield nodes with the text in their name or in a value of the properties, with that name.

        They come in batches, the quickest to find first.
        """

    def some_values(self, property: Term, limit: int, job: Job) -> list[Term]:
        """Return a few of the property's values, or none if they cannot be had quickly."""

    def known_values(self, node: Term, property: Term) -> list[Term]:
        """Return the node's values without waiting. A server's are those of `fetch_values`."""

    def known_subjects(self, property: Term, values: Sequence[Term]) -> list[Term]:
        """Return the nodes that have one of these among their `known_values`."""

    def fetch_values(self, property: Term, job: Job) -> list[Triple]:
        """Fetch this property along with labels from now on, and return what that adds so far.

        An empty string stands for no property.
        """
        return []

    def unlisted_classes(self, text: str, job: Job) -> list[Term]:
        """Return classes with just this label, local name or IRI, if not all could be listed."""
        return []

    def fetch_language(self, language: str, job: Job) -> list[Triple]:
        """Fetch the labels that were left out while nobody wanted this language."""
        return []


def is_address(text: str) -> bool:
    """Tell whether the text that is sought may reach into the namespace of an IRI."""
    return any(sign in text for sign in ":/#")


class IndexLookup(Lookup):
    """The `Lookup` of a graph in memory."""

    def __init__(self, typed: TypedGraph) -> None:
        self._typed, self._graph = typed, typed.graph

    def property_sizes(self, properties: Sequence[Term], job: Job) -> Iterator[tuple[Term, int]]:
        return ((property, len(self._graph.relation(property))) for property in properties)

    def members(self, term: Term, limit: int, job: Job) -> list[Term]:
        return self._graph.terms.decode(self._typed.instances(term)[:limit])

    def ends(self, property: Term, job: Job) -> Ends:
        relation = self._graph.relation(property)
        return Ends(self._end(relation.domain), self._end(relation.range))

    def mentions(self, node: Term, limit: int, job: Job) -> list[Triple]:
        graph, nodes = self._graph, self._graph.terms.nodes([node])
        triples = (
            (subject, predicate, node)
            for predicate in graph.predicates
            for subject in graph.terms.decode(
                graph.relation(predicate).ending_in(nodes).sources[:limit]
            )
        )
        return list(islice(triples, limit))

    def named(
        self, text: str, properties: Sequence[Term], limit: int, job: Job
    ) -> Iterator[list[tuple[Term, str]]]:
        graph, wanted = self._graph, searchable(text)
        relations = [graph.relation(property) for property in properties]
        is_name = graph.terms.is_iri.copy()
        for relation in relations:
            is_name[relation.targets] |= graph.terms.is_literal[relation.targets]
        matches = []
        for _, name, number in heapq.nsmallest(limit, self._names_with(wanted, is_name, job)):
            if graph.terms.is_iri[number]:
                matches.append((graph.terms[number], name))
                continue
            for relation in relations:
                subjects = graph.terms.decode(relation.inverse.targets_of(number)[:limit])
                matches += ((subject, name) for subject in subjects if is_iri(subject))
        yield matches

    def some_values(self, property: Term, limit: int, job: Job) -> list[Term]:
        values = self._graph.relation(property).targets
        return self._graph.terms.decode(values[:: max(1, len(values) // limit)][:limit])

    def known_values(self, node: Term, property: Term) -> list[Term]:
        return self._graph.values(node, property)

    def known_subjects(self, property: Term, values: Sequence[Term]) -> list[Term]:
        graph = self._graph
        return graph.terms.decode(
            graph.relation(property).ending_in(graph.terms.nodes(values)).domain
        )

    def _names_with(self, wanted: str, is_name: Mask, job: Job) -> Iterator[tuple[int, str, int]]:
        """Yield the length, the text and the id of each name that contains what is wanted."""
        terms = self._graph.terms
        name_of_iri = address_of if is_address(wanted) else local_name
        for start in range(0, len(terms), _TERMS_AT_ONCE):
            job.check()
            stop = min(start + _TERMS_AT_ONCE, len(terms))
            block = terms.text[terms.offsets[start] : terms.offsets[stop]]
            lines = searchable(block.decode("utf-8", "surrogatepass"))
            if wanted not in lines:
                continue
            for number, line in enumerate(lines.split("\n"), start):
                if wanted in line and is_name[number]:
                    term = terms[number]
                    name = name_of_iri(term) if is_iri(term) else lexical_form(term)
                    if wanted in searchable(name):
                        yield len(name), name, number

    def _end(self, nodes: NodeSet) -> End:
        typed, graph = self._typed, self._graph
        literals = nodes[graph.terms.is_literal[nodes]]
        types = typed.asserted_types.starting_in(nodes)
        by_class = Counter({UNTYPED: len(nodes) - len(literals) - len(types.domain)})
        for codes, terms in (
            (types.targets, typed.classes),
            (graph.literals.datatype_codes(literals), graph.literals.datatypes),
        ):
            by_class.update(dict(zip(terms, np.bincount(codes).tolist(), strict=False)))
        return End(len(nodes), +by_class)  # the plus drops the classes with a count of 0
