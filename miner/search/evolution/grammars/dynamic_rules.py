"""The values of dynamic rules: what their patterns match in the data and the ontology."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from functools import cached_property

import numpy as np

from miner.errors import InputError
from miner.evidence.dataset import Dataset
from miner.evidence.sandbox.sandbox import SparqlSandbox
from miner.graph.index import Graph
from miner.graph.nodesets import contains, distinct
from miner.jobs import Job
from miner.model import texts
from miner.model.terms import Term, Triple, datatype_of, is_blank
from miner.model.vocabulary import AXIOMINE, RDF, is_reserved
from miner.search.evolution.grammars.grammar import Grammar, Query
from miner.search.evolution.grammars.graph_patterns import (
    OBJECT,
    PREDICATE,
    SUBJECT,
    GraphPattern,
    Lookup,
    check_pattern,
)
from miner.syntax.names import Names

_MOST_KEYWORDS = 30  # of one property


class DynamicRules:
    """Finds the terms that the SPARQL patterns of grammars stand for.

    It remembers what each pattern matched, so that editing a grammar asks only what is new.
    """

    def __init__(self, data: Dataset, ontology: Sequence[Triple], names: Names) -> None:
        self.data = data
        self.names = names
        self._ontology_triples = ontology
        self._prefixes = {**names.prefixes, "axiomine": str(AXIOMINE)}
        self._matched: dict[str, list[Term]] = {}

    def prefixes_for(self, grammar: Grammar) -> dict[str, str]:
        return {**self._prefixes, **grammar.prefixes}

    def values(self, grammar: Grammar, job: Job) -> dict[Query, list[Term]]:
        """Return the sorted, distinct values of each pattern.

        Blank nodes are left out: a statement cannot name them.
        """
        prefixes = self.prefixes_for(grammar)
        patterns = {
            query: check_pattern(query, prefixes, grammar.source) for query in grammar.queries
        }
        for query, pattern in patterns.items():
            if pattern.query in self._matched:
                continue
            job.progress(f"Finding the values of {query.rule}")
            try:
                matched = set(self._matches(pattern, job))
            except InputError as error:
                reason = f"the pattern of <{query.rule}> failed: {error.reason}"
                raise InputError(reason, grammar.source, query.line) from None
            self._matched[pattern.query] = sorted(term for term in matched if not is_blank(term))
        return {query: self._matched[pattern.query] for query, pattern in patterns.items()}

    @cached_property
    def _ontology(self) -> Graph:
        return Graph.of(self._ontology_triples)

    def _matches(self, pattern: GraphPattern, job: Job) -> Iterator[Term]:
        """Yield a pattern's values: from the index if it is one triple, else from the sandbox."""
        # These name what is in use, whatever the typing property and whether it is declared.
        kinds = sorted(term for term in pattern.iris if term in AXIOMINE)
        in_use = Graph.of(triple for kind in kinds for triple in self._described(kind, job))
        graphs = [self._ontology, in_use]
        if whole := self.data.whole:
            graphs.append(whole.graph)
        if not kinds:
            yield from self.data.unindexed_values(
                pattern.prologue, pattern.text, pattern.variable, job
            )
        if lookup := pattern.lookup():
            for graph in graphs:
                yield from look_up(lookup, graph)
        elif any(map(len, graphs)):
            with closing(SparqlSandbox(*graphs)) as sandbox:
                solutions = sandbox.solutions(pattern.query, job)
            yield from (term for solution in solutions for term in solution.values())

    def _described(self, kind: Term, job: Job) -> Iterator[Triple]:
        """Yield the triples that a term of the `axiomine:` prefix matches."""
        if kind != AXIOMINE.keyword:
            yield from ((term, RDF.type, kind) for term in self._in_use(kind, job))
        elif whole := self.data.whole:
            terms = whole.graph.terms
            for property in self._in_use(AXIOMINE.DataProperty, job):
                values = whole.graph.relation(property).range
                if len(values) <= _MOST_KEYWORDS:
                    literals = terms.decode(values[terms.is_literal[values]])
                    yield from (
                        (property, kind, term) for term in literals if texts.is_keyword(term)
                    )

    def _in_use(self, kind: Term, job: Job) -> Iterable[Term]:
        data = self.data
        if kind == AXIOMINE.Class:
            return data.classes(job)
        if kind == AXIOMINE.Datatype:
            return data.datatypes()
        of_literals = {
            AXIOMINE.ObjectProperty: (False,),
            AXIOMINE.DataProperty: (True,),
            AXIOMINE.Property: (False, True),
        }
        if kind not in of_literals:
            known = "Class, Property, ObjectProperty, DataProperty, Datatype and keyword"
            raise InputError(f"{kind} is unknown; the axiomine: prefix has {known}")
        structural = (data.typing.type_property, data.typing.subclass_property)
        return [
            term
            for term, has_literals in data.properties(job).items()
            if has_literals in of_literals[kind]
            and not is_reserved(term)
            and term not in structural
        ]


def look_up(lookup: Lookup, graph: Graph) -> list[Term]:
    """Return what a pattern of one triple matches in the graph."""
    _, only_predicate, _ = lookup.triple
    terms = graph.terms
    predicates, ids = [], [np.empty(0, np.int32)]
    searched = [only_predicate] if only_predicate else graph.predicates
    for predicate in searched:
        relation = graph.relation(predicate)
        columns = {SUBJECT: relation.sources, OBJECT: relation.targets}
        kept = np.ones(len(relation), bool)
        for place, column in columns.items():
            if term := lookup.triple[place]:
                kept &= contains(terms.nodes([term]), column)
        for place, must_be_iri in lookup.kinds:
            if place == PREDICATE:  # which is always an IRI
                kept &= must_be_iri
            else:
                kept &= (terms.is_iri if must_be_iri else terms.is_literal)[columns[place]]
        if lookup.wanted != PREDICATE:
            ids.append(columns[lookup.wanted][kept])
        elif kept.any():
            predicates.append(predicate)
    matched = distinct(np.concatenate(ids))
    if lookup.as_datatype:
        return sorted(set(map(datatype_of, terms.decode(matched[terms.is_literal[matched]]))))
    return predicates + terms.decode(matched)
