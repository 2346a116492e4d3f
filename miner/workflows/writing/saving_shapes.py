"""What has to be written into a file for some shapes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from miner.errors import InputError
from miner.model.candidates import Candidate
from miner.model.hierarchy import Hierarchy
from miner.model.shape_parts import parts_of, parts_said
from miner.model.shapes import Shape
from miner.model.vocabulary import STANDARD_PREFIXES
from miner.ontology.held_shapes import HeldShapes, shapes_among
from miner.ontology.insertion.additions import Addition, description
from miner.ontology.ontology import Ontology
from miner.ontology.source import OntologyFile
from miner.reports.shapes_graph.exporting import missing_descriptions
from miner.reports.shapes_graph.prefixes import prefixes_for
from miner.reports.shapes_graph.repeats import WrittenParts
from miner.syntax.display import display_text
from miner.syntax.names import Names
from miner.syntax.quantities import counted
from miner.syntax.shacl.without_lists import has_lists, without_lists
from miner.syntax.shacl.writer import describe_shape


@dataclass(frozen=True)
class ShapesToSave:
    """The candidates whose shapes are to be saved, and how."""

    accepted: Sequence[Candidate]  # the shape of each is written, but not an axiom's `Repeats`
    names: Names
    of_axioms: Sequence[Candidate] = ()  # their shapes too, unless they only repeat others
    place: Path | None = None  # the user's choice of file, which may be the ontology itself
    with_counts: bool = True


class ShapeAdditions(NamedTuple):
    additions: Sequence[Addition] = ()
    added: tuple[Shape, ...] = ()
    already_there: tuple[Shape, ...] = ()
    with_lists: int = 0  # how many of the added shapes would not outlast Protégé


class Repeats:
    """The shapes that say nothing beyond some others, as `min 1 (class X)` beside its halves."""

    def __init__(self, others: Iterable[Shape]) -> None:
        self._written = WrittenParts((), Hierarchy())
        for shape in others:
            self.add(shape)

    def add(self, shape: Shape) -> None:
        if not shape.deactivated:
            for part in parts_said(shape):
                self._written.add(shape.targets, part)

    def remove(self, shape: Shape) -> None:
        if not shape.deactivated:
            for part in parts_said(shape):
                self._written.remove(shape.targets, part)

    def __contains__(self, shape: Shape) -> bool:
        if shape.definitions or not shape.targets:
            return False
        return all(self._written.implies(shape.targets, part) for part in parts_of(shape))


def without_repeats(
    accepted: Sequence[Candidate], existing: Sequence[Shape] = ()
) -> list[Candidate]:
    """Leave out the axioms whose shapes only repeat the other accepted or existing shapes.

    A row that is accepted as shapes has axioms that say what its shapes say.
    """
    repeats = Repeats([*existing, *_shapes_of(accepted)])
    kept = []
    for candidate in accepted:
        if candidate.kind == "axiom" and candidate.shape:
            repeats.remove(candidate.shape)
            if candidate.shape in repeats:
                continue
            repeats.add(candidate.shape)
        kept.append(candidate)
    return kept


def shape_additions(
    shapes: ShapesToSave, ontology: Ontology, file: OntologyFile, is_ontology: bool
) -> ShapeAdditions:
    """Return what to add to the file for the shapes, laid out as in an export.

    An ontology may be saved by Protégé, so it gets as few lists as possible.
    """
    own = shapes_among(file.outline)
    existing = [*shapes_among(ontology.outline), *own]
    held = HeldShapes(existing)
    needed = without_repeats(shapes.accepted, existing)
    lacking = dict.fromkeys(shape for shape in _shapes_of(needed) if shape not in held)
    # Those that are there still tell which of the others only repeat them.
    candidates = [*needed, *(candidate for candidate in shapes.of_axioms if candidate.shape)]
    resources, sources = missing_descriptions(
        candidates,
        lacking,
        shapes.names,
        shapes.with_counts,
        [*file.outline, *ontology.outline],
        existing,
        own,
    )
    if is_ontology:
        resources = list(map(without_lists, resources))
    prefixes = prefixes_for(
        resources, {**shapes.names.prefixes, **STANDARD_PREFIXES}, file.prefixes
    )
    additions = [description(resource, prefixes) for resource in resources if resource.properties]
    new_triples = [triple for addition in additions for triple in addition.triples()]
    held_after = HeldShapes([*existing, *shapes_among([*file.outline, *new_triples])])
    _check_read_back(lacking, held_after, shapes.names, file.path)
    added = dict(lacking)
    if additions:
        added |= dict.fromkeys(shape for shape in _shapes_of(sources) if shape not in held)
    given = dict.fromkeys(_shapes_of([*shapes.accepted, *shapes.of_axioms]))
    already_there = tuple(shape for shape in given if shape not in added)
    with_lists = 0
    if is_ontology and any(map(has_lists, resources)):
        with_lists = sum(map(_needs_lists, added))
    return ShapeAdditions(additions, tuple(added), already_there, with_lists)


def lists_note(shapes: int) -> str:
    """Return the reason why so many shapes are better kept out of the ontology."""
    return (
        f"{counted(shapes, 'shape')} cannot be written without RDF lists, "
        "which Protégé empties when it saves the ontology."
    )


def _needs_lists(shape: Shape) -> bool:
    return any(has_lists(without_lists(resource)) for resource in describe_shape(shape))


def _check_read_back(shapes: Iterable[Shape], held: HeldShapes, names: Names, path: Path) -> None:
    """Refuse to save unless the new file would hold each of the shapes."""
    for shape in shapes:
        if shape not in held:
            cause = "would not be read back as it is" if shape.targets else "has no target"
            text = display_text(shape, names)
            raise InputError(f"nothing was saved: the shape “{text}” {cause}", path)


def _shapes_of(candidates: Iterable[Candidate]) -> list[Shape]:
    return [candidate.shape for candidate in candidates if candidate.shape]
