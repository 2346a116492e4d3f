"""One file of an ontology: its text and the triples that it holds."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from miner.errors import InputError
from miner.files.contexts import ContextFinder, Places
from miner.files.sniffing import Syntax, detect_syntax
from miner.files.text import Document, read_document
from miner.graph.parsers.blank_nodes import BlankLabels
from miner.graph.parsers.json_contexts import with_contexts
from miner.graph.parsers.request import ParseRequest, SpacedIris
from miner.graph.parsing import BUILT_IN_REMARKS, parse_blocks, parse_text
from miner.jobs import Job
from miner.model.terms import Term, Triple, address_of, is_iri
from miner.model.vocabulary import OWL, RDF, is_reserved
from miner.ontology.locations import known_contexts
from miner.ontology.outline import outline_and_stored
from miner.ontology.world import Quadstore


@dataclass(frozen=True, eq=False)
class OntologyFile:
    """A parsed file of an ontology. A large one holds only its outline in memory."""

    path: Path
    document: Document
    syntax: Syntax
    prefixes: dict[str, str]
    outline: list[Triple]  # declarations, axioms, facts and labels
    kept: Quadstore | None = None  # the store of a large file
    blank_mark: str = ""  # goes into its blank nodes' labels, to keep them apart from other files'
    held: list[Triple] | None = None  # all its triples, unless the file is large

    @classmethod
    def read(cls, path: Path, job: Job, contexts: Places | None = None) -> OntologyFile:
        job.progress(f"Reading {path.name}")
        document = read_document(path, job, contexts)
        return cls.parsed(document, detect_syntax(document.text, str(path)), job)

    @classmethod
    def parsed(
        cls, document: Document, syntax: Syntax, job: Job, blank_mark: str = ""
    ) -> OntologyFile:
        return cls.holding(document, syntax, *parse_document(document, syntax, job, blank_mark))

    @classmethod
    def holding(
        cls, document: Document, syntax: Syntax, triples: list[Triple], prefixes: dict[str, str]
    ) -> OntologyFile:
        """Return the file for a document whose triples are known already."""
        outline, _ = outline_and_stored(triples)
        return cls(document.member.path, document, syntax, prefixes, outline, held=triples)

    @cached_property
    def store(self) -> Quadstore:
        """The file's quadstore. That of a small file is filled when it is first asked for."""
        if self.kept:
            return self.kept
        _, stored = outline_and_stored(self.triples)
        return Quadstore.of(stored, Job())

    @cached_property
    def triples(self) -> list[Triple]:
        """All its triples, in the file's order. A large file is parsed again for this."""
        if self.held is not None:
            return self.held
        triples, _ = parse_document(self.document, self.syntax, Job(), self.blank_mark)
        return triples

    @cached_property
    def _heading(self) -> list[Triple]:
        """The triples of its header, found in one pass since the outline may be long."""
        kind, predicates = OWL.Ontology, {OWL.imports, OWL.versionIRI}
        return [
            (subject, predicate, value)
            for subject, predicate, value in self.outline
            if value == kind or predicate in predicates
        ]

    @cached_property
    def imports(self) -> list[Term]:
        imported = (value for _, predicate, value in self._heading if predicate == OWL.imports)
        return list(dict.fromkeys(filter(is_iri, imported)))

    @cached_property
    def header(self) -> Term | None:
        """The node that stands for the ontology, which may be blank."""
        declared = (
            subject
            for subject, predicate, value in self._heading
            if value == OWL.Ontology and predicate == RDF.type
        )
        imported = set(self.imports)
        imported |= {ontology for ontology, version in self._versions if version in imported}
        return min(declared, key=imported.__contains__, default=None)

    @cached_property
    def _versions(self) -> list[tuple[Term, Term]]:
        """Each ontology that has a version IRI, with that IRI. A merged file holds several."""
        return [
            (subject, value)
            for subject, predicate, value in self._heading
            if predicate == OWL.versionIRI
        ]

    @cached_property
    def graph(self) -> Term:
        """The name of the graph that holds the ontology, which is empty for the default graph.

        That is the graph of its header, or else the one that declares the most terms.
        """
        if self.syntax not in (Syntax.TRIG, Syntax.N_QUADS, Syntax.JSON_LD):
            return ""
        request = request_for(self.document, self.syntax, None, Job())
        request = replace(request, spaced=SpacedIris(), skip=lambda *_: None)
        declaring = Counter[Term]()
        for batch in parse_blocks([self.document.text.removeprefix("\ufeff").encode()], request):
            if isinstance(batch, list):
                continue
            for (subject, link, kind), graph in zip(batch, batch.graph_names(), strict=True):
                if link == RDF.type and is_reserved(kind):
                    if kind == OWL.Ontology and self.iri in (subject, None):
                        return graph
                    declaring[graph] += 1
        return max(declaring, key=declaring.__getitem__, default="")

    @property
    def iri(self) -> Term | None:
        return self.header if self.header and is_iri(self.header) else None

    @cached_property
    def addresses(self) -> frozenset[str]:
        """The addresses by which it can be imported, and those of the ontologies merged into it.

        An ontology that is only declared is not among those, as OWL 1 declares each import.
        """
        versions = [term for pair in self._versions for term in pair if is_iri(term)]
        iris = (self.iri, *versions, f"<{self.document.base}>", f"<{self.path.resolve().as_uri()}>")
        return frozenset(import_address(term) for term in iris if term)

    @property
    def is_bare(self) -> bool:
        """True for an ontology with axioms only: no IRI, import, annotation or individual."""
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


def parse_document(
    document: Document, syntax: Syntax, job: Job, blank_mark: str = "", axiom_notes: bool = True
) -> tuple[list[Triple], dict[str, str]]:
    """Return the document's triples and prefixes, and warn of each statement that is skipped."""
    skipped = list[InputError]()
    request = request_for(document, syntax, document.member.path, job)
    request = replace(request, axiom_notes=axiom_notes)
    parsed = parse_text(document.text, request, skipped, BlankLabels(blank_mark))
    for fault in skipped:
        job.warn(f"{fault}; the statement is ignored, and stays in the file")
    return parsed


def request_for(document: Document, syntax: Syntax, source: object, job: Job) -> ParseRequest:
    finder = None
    if syntax == Syntax.JSON_LD:
        finder = ContextFinder(job, known_contexts(document.contexts, job))
    return ParseRequest(syntax, source, document.base, job, contexts=finder)


def context_fingerprints(document: Document, syntax: Syntax, job: Job) -> list[str]:
    """Return fingerprints of the JSON-LD contexts that the document's triples depend on."""
    if not (finder := request_for(document, syntax, None, job).contexts):
        return []
    with_contexts(document.text, document.base, finder, document.member.path)
    return list(finder.looked_at.values())


def import_address(term: Term) -> str:
    """Return the address of an import without a final `#` or `/`.

    People import an ontology by its namespace as often as by its IRI.
    """
    return address_of(term).rstrip("#/")
