"""The triples of an ontology or a shapes graph, by subject and predicate."""

from collections.abc import Iterable, Mapping

from miner.model.terms import Term, Triple
from miner.model.vocabulary import RDF


class TripleIndex:
    """An in-memory index of a small graph that keeps its triples in the order given."""

    def __init__(self, triples: Iterable[Triple]) -> None:
        self.triples = list(triples)
        self.by_subject: dict[Term, dict[Term, list[Term]]] = {}
        for subject, predicate, value in self.triples:
            self.by_subject.setdefault(subject, {}).setdefault(predicate, []).append(value)

    def about(self, subject: Term) -> Mapping[Term, list[Term]]:
        """Return the subject's values by predicate."""
        return self.by_subject.get(subject, {})

    def values(self, subject: Term, predicate: Term) -> list[Term]:
        return self.about(subject).get(predicate, [])

    def value(self, subject: Term, *predicates: Term) -> Term | None:
        """Return the first value of the first of these predicates that the subject has."""
        values = (value for predicate in predicates for value in self.values(subject, predicate))
        return next(values, None)

    def members(self, head: Term | None) -> list[Term] | None:
        """Return the members of an RDF list, or None if the list is broken or circular."""
        cells: dict[Term, Term] = {}
        while head != RDF.nil:
            if head is None or head in cells or not (first := self.value(head, RDF.first)):
                return None
            cells[head] = first
            head = self.value(head, RDF.rest)
        return list(cells.values())
