"""rdflib graphs and owlready2 ontologies in the place of files, and rdflib graphs as results."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple

import rdflib

from miner.errors import InputError
from miner.evidence.dataset import Dataset
from miner.files.compression import Member
from miner.files.contexts import given_places
from miner.files.sniffing import Syntax
from miner.files.text import Document
from miner.graph.index import Graph
from miner.graph.origin import usual_spellings
from miner.graph.parsers.term_grammar import CANONICAL, fault_in_triple
from miner.graph.parsing import parse_rdf
from miner.graph.rdflib_terms import as_node, as_term
from miner.graph.without_shapes import without_shapes
from miner.jobs import Job
from miner.model.axioms import Axiom
from miner.model.candidates import Candidate
from miner.model.terms import Term, Triple, is_blank, is_iri, is_literal, namespace_of
from miner.ontology.ontology import Ontology
from miner.ontology.opening import ontology_in, open_ontology
from miner.ontology.source import OntologyFile
from miner.reports.shapes_graph.exporting import shapes_turtle
from miner.syntax.names import Names
from miner.workflows.data.mismatch import warn_of_mismatch
from miner.workflows.data.sources import DataSource, indexed
from miner.workflows.workspace import Workspace, assembled, open_data
from miner.workflows.writing.saving import axioms_document


class _Content(NamedTuple):
    """The triples of a graph or an ontology in memory, and a name for it in messages.

    It is also the `Origin` of the index that is made of it.
    """

    name: str
    triples: list[Triple]
    prefixes: dict[str, str]
    graphs: Mapping[Term, Sequence[Triple]] = {}  # the named ones
    tags: Mapping[str, str] = {}

    def named_graphs(self, job: Job) -> Mapping[Term, Sequence[Triple]]:
        return self.graphs

    def tag_spellings(self, job: Job) -> Mapping[str, str]:
        return self.tags


def workspace_of(ontology: Any, data: Any, source: DataSource, job: Job) -> Workspace:
    """Open a workspace on copies of an ontology and of data that are in memory.

    `ontology` may also be a path or None. Without `data`, the source is read.
    """
    if ontology is None:
        opened = Ontology()
    elif isinstance(ontology, str | os.PathLike):
        contexts = given_places(source.contexts)
        opened = open_ontology(Path(ontology), job, contexts) if ontology else Ontology()
    else:
        opened = _ontology(ontology, job)
    if data is None:
        return assembled(opened, source, open_data(source, opened, job), job)
    content = _contents(data, source.graphs, job)[0]
    graph = Graph.of(content.triples, content.prefixes)
    graph.origin = content._replace(triples=[])
    if data is ontology:
        graph = without_shapes(graph)
    dataset: Dataset = indexed(graph, content.name, source, opened, job)
    warn_of_mismatch(opened, dataset, job)
    return assembled(opened, source, dataset, job)


def axioms_graph(candidates: Sequence[Candidate], names: Names) -> rdflib.Graph:
    axioms = [
        candidate.statement for candidate in candidates if isinstance(candidate.statement, Axiom)
    ]
    return _graph(axioms_document(axioms, Path("axioms.ttl"), names.prefixes).decode())


def shapes_graph(candidates: Sequence[Candidate], names: Names) -> rdflib.Graph:
    return _graph(shapes_turtle(candidates, names))


def _graph(turtle: str) -> rdflib.Graph:
    """Parse Turtle into an rdflib graph with our parser, since rdflib's rewrites the literals."""
    triples, prefixes = parse_rdf(turtle, Syntax.TURTLE)
    graph = rdflib.Graph(bind_namespaces="core")
    fresh: dict[str, rdflib.BNode] = defaultdict(rdflib.BNode)  # so that two graphs can be merged
    for triple in triples:
        s, p, o = (fresh[term] if is_blank(term) else as_node(term) for term in triple)
        graph.add((s, p, o))
    for name, namespace in prefixes.items():
        graph.bind(name, namespace, replace=True)
    return graph


def _ontology(given: Any, job: Job) -> Ontology:
    files = [
        OntologyFile.holding(Document("", Member(Path(name))), Syntax.N_TRIPLES, triples, prefixes)
        for name, triples, prefixes, *_ in _contents(given, (), job)
    ]
    return ontology_in(files, job)


def _contents(given: Any, graphs: Sequence[str], job: Job) -> list[_Content]:
    """Return the content of a graph, or of an ontology and then of those that it imports."""
    if isinstance(given, rdflib.Graph):
        return [_of_graph(given, graphs, job)]
    ontologies = dict.fromkeys([given, *given.indirectly_imported_ontologies()])
    return [_of_ontology(ontology, job) for ontology in ontologies]


def _of_ontology(ontology: Any, job: Job) -> _Content:
    name = f"the owlready2 ontology {ontology.name}"
    ontology.save(lines := BytesIO(), "ntriples")
    text = lines.getvalue().decode().replace("\r", "\\r")  # which it leaves unescaped
    triples, _ = parse_rdf(text, Syntax.N_TRIPLES, name, job=job)
    return _Content(name, triples, {"": ontology.base_iri})


def _of_graph(graph: rdflib.Graph, graphs: Sequence[str], job: Job) -> _Content:
    """Return the graph's well-formed triples, and warn of the others.

    If any `graphs` are named, only those of a dataset are taken.
    """
    name, wanted = "the rdflib graph", {address.strip("<>") for address in graphs}
    parts: Iterable[rdflib.Graph] = graph.store.contexts() if graph.context_aware else [graph]
    chosen = [part for part in parts if not wanted or str(part.identifier) in wanted]
    if absent := wanted - {str(part.identifier) for part in chosen}:
        raise InputError(f"it holds no graph named {min(absent)}", name)
    text = partial(as_term, iri="<{}>".format)  # a bad IRI loses only its triples
    # Sorted, since rdflib's order changes from one run to the next.
    by_part = {
        part.identifier: [(text(s), text(p), text(o)) for s, p, o in part] for part in chosen
    }
    given = sorted(set().union(*by_part.values()))
    terms = {term for triple in given for term in triple}
    bad = {term for term in terms if not CANONICAL.fullmatch(term)}

    def is_well_formed(triple: Triple) -> bool:
        subject, predicate, _ = triple
        return bad.isdisjoint(triple) and is_iri(predicate) and not is_literal(subject)

    triples = list(filter(is_well_formed, given))
    if skipped := sorted(set(given).difference(triples)):
        job.warn(f"{name}: skipped {len(skipped):,} of its triples: {fault_in_triple(skipped[0])}")
    used = {namespace_of(term) for term in terms if is_iri(term)}
    prefixes = {prefix: str(base) for prefix, base in graph.namespaces() if str(base) in used}
    named = {
        text(identifier): list(filter(is_well_formed, held))
        for identifier, held in by_part.items()
        if graph.context_aware and identifier != rdflib.graph.DATASET_DEFAULT_GRAPH_ID
    }
    tags = (getattr(value, "language", None) for part in chosen for value in part.objects())
    return _Content(name, triples, prefixes, named, usual_spellings(filter(None, tags)))
