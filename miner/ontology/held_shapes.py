"""The shapes that an ontology holds, and the file of their own that they may have instead."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import product
from pathlib import Path

from miner.errors import InputError
from miner.files.compression import unpacked_name
from miner.files.writing import writable_place
from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.shape_parts import Part, as_one_part, parts_of, parts_said, shape_of
from miner.model.subsumption.shapes import ShapeIndex
from miner.model.terms import Term, Triple, is_blank
from miner.model.vocabulary import RDF, SH
from miner.ontology.locations import recall, remember
from miner.ontology.source import OntologyFile
from miner.syntax.shacl.reader import read_shapes
from miner.syntax.shacl.without_lists import as_choice, with_choices
from miner.syntax.shacl.writer import canonical_form, constraint_key


def shapes_among(triples: Iterable[Triple]) -> list[sh.Shape]:
    """Read the shapes among the triples, which are gone through twice.

    A choice that was saved without a list comes back as it was decided on. An ill-formed shape is
    left to validation to report.
    """
    predicates = {predicate for _, predicate, _ in triples}
    if not any(predicate in SH for predicate in predicates):
        return []
    return list(map(with_choices, read_shapes(triples).shapes))


def without_shapes(triples: Iterable[Triple]) -> list[Triple]:
    """Return the triples that are no part of a shape.

    A reasoner would take shapes for individuals, and stumble over their lists.
    """
    kept: list[Triple] = []
    in_shapes: list[Term] = []
    values_of_blank: dict[Term, list[Term]] = defaultdict(list)
    for triple in triples:
        subject, predicate, value = triple
        if predicate in SH or (predicate == RDF.type and value in SH):
            in_shapes.append(value)
            continue
        kept.append(triple)
        if is_blank(subject):
            values_of_blank[subject].append(value)
    nested = set()
    while in_shapes:
        value = in_shapes.pop()
        if value in values_of_blank and value not in nested:
            nested.add(value)
            in_shapes += values_of_blank[value]
    return [triple for triple in kept if triple[0] not in nested] if nested else kept


class HeldShapes:
    """Some active shapes. They hold another if they have all its parts, however gathered."""

    def __init__(self, shapes: Iterable[sh.Shape]) -> None:
        self.shapes = [shape for shape in shapes if not shape.deactivated]
        self._index = ShapeIndex[sh.Shape]()
        for shape in self.shapes:
            parts = parts_said(shape)
            if shape.definitions:
                parts.add(as_one_part(shape))
            for part, target in product(parts, shape.targets):
                self._index.add(target, part, shape)

    def __contains__(self, shape: sh.Shape) -> bool:
        if not self.shapes or not shape.targets:
            return False
        parts = {as_one_part(shape)} if shape.definitions else parts_of(shape)
        return all(
            self._index.grounds(part, [target], _written_alike)
            for part, target in product(parts, shape.targets)
        )

    def singly(self) -> Iterator[sh.Shape]:
        """Yield a shape for each constraint, short enough to be quoted as a reason."""
        for shape in self.shapes:
            if shape.definitions:
                yield shape
            else:
                yield from (shape_of(shape.targets, [part]) for part in parts_said(shape))


def _written_alike(wanted: sh.Constraint, given: Collection[sh.Constraint]) -> list[sh.Constraint]:
    """Compare constraints as they are written, which is how they come back from a file."""
    written = as_written(wanted)
    return [constraint for constraint in given if as_written(constraint) == written]


@lru_cache(maxsize=1 << 14)
def as_written(constraint: sh.Constraint) -> object:
    match constraint:
        case sh.Node(sh.Shape(definitions=definitions) as whole) if definitions:
            return canonical_form(with_choices(whole))
    return constraint_key(as_choice(constraint))


def written_part(part: Part) -> tuple[sh.Path | None, object]:
    """Return a key that is the same for a part and for what a file gives back of it."""
    return part.path, as_written(part.constraint)


def shapes_beside(ontology: Path) -> Path:
    return ontology.with_name(f"{Path(unpacked_name(ontology.name)).stem}-shapes.ttl")


def usual_shapes_file(ontology: Path) -> Path:
    """Return the shapes file to offer: the one beside the ontology, if it is or can be there."""
    beside = shapes_beside(ontology)
    return beside if beside.exists() else writable_place(beside)


def place_of_shapes(ontology: OntologyFile, job: Job) -> Path:
    """Return the file that the user chose for shapes.

    Until she chooses, that is the ontology, if its syntax can hold them.
    """
    chosen = recall("shapes", str(ontology.path.resolve()), job)
    place = chosen or ontology.path
    is_own = place.resolve() == ontology.path.resolve()
    return usual_shapes_file(ontology.path) if is_own and not ontology.syntax.is_rdf else place


def remember_place_of_shapes(ontology: Path, place: Path) -> None:
    remember("shapes", str(ontology.resolve()), place)


def read_shapes_file(files: Sequence[OntologyFile], job: Job) -> OntologyFile | None:
    """Read the file of shapes, if it exists and is not one of the ontology's `files`."""
    place = place_of_shapes(files[0], job)
    if not place.is_file() or place.resolve() in [file.path.resolve() for file in files]:
        return None
    try:
        return OntologyFile.read(place, job)
    except InputError as error:
        job.warn(f"the shapes file is left out: {error}")
        return None
