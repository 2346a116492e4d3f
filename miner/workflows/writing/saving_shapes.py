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
from miner.reports.shapes_graph.repeats import Said
from miner.syntax.display import display_text
from miner.syntax.names import Names


@dataclass(frozen=True)
class ShapesToSave:
    accepted: Sequence[Candidate]  # the shape of each is written, but not an axiom's `Repeats`
    names: Names
    of_axioms: Sequence[Candidate] = ()  # their shapes too, unless they only repeat others
    place: Path | None = None  # the user's choice of file, which may be the ontology itself
    with_counts: bool = True


class ShapeAdditions(NamedTuple):
    additions: Sequence[Addition] = ()
    added: tuple[Shape, ...] = ()
    already_there: tuple[Shape, ...] = ()


class Repeats:
    """The shapes that say nothing beyond some others, as `min 1 (class X)` beside its halves."""

    def __init__(self, others: Iterable[Shape]) -> None:
        self._said = Said((), Hierarchy())
        for shape in others:
            self.add(shape)

    def add(self, shape: Shape, times: int = 1) -> None:
        if not shape.deactivated:
            for part in parts_said(shape):
                self._said.add(shape.targets, part, times)

    def __contains__(self, shape: Shape) -> bool:
        if shape.definitions or not shape.targets:
            return False
        return all(self._said.implies(shape.targets, part) for part in parts_of(shape))


def without_repeats(
    accepted: Sequence[Candidate], existing: Sequence[Shape] = ()
) -> list[Candidate]:
    """A row that is accepted as shapes has axioms that say what its shapes say."""
    repeats = Repeats([*existing, *(one.shape for one in accepted if one.shape)])
    kept = []
    for one in accepted:
        if one.kind == "axiom" and one.shape:
            repeats.add(one.shape, -1)
            if one.shape in repeats:
                continue
            repeats.add(one.shape)
        kept.append(one)
    return kept


def shape_additions(shapes: ShapesToSave, ontology: Ontology, file: OntologyFile) -> ShapeAdditions:
    """Laid out as in an export. Reading them back must find each accepted shape."""
    own = shapes_among(file.outline)
    existing = [*shapes_among(ontology.outline), *own]
    held = HeldShapes(existing)
    needed = without_repeats(shapes.accepted, existing)
    accepted = dict.fromkeys(one.shape for one in needed if one.shape)
    lacking = dict.fromkeys(one for one in accepted if one not in held)
    # Those that are there still tell which of the others only repeat them.
    candidates = [*needed, *(one for one in shapes.of_axioms if one.shape)]
    resources, sources = missing_descriptions(
        candidates,
        lacking,
        shapes.names,
        shapes.with_counts,
        [*file.outline, *ontology.outline],
        existing,
        own,
    )
    prefixes = prefixes_for(
        resources, {**shapes.names.prefixes, **STANDARD_PREFIXES}, file.prefixes
    )
    additions = [description(one, prefixes) for one in resources if one.properties]
    new = [triple for addition in additions for triple in addition.triples()]
    after = HeldShapes([*existing, *shapes_among([*file.outline, *new])])
    for shape in lacking:
        if shape not in after:
            cause = "would not be read back as it is" if shape.targets else "has no target"
            text = display_text(shape, shapes.names)
            raise InputError(f"nothing was saved: the shape “{text}” {cause}", file.path)
    written = (one.shape for one in sources if additions and one.shape and one.shape not in held)
    added = lacking | dict.fromkeys(written)
    every = dict.fromkeys(one.shape for one in (*shapes.accepted, *shapes.of_axioms) if one.shape)
    return ShapeAdditions(additions, tuple(added), tuple(one for one in every if one not in added))
