"""Opening an ontology file together with its companion and its imports."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

from miner.errors import InputError, LimitError
from miner.files.compression import unpacked_name
from miner.files.contexts import Places
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.datatypes import is_known_datatype
from miner.model.terms import Term, address_of
from miner.model.vocabulary import OWL, RDF, RDFS, XSD, is_reserved
from miner.ontology.held_shapes import read_shapes_file
from miner.ontology.import_closure import add_imports
from miner.ontology.locations import recall
from miner.ontology.ontology import MissingImport, Ontology
from miner.ontology.source import OntologyFile, import_address
from miner.ontology.storing import open_file
from miner.syntax.owl.kinds import PROPERTY_TYPES, EntityKinds, with_undeclared
from miner.syntax.owl.rdf_reader import OUTSIDE_OWL, read_axioms
from miner.syntax.triple_index import TripleIndex

_BUILT_IN = {str(namespace).rstrip("#") for namespace in (OWL, RDF, RDFS, XSD)}


def open_ontology(path: Path, job: Job, contexts: Places | None = None) -> Ontology:
    """Reads only files on this machine. An import that is not among them is listed as missing."""
    loader = _Loader(path, job, contexts)
    companion = loader.add_companion()
    missing = add_imports(loader.files, loader.file, _BUILT_IN, job)
    return _announced(tuple(loader.files), companion, missing, job)


def ontology_in(files: Sequence[OntologyFile], job: Job) -> Ontology:
    """Of an ontology and its imports that are not on disk. No other import is looked for."""
    known = _BUILT_IN.union(*(file.addresses for file in files))
    missing = [
        MissingImport(imported, file.path)
        for file in files
        for imported in file.imports
        if import_address(imported) not in known
    ]
    return replace(_announced(tuple(files), None, missing, job), path=None)


def _announced(
    files: tuple[OntologyFile, ...], companion: Path | None, missing: list[MissingImport], job: Job
) -> Ontology:
    """With a warning of what could not be used."""
    path = files[0].path
    for one in missing:
        cause = one.reason or "no file for it was found"
        job.warn(f"{one.importer.name} imports {address_of(one.iri)}, which is missing: {cause}")
    job.progress(f"Reading the axioms of {path.name}")
    try:
        ontology = _interpreted(files, companion, tuple(missing), job)
    except LimitError as error:
        raise LimitError(error.reason, path) from None
    loose = sum(
        isinstance(one, ax.OtherAxiom) and one.kind == OUTSIDE_OWL for one in ontology.axioms
    )
    if loose:
        job.warn(
            f"{path.name}: {loose:,} of its axioms cannot be read as OWL 2 DL; "
            "they are listed as written, and not reasoned with"
        )
    return ontology


def reopened(ontology: Ontology, job: Job) -> Ontology:
    """The same object, unless one of its files has changed on disk."""
    files = filter(None, [*ontology.files, ontology.shapes_file])
    if ontology.path and (not ontology.files or any(one.has_changed() for one in files)):
        return open_ontology(ontology.path, job, ontology.contexts)
    return ontology


def companion_beside(path: Path) -> Path:
    return path.with_name(f"{Path(unpacked_name(path.name)).stem}-additions.ttl")


class _Loader:
    def __init__(self, path: Path, job: Job, contexts: Places | None) -> None:
        self._job, self._contexts = job, contexts
        self._read: dict[Path, OntologyFile] = {}
        self.files = [self.file(path)]

    def add_companion(self) -> Path | None:
        """Adds the one last saved to and the one beside the file, and returns the first."""
        main, found = self.files[0], None
        remembered = recall("companions", str(main.path.resolve()), self._job)
        for path in filter(None, [remembered, companion_beside(main.path)]):
            try:
                companion = self.file(path) if path.is_file() else main
            except InputError as error:
                self._job.warn(f"the companion is left out: {error}")
                continue
            if companion not in self.files and main.is_imported_by(companion):
                self.files.append(companion)
                found = found or path
        return found

    def file(self, path: Path) -> OntologyFile:
        key = path.resolve()
        if key not in self._read:
            self._read[key] = open_file(path, self._job, not self._read, self._contexts)
        return self._read[key]


def _interpreted(
    files: tuple[OntologyFile, ...],
    companion: Path | None,
    missing: tuple[MissingImport, ...],
    job: Job,
) -> Ontology:
    outline = files[0].outline
    if len(files) > 1:
        outline = list(dict.fromkeys(triple for file in files for triple in file.outline))
    declarations: dict[Term, set[Term]] = defaultdict(set)
    edges, rest = [], []
    # Most of a large ontology is names, their labels and their parents, which need no index.
    typing, below, label, a_class = RDF.type, RDFS.subClassOf, RDFS.label, OWL.Class
    for triple in job.stoppable(outline):
        subject, predicate, value = triple
        if subject[0] == "<":
            if predicate == typing and (value == a_class or is_reserved(value)):
                declarations[value].add(subject)
            elif predicate == below and value[0] == "<":
                edges.append((subject, value))
                continue
            if predicate == label or (value == a_class and predicate == typing):
                continue
        rest.append(triple)

    def typed(*types: Term) -> frozenset[Term]:
        return frozenset().union(*(declarations[kind] for kind in types))

    declared = EntityKinds(
        typed(OWL.ObjectProperty),
        typed(OWL.DatatypeProperty),
        typed(OWL.AnnotationProperty, OWL.OntologyProperty),
        typed(RDFS.Datatype),
        typed(*PROPERTY_TYPES),
    )
    index = TripleIndex(job.stoppable(rest))
    kinds = with_undeclared(declared, index, job)
    compound = frozenset(job.stoppable(read_axioms(index, kinds)))
    named = {term: ex.Class(term) for term in set(chain.from_iterable(edges))}
    axioms = compound.union(
        ax.SubClassOf(named[sub], named[sup]) for sub, sup in job.stoppable(edges)
    )
    parts = (part for axiom in job.stoppable(compound) for part in ax.parts(axiom))
    used = {part.iri for part in parts if isinstance(part, ex.Class)}.union(named)
    classes = (typed(OWL.Class, RDFS.Class, OWL.DeprecatedClass) | used) - kinds.datatypes
    return Ontology(
        path=files[0].path,
        iri=files[0].iri,
        prefixes=_prefixes(files),
        axioms=axioms,
        classes=_own(classes),
        object_properties=_own(kinds.objects),
        data_properties=_own(kinds.data),
        annotation_properties=kinds.annotations,
        outline=outline,
        untyped_properties=kinds.untyped,
        datatypes=frozenset(term for term in kinds.datatypes if not is_known_datatype(term)),
        missing_imports=missing,
        companion=companion,
        files=files,
        shapes_file=read_shapes_file(files, job),
    )


def _own(terms: frozenset[Term]) -> frozenset[Term]:
    return frozenset(term for term in terms if not is_reserved(term))


def _prefixes(files: tuple[OntologyFile, ...]) -> dict[str, str]:
    """The file's own, then those of its imports for other names and other namespaces."""
    prefixes = dict(files[0].prefixes)
    for file in files[1:]:
        for name, namespace in file.prefixes.items():
            if name and namespace not in prefixes.values():
                prefixes.setdefault(name, namespace)
    return prefixes
