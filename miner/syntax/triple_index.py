"""The triples of an ontology or a shapes graph, by subject and predicate."""

from collections.abc import Iterable, Mapping

from miner.model.terms import Term, Triple
from miner.model.vocabulary import RDF


class TripleIndex:
    def __init__(self, triples: Iterable[Triple]) -> None:
        self.triples = list(triples)
        self.by_subject: dict[Term, dict[Term, list[Term]]] = {}
        for subject, predicate, value in self.triples:
            self.by_subject.setdefault(subject, {}).setdefault(predicate, []).append(value)

    def about(self, subject: Term) -> Mapping[Term, list[Term]]:
        return self.by_subject.get(subject, {})

    def values(self, subject: Term, predicate: Term) -> list[Term]:
        return self.about(subject).get(predicate, [])

    def value(self, subject: Term, *predicates: Term) -> Term | None:
        return next((one for key in predicates for one in self.values(subject, key)), None)

    def members(self, head: Term | None) -> list[Term] | None:
        """Those of a list, or None if it is not a whole one."""
        cells: dict[Term, Term] = {}
        while head != RDF.nil:
            if head is None or head in cells or not (first := self.value(head, RDF.first)):
                return None
            cells[head] = first
            head = self.value(head, RDF.rest)
        return list(cells.values())
