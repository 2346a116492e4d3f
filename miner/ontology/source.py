"""One file of an ontology: its text and the triples that it holds."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from miner.errors import InputError
from miner.files.sniffing import Syntax, detect_syntax
from miner.files.text import Document, read_document
from miner.graph.blank_nodes import BlankLabels
from miner.graph.parsing import parse_rdf
from miner.jobs import Job
from miner.model.terms import Term, Triple, address_of, is_blank, is_iri
from miner.model.vocabulary import OWL, RDF
from miner.syntax.owl.documents import document_triples


@dataclass(frozen=True, eq=False)
class OntologyFile:
    path: Path
    document: Document
    syntax: Syntax
    triples: list[Triple]
    prefixes: dict[str, str]

    @classmethod
    def read(cls, path: Path, job: Job, labels: BlankLabels | None = None) -> OntologyFile:
        job.progress(f"Reading {path.name}")
        document = read_document(path, job)
        syntax = detect_syntax(document.text, str(path))
        triples, prefixes = parse(document.text, syntax, path, document.base, job, labels)
        return cls(path, document, syntax, triples, prefixes)

    @cached_property
    def imports(self) -> list[Term]:
        found = (value for _, predicate, value in self.triples if predicate == OWL.imports)
        return list(dict.fromkeys(filter(is_iri, found)))

    @cached_property
    def header(self) -> Term | None:
        """The node that stands for the ontology, which may be blank."""
        declared = (s for s, p, o in self.triples if o == OWL.Ontology and p == RDF.type)
        return min(declared, key=self.imports.__contains__, default=None)

    @property
    def iri(self) -> Term | None:
        return self.header if self.header and is_iri(self.header) else None

    @cached_property
    def addresses(self) -> frozenset[str]:
        """Those by which it can be imported."""
        versions = [o for s, p, o in self.triples if p == OWL.versionIRI and s == self.header]
        own = (self.iri, *versions, f"<{self.document.base}>", f"<{self.path.resolve().as_uri()}>")
        return frozenset(import_address(term) for term in own if term)

    def is_imported_by(self, other: OntologyFile) -> bool:
        return not self.addresses.isdisjoint(map(import_address, other.imports))

    def has_changed(self) -> bool:
        try:
            return read_document(self.path, Job()) != self.document
        except InputError:
            return True


def import_address(term: Term) -> str:
    """People import an ontology by its namespace as often as by its IRI."""
    return address_of(term).rstrip("#/")


def parse(
    text: str,
    syntax: Syntax,
    source: object,
    base: str,
    job: Job,
    labels: BlankLabels | None = None,
) -> tuple[list[Triple], dict[str, str]]:
    if syntax.is_rdf:
        return parse_rdf(text, syntax, source, base, labels, job)
    triples, prefixes = document_triples(text, syntax, source, base, job)
    if labels:
        blanks = dict.fromkeys(term for triple in triples for term in triple if is_blank(term))
        own = {blank: labels.new(blank) for blank in blanks}
        triples = [(own.get(s, s), p, own.get(o, o)) for s, p, o in triples]
    return triples, prefixes
