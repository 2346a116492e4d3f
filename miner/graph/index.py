"""The integer index: interned terms, and one sorted relation for each predicate."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

import numpy as np

from miner.graph.digest import digest_of
from miner.graph.literals import Literals
from miner.graph.nodesets import EMPTY, NodeSet
from miner.graph.origin import Origin
from miner.graph.relation import Relation, relations_of
from miner.graph.term_table import TermTable, term_line
from miner.model.terms import Term, Triple

_NO_PAIRS = Relation()


class Graph:
    """An RDF graph: a table of its terms, and for each predicate a relation between their ids."""

    def __init__(
        self,
        terms: TermTable,
        relations: Mapping[Term, Relation],
        prefixes: Mapping[str, str] | None = None,
    ) -> None:
        self.terms = terms
        self.predicates = sorted(relations)
        self.prefixes = dict(prefixes or {})
        self.origin: Origin | None = None
        self._relations = relations

    @classmethod
    def of(cls, triples: Iterable[Triple], prefixes: Mapping[str, str] | None = None) -> Graph:
        """Return the graph of some triples, whose terms are not checked."""
        ids: dict[Term, int] = {}
        numbered = array(
            "i", (ids.setdefault(term, len(ids)) for triple in triples for term in triple)
        )
        terms = TermTable.of([list(map(term_line, ids))])
        grouped = relations_of([np.array(numbered, np.int32).reshape(-1, 3)])
        return cls(terms, {terms[number]: relation for number, relation in grouped}, prefixes)

    def __len__(self) -> int:
        return sum(map(len, self._relations.values()))

    def __iter__(self) -> Iterator[Triple]:
        for predicate in self.predicates:
            for subject, value in self.pairs(predicate):
                yield subject, predicate, value

    @cached_property
    def literals(self) -> Literals:
        return Literals(self.terms)

    @cached_property
    def digest(self) -> str:
        return digest_of(self.terms, self._relations)

    def with_relations(self, relations: Mapping[Term, Relation]) -> Graph:
        """Return a graph of the same terms, with these relations in the place of its own."""
        graph = Graph(self.terms, {**self._relations, **relations}, self.prefixes)
        graph.literals = self.literals
        return graph

    def relation(self, predicate: Term, inverse: bool = False) -> Relation:
        relation = self._relations.get(predicate, _NO_PAIRS)
        return relation.inverse if inverse else relation

    def pairs(self, predicate: Term) -> Iterator[tuple[Term, Term]]:
        relation = self.relation(predicate)
        decode = self.terms.decode
        return zip(decode(relation.sources), decode(relation.targets), strict=True)

    def values(self, subject: Term, predicate: Term) -> list[Term]:
        if (node := self.terms.id_of(subject)) is None:
            return []
        return self.terms.decode(self.relation(predicate).targets_of(node))

    def holders(self, predicate: Term, value: Term) -> NodeSet:
        """Return the nodes that have this value for the predicate."""
        node = self.terms.id_of(value)
        return EMPTY if node is None else self.relation(predicate, inverse=True).targets_of(node)

    def describe(self, subject: Term) -> list[Triple]:
        """Return the subject's outgoing triples."""
        if (node := self.terms.id_of(subject)) is None:
            return []
        return [
            (subject, predicate, self.terms[value])
            for predicate in self.predicates
            for value in self.relation(predicate).targets_of(node).tolist()
        ]
