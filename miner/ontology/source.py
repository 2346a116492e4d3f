"""One file of an ontology: its text and the triples that it holds."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from miner.errors import InputError
from miner.files.sniffing import Syntax, detect_syntax
from miner.files.text import Document, read_document
from miner.graph.parsers.blank_nodes import BlankLabels
from miner.graph.parsers.request import ParseRequest
from miner.graph.parsing import BUILT_IN_REMARKS, parse_text
from miner.jobs import Job
from miner.model.terms import Term, Triple, address_of, is_iri
from miner.model.vocabulary import OWL, RDF, is_reserved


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
        return cls.parsed(document, detect_syntax(document.text, str(path)), job, labels)

    @classmethod
    def parsed(
        cls, document: Document, syntax: Syntax, job: Job, labels: BlankLabels | None = None
    ) -> OntologyFile:
        path, skipped = document.member.path, list[InputError]()
        request = ParseRequest(syntax, path, document.base, job)
        triples, prefixes = parse_text(document.text, request, skipped, labels)
        for fault in skipped:
            job.warn(f"{fault}; the value is ignored, and stays in the file")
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

    @property
    def is_bare(self) -> bool:
        """Whether it is an ontology with axioms only: no IRI, import, annotation or individual."""
        if not self.header or self.iri or self.imports:
            return False
        return all(
            (is_reserved(value) if predicate == RDF.type else is_reserved(predicate))
            and predicate not in BUILT_IN_REMARKS
            for _, predicate, value in self.triples
        )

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
