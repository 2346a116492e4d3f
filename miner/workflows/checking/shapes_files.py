"""Opening a shapes graph together with what it imports. Only files on this machine are read."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from miner.errors import InputError
from miner.files.contexts import Places, given_places
from miner.files.sniffing import detect_syntax
from miner.files.text import read_document
from miner.graph.parsers.blank_nodes import BlankLabels
from miner.graph.parsing import parse_text
from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.terms import Term, Triple, address_of, is_iri, is_literal
from miner.model.vocabulary import OWL, RDF, RDFS, SH, STANDARD_PREFIXES
from miner.ontology.import_closure import add_imports
from miner.ontology.ontology import MissingImport
from miner.ontology.source import import_address, request_for
from miner.syntax.quantities import counted
from miner.syntax.shacl.reader import IllFormedShape, read_shapes
from miner.syntax.shacl.triples import shown

_BUILT_IN = {namespace.rstrip("#") for namespace in STANDARD_PREFIXES.values()}


@dataclass(frozen=True)
class ShapesToValidate:
    """The shapes of a validation, and what there is to say about where they came from."""

    description: str
    shapes: Sequence[sh.Shape]
    problems: Sequence[IllFormedShape] = ()
    prefixes: Mapping[str, str] = field(default_factory=dict)
    path: Path | None = None  # none for mined shapes
    imported: Sequence[Path] = ()
    missing_imports: Sequence[MissingImport] = ()
    labels: Mapping[Term, Sequence[Term]] = field(default_factory=dict)
    notes: Sequence[str] = ()


def open_shapes(path: Path, job: Job, contexts: Sequence[str] = ()) -> ShapesToValidate:
    """Read a shapes graph and its imports. One without any target is refused."""
    files = _Files(path, job, given_places(contexts))
    missing = add_imports(files.taken, files.file, _BUILT_IN, job)
    triples = [triple for file in files.taken for triple in file.triples]
    prefixes = {
        name: base for file in reversed(files.taken) for name, base in file.prefixes.items()
    }
    shapes, problems = read_shapes(triples, prefixes)
    notes = [*_missing_notes(missing), *_inference_notes(triples)]
    if not problems and not any(shape.targets for shape in shapes):
        unknown = sorted({shown(term) for shape in shapes for term in shape.unchecked})
        causes = [f"{term} is not supported." for term in unknown] + notes
        reason = " ".join(["there is no shape with a target, so nothing to validate.", *causes])
        raise InputError(reason.removesuffix("."), path)
    labels: dict[Term, list[Term]] = {}
    wording = {SH.name, RDFS.label}
    for subject, predicate, value in triples:
        if predicate in wording and is_literal(value):
            labels.setdefault(subject, []).append(value)
    imported = [file.path for file in files.taken[1:]]
    return ShapesToValidate(
        path.name, shapes, problems, prefixes, path, imported, missing, labels, notes
    )


class _File:
    """One parsed file of shapes, with what it imports and the addresses that import it."""

    def __init__(self, path: Path, labels: BlankLabels, job: Job, contexts: Places) -> None:
        job.progress(f"Reading {path.name}")
        document = read_document(path, job, contexts)
        request = request_for(document, detect_syntax(document.text, path.name), path, job)
        self.path = path
        self.triples, self.prefixes = parse_text(document.text, request, labels=labels)
        self.imports: list[Term] = []
        # A holder of prefixes is imported like an ontology.
        own_names = [f"<{document.base}>", f"<{path.resolve().as_uri()}>"]
        of_ontologies, ontology = {OWL.imports, OWL.versionIRI, SH.declare}, OWL.Ontology
        for subject, predicate, value in self.triples:
            if predicate in of_ontologies or (value == ontology and predicate == RDF.type):
                own_names.append(subject)
                if predicate == OWL.versionIRI:
                    own_names.append(value)
                elif predicate == OWL.imports and is_iri(value):
                    self.imports.append(value)
        self.addresses = set(map(import_address, filter(is_iri, own_names)))


class _Files:
    """Reads each file once. `taken` is the first file, and then those that it imports."""

    def __init__(self, path: Path, job: Job, contexts: Places) -> None:
        self._job, self._contexts = job, contexts
        self._labels = BlankLabels()
        self._read: dict[Path, _File] = {}
        self.taken = [self.file(path)]

    def file(self, path: Path) -> _File:
        if (key := path.resolve()) not in self._read:
            self._read[key] = _File(path, self._labels, self._job, self._contexts)
        return self._read[key]


def _missing_notes(missing: Sequence[MissingImport]) -> Iterator[str]:
    if missing:
        listed = (
            f"{address_of(absent.iri)} ({absent.reason})"
            if absent.reason
            else address_of(absent.iri)
            for absent in missing
        )
        yield (
            f"The shapes of {counted(len(missing), 'missing import')} are not validated:"
            f" {', '.join(listed)}."
        )


def _inference_notes(triples: Sequence[Triple]) -> Iterator[str]:
    asked = {SH.rule, SH.entailment}.intersection(predicate for _, predicate, _ in triples)
    for term in sorted(asked):
        yield f"{shown(term)} is not applied: the data is validated as it stands."
