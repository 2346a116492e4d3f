"""Opening an ontology file together with its companion and its imports.

A companion is a Turtle file that imports the ontology, and holds additions that the ontology's own
file could not take.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

from miner.errors import InputError, LimitError
from miner.files.compression import unpacked_name
from miner.files.contexts import Places
from miner.files.writing import writable_place
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.datatypes import is_known_datatype
from miner.model.terms import Term, Triple, address_of
from miner.model.vocabulary import OWL, RDF, RDFS, XSD, is_reserved
from miner.ontology.emptied_lists import emptied_note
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
    """Open an ontology from files on this machine, listing any other import as missing."""
    loader = _Loader(path, job, contexts)
    companion = loader.add_companion()
    missing = add_imports(loader.files, loader.file, _BUILT_IN, job)
    return _interpreted_with_warnings(tuple(loader.files), companion, missing, job)


def ontology_in(files: Sequence[OntologyFile], job: Job) -> Ontology:
    """Return the ontology that these files make in memory. No other import is looked for."""
    known = _BUILT_IN.union(*(file.addresses for file in files))
    missing = [
        MissingImport(imported, file.path)
        for file in files
        for imported in file.imports
        if import_address(imported) not in known
    ]
    return replace(_interpreted_with_warnings(tuple(files), None, missing, job), path=None)


def with_texts(ontology: Ontology, changed: Sequence[OntologyFile], job: Job) -> Ontology:
    """Return the ontology as it would be if some of its files had these new texts."""
    by_path = {file.path: file for file in changed}
    files = tuple(by_path.get(file.path, file) for file in ontology.files)
    shapes_file = ontology.shapes_file
    return replace(
        _interpreted(files, ontology.companion, ontology.missing_imports, job),
        shapes_file=shapes_file and by_path.get(shapes_file.path, shapes_file),
    )


def _interpreted_with_warnings(
    files: tuple[OntologyFile, ...], companion: Path | None, missing: list[MissingImport], job: Job
) -> Ontology:
    """Return the ontology of the files, and warn of missing imports and unreadable axioms."""
    path = files[0].path
    for lacking in missing:
        cause = lacking.reason or "no file for it was found"
        job.warn(
            f"{lacking.importer.name} imports {address_of(lacking.iri)}, which is missing: {cause}"
        )
    job.progress(f"Reading the axioms of {path.name}")
    try:
        ontology = _interpreted(files, companion, tuple(missing), job)
    except LimitError as error:
        raise LimitError(error.reason, path) from None
    loose = sum(
        isinstance(axiom, ax.OtherAxiom) and axiom.kind == OUTSIDE_OWL for axiom in ontology.axioms
    )
    if loose:
        job.warn(
            f"{path.name}: {loose:,} of its axioms cannot be read as OWL 2 DL; "
            "they are listed as written, and not reasoned with"
        )
    for file, lists in ontology.emptied_lists.items():
        job.warn(f"{emptied_note(file.path.name, lists)} Saving them again restores them.")
    return ontology


def reopened(ontology: Ontology, job: Job) -> Ontology:
    """Open the ontology again if one of its files has changed, or else return the same object."""
    files = filter(None, [*ontology.files, ontology.shapes_file])
    if ontology.path and (not ontology.files or any(file.has_changed() for file in files)):
        return open_ontology(ontology.path, job, ontology.contexts)
    return ontology


def companion_beside(path: Path) -> Path:
    return path.with_name(f"{Path(unpacked_name(path.name)).stem}-additions.ttl")


def usual_companion(ontology: Ontology) -> Path:
    """Return the companion to offer: the one it has, or else a new one where one can be written."""
    return writable_place(ontology.companion or companion_beside(ontology.files[0].path))


class _Loader:
    """A collector of an ontology's files, which opens each only once."""

    def __init__(self, path: Path, job: Job, contexts: Places | None) -> None:
        self._job, self._contexts = job, contexts
        self._read: dict[Path, OntologyFile] = {}
        self.files = [self.file(path)]

    def add_companion(self) -> Path | None:
        """Add the companion last saved to and the one beside the file, and return the first."""
        main, first_added = self.files[0], None
        remembered = recall("companions", str(main.path.resolve()), self._job)
        for path in filter(None, [remembered, companion_beside(main.path)]):
            try:
                companion = self.file(path) if path.is_file() else main
            except InputError as error:
                self._job.warn(f"the companion is left out: {error}")
                continue
            if companion not in self.files and main.is_imported_by(companion):
                self.files.append(companion)
                first_added = first_added or path
        return first_added

    def file(self, path: Path) -> OntologyFile:
        key = path.resolve()
        if key not in self._read:
            is_main = not self._read
            self._read[key] = open_file(path, self._job, is_main, self._contexts)
        return self._read[key]


def _interpreted(
    files: tuple[OntologyFile, ...],
    companion: Path | None,
    missing: tuple[MissingImport, ...],
    job: Job,
) -> Ontology:
    """Return the ontology that the files make together: its entities and its axioms."""
    outline = files[0].outline
    if len(files) > 1:
        outline = list(dict.fromkeys(triple for file in files for triple in file.outline))
    declarations, edges, rest = _sorted_out(outline, job)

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
        classes=_without_built_in(classes),
        object_properties=_without_built_in(kinds.objects),
        data_properties=_without_built_in(kinds.data),
        annotation_properties=kinds.annotations,
        outline=outline,
        untyped_properties=kinds.untyped,
        datatypes=frozenset(term for term in kinds.datatypes if not is_known_datatype(term)),
        missing_imports=missing,
        companion=companion,
        files=files,
        shapes_file=read_shapes_file(files, job),
    )


def _sorted_out(
    outline: Sequence[Triple], job: Job
) -> tuple[dict[Term, set[Term]], list[tuple[Term, Term]], list[Triple]]:
    """Return the declared terms by type, the links from names to parents, and the triples to index.

    Most of a large ontology is names, their labels and their parents, which need no index.
    """
    declarations: dict[Term, set[Term]] = defaultdict(set)
    edges, rest = [], []
    rdf_type, subclass_of, label, owl_class = RDF.type, RDFS.subClassOf, RDFS.label, OWL.Class
    for triple in job.stoppable(outline):
        subject, predicate, value = triple
        if subject[0] == "<":
            if predicate == rdf_type and (value == owl_class or is_reserved(value)):
                declarations[value].add(subject)
            elif predicate == subclass_of and value[0] == "<":
                edges.append((subject, value))
                continue
            if predicate == label or (value == owl_class and predicate == rdf_type):
                continue
        rest.append(triple)
    return declarations, edges, rest


def _without_built_in(terms: frozenset[Term]) -> frozenset[Term]:
    return frozenset(term for term in terms if not is_reserved(term))


def _prefixes(files: tuple[OntologyFile, ...]) -> dict[str, str]:
    """Return the main file's prefixes, and its imports' for other names and namespaces."""
    prefixes = dict(files[0].prefixes)
    for file in files[1:]:
        for name, namespace in file.prefixes.items():
            if name and namespace not in prefixes.values():
                prefixes.setdefault(name, namespace)
    return prefixes
