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
from miner.search.evolution.grammars.graph_patterns import GraphPattern, Lookup, check_pattern
from miner.syntax.names import Names

_MOST_KEYWORDS = 30  # of one property


class DynamicRules:
    """Remembers what each pattern matched, so that editing a grammar asks only what is new."""

    def __init__(self, data: Dataset, ontology: Sequence[Triple], names: Names) -> None:
        self.data = data
        self.names = names
        self._ontology_triples = ontology
        self._prefixes = {**names.prefixes, "axiomine": str(AXIOMINE)}
        self._matched: dict[str, list[Term]] = {}

    def prefixes_for(self, grammar: Grammar) -> dict[str, str]:
        return {**self._prefixes, **grammar.prefixes}

    def values(self, grammar: Grammar, job: Job) -> dict[Query, list[Term]]:
        """Sorted and distinct. Blank nodes are left out: a statement cannot name them."""
        prefixes = self.prefixes_for(grammar)
        patterns = {one: check_pattern(one, prefixes, grammar.source) for one in grammar.queries}
        for query, pattern in patterns.items():
            if pattern.query in self._matched:
                continue
            job.progress(f"Finding the values of {query.rule}")
            try:
                found = set(self._matches(pattern, job))
            except InputError as error:
                reason = f"the pattern of <{query.rule}> failed: {error.reason}"
                raise InputError(reason, grammar.source, query.line) from None
            self._matched[pattern.query] = sorted(term for term in found if not is_blank(term))
        return {query: self._matched[pattern.query] for query, pattern in patterns.items()}

    @cached_property
    def _ontology(self) -> Graph:
        return Graph.of(self._ontology_triples)

    def _matches(self, pattern: GraphPattern, job: Job) -> Iterator[Term]:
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
        if kind != AXIOMINE.keyword:
            yield from ((term, RDF.type, kind) for term in self._in_use(kind, job))
        elif whole := self.data.whole:
            terms = whole.graph.terms
            for property in self._in_use(AXIOMINE.DataProperty, job):
                values = whole.graph.relation(property).range
                if len(values) <= _MOST_KEYWORDS:
                    literals = terms.decode(values[terms.is_literal[values]])
                    yield from ((property, kind, one) for one in literals if texts.is_keyword(one))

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
    subject, only_predicate, value = lookup.triple
    terms = graph.terms
    predicates, ids = [], [np.empty(0, np.int32)]
    for predicate in [only_predicate] if only_predicate else graph.predicates:
        relation = graph.relation(predicate)
        columns = {0: relation.sources, 2: relation.targets}
        kept = np.ones(len(relation), bool)
        for place, term in ((0, subject), (2, value)):
            if term:
                kept &= contains(terms.nodes([term]), columns[place])
        for place, initial in lookup.kinds:
            of_kind = terms.is_iri if initial == "<" else terms.is_literal
            kept &= initial == "<" if place == 1 else of_kind[columns[place]]
        if lookup.wanted != 1:
            ids.append(columns[lookup.wanted][kept])
        elif kept.any():
            predicates.append(predicate)
    found = distinct(np.concatenate(ids))
    if lookup.as_datatype:
        return sorted(set(map(datatype_of, terms.decode(found[terms.is_literal[found]]))))
    return predicates + terms.decode(found)
