"""The shapes that an ontology holds, and the file of their own that they may have instead."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from miner.errors import InputError
from miner.files.compression import unpacked_name
from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.shape_parts import parts_of, parts_said, shape_of
from miner.model.terms import Term, Triple, is_blank
from miner.model.vocabulary import RDF, SH
from miner.ontology.locations import recall, remember
from miner.ontology.source import OntologyFile
from miner.syntax.shacl.reader import read_shapes
from miner.syntax.shacl.writer import canonical_form, constraint_key


def shapes_among(triples: Iterable[Triple]) -> list[sh.Shape]:
    """`triples` is gone through twice. An ill-formed shape is left to validation to report."""
    if not any(predicate in SH for predicate in {one[1] for one in triples}):
        return []
    return read_shapes(triples).shapes


def without_shapes(triples: Iterable[Triple]) -> list[Triple]:
    """For a reasoner, which would take shapes for individuals and stumble over their lists."""
    kept, values = [], list[Term]()
    described: dict[Term, list[Term]] = defaultdict(list)
    for triple in triples:
        subject, predicate, value = triple
        if predicate in SH or (predicate == RDF.type and value in SH):
            values.append(value)
            continue
        kept.append(triple)
        if is_blank(subject):
            described[subject].append(value)
    nested = set()
    for value in values:  # which grows
        if value in described and value not in nested:
            nested.add(value)
            values += described[value]
    return [triple for triple in kept if triple[0] not in nested] if nested else kept


class HeldShapes:
    """Tells whether shapes say what another says, however its constraints are gathered in them."""

    def __init__(self, shapes: Iterable[sh.Shape]) -> None:
        self.shapes = [shape for shape in shapes if not shape.deactivated]
        self._whole = {canonical_form(shape) for shape in self.shapes if shape.definitions}
        self._said: dict[tuple[sh.Target, sh.Path | None], set[object]] = defaultdict(set)
        for shape in self.shapes:
            for path, constraint in parts_said(shape):
                key = constraint_key(constraint)
                for target in shape.targets:
                    self._said[target, path].add(key)

    def __contains__(self, shape: sh.Shape) -> bool:
        if not self.shapes or not shape.targets:
            return False
        if shape.definitions:
            return canonical_form(shape) in self._whole
        # Constraints are compared as they are written, which is how they come back from a file.
        for path, constraint in parts_of(shape):
            said = [self._said.get((target, path), ()) for target in shape.targets]
            key = all(said) and constraint_key(constraint)
            if not all(key in some for some in said):
                return False
        return True

    def singly(self) -> Iterator[sh.Shape]:
        """A shape for each constraint, short enough to be quoted as a reason."""
        for shape in self.shapes:
            if shape.definitions:
                yield shape
            else:
                yield from (shape_of(shape.targets, [part]) for part in parts_said(shape))


def shapes_beside(ontology: Path) -> Path:
    return ontology.with_name(f"{Path(unpacked_name(ontology.name)).stem}-shapes.ttl")


def place_of_shapes(ontology: OntologyFile, job: Job) -> Path:
    """The file that the user chose for them. Until she does: the ontology, if it can hold them."""
    chosen = recall("shapes", str(ontology.path.resolve()), job)
    place = chosen or ontology.path
    is_own = place.resolve() == ontology.path.resolve()
    return shapes_beside(ontology.path) if is_own and not ontology.syntax.is_rdf else place


def remember_place_of_shapes(ontology: Path, place: Path) -> None:
    remember("shapes", str(ontology.resolve()), place)


def read_shapes_file(files: Sequence[OntologyFile], job: Job) -> OntologyFile | None:
    """None if there is none yet, or it is one of the ontology's `files`."""
    place = place_of_shapes(files[0], job)
    if not place.is_file() or place.resolve() in [file.path.resolve() for file in files]:
        return None
    try:
        return OntologyFile.read(place, job)
    except InputError as error:
        job.warn(f"the shapes file is left out: {error}")
        return None
