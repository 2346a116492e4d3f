"""Cutting statements out of an ontology's files, and proving that each says just the rest."""

from collections.abc import Callable, Iterable, Sequence, Set
from dataclasses import replace
from functools import cached_property
from os import urandom
from typing import NamedTuple

from miner.errors import InputError
from miner.files.sniffing import Syntax
from miner.files.writing import is_read_only
from miner.graph.parsers.blank_nodes import BlankLabels
from miner.graph.parsers.request import SpacedIris
from miner.graph.parsing import parse_text
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model.candidates import Statement
from miner.model.shape_parts import parts_of, shape_of
from miner.model.shapes import Shape
from miner.model.terms import Triple, is_blank
from miner.ontology.held_shapes import HeldShapes, shapes_among
from miner.ontology.insertion.additions import Unwritable
from miner.ontology.insertion.layout import Cut, spliced
from miner.ontology.insertion.proof import fingerprints
from miner.ontology.ontology import Ontology
from miner.ontology.opening import with_texts
from miner.ontology.removal import json_ld, rdf_xml, structural, turtle
from miner.ontology.removal.axiom_triples import StatedTriples, declares
from miner.ontology.removal.places import Cutting, TextPlace
from miner.ontology.removal.shape_triples import StatedShapes
from miner.ontology.source import OntologyFile, request_for
from miner.syntax.functional.writer import functional
from miner.syntax.prefixes import Prefixes
from miner.syntax.triple_index import TripleIndex

_PLACES: dict[Syntax, Callable[[OntologyFile, Job], TextPlace]] = {
    Syntax.TURTLE: turtle.turtle_places,
    Syntax.TRIG: turtle.turtle_places,
    Syntax.N_TRIPLES: turtle.turtle_places,
    Syntax.N_QUADS: turtle.turtle_places,
    Syntax.RDF_XML: rdf_xml.rdf_xml_places,
    Syntax.JSON_LD: json_ld.json_ld_places,
    Syntax.OWL_XML: structural.owl_xml_places,
    Syntax.FUNCTIONAL: structural.functional_places,
    Syntax.MANCHESTER: structural.manchester_places,
}
_Finder = Callable[[StatedTriples], set[Triple]]
_UNPROVED = "the text that is left could not be proved to say just the rest"


class Unremovable(Exception):
    """An error that says why a statement stays. `wider` is an axiom that it is a part of."""

    def __init__(
        self, statement: Statement, reason: str, file: OntologyFile, wider: ax.Axiom | None = None
    ) -> None:
        super().__init__(reason)
        self.statement = statement
        self.reason = reason
        self.path = file.path
        self.wider = wider


class Removal(NamedTuple):
    """The proved cuts in one file."""

    file: OntologyFile
    cuts: list[Cut]
    rest: OntologyFile  # the file as the cuts leave it
    statements: tuple[Statement, ...]
    stated: StatedTriples  # the triples of the whole file


def proved_removals(
    ontology: Ontology, statements: Sequence[Statement], job: Job
) -> tuple[list[Removal], Ontology]:
    """Return the cuts in each of the user's own files, and the ontology that they leave.

    Raise Unremovable unless each new text parses to the old triples less exactly those that go.
    """
    own_paths = (ontology.path, ontology.companion)
    own = [file for file in ontology.files if file.path in own_paths]
    for imported in ontology.files:
        if imported not in own and (held := _Holder(imported, ontology, job).among(statements)):
            reason = f"it is in the import {imported.path.name}, which is not changed from here"
            raise Unremovable(held[0], reason, own[0])
    holders = [_Holder(file, ontology, job) for file in (*own, ontology.shapes_file) if file]
    held_by = {holder: holder.among(statements) for holder in holders}
    for statement in statements:
        is_held = any(statement in held for held in held_by.values())
        if not is_held or (isinstance(statement, Shape) and statement not in ontology.held_shapes):
            wider = _wider_axiom(statement, ontology)
            reason = "it is stated only as a part of" if wider else "the ontology does not state it"
            raise Unremovable(statement, reason, own[0], wider)
    removals = [holder.removal(held) for holder, held in held_by.items() if held]
    rest = with_texts(ontology, [removal.rest for removal in removals], job)
    for removal in removals:
        for statement in removal.statements:
            if isinstance(statement, Shape) and _holds_a_part(rest.held_shapes, statement):
                raise Unremovable(statement, _UNPROVED, removal.file)
    return removals, rest


def proved_cut(
    file: OntologyFile, ontology: Ontology, choose: Callable[[TripleIndex], set[Triple]], job: Job
) -> Removal:
    """Return the cuts of some triples that make no statement, or raise Unwritable."""
    return _Holder(file, ontology, job).proved(
        lambda stated: stated.with_dependants(choose(stated.index))
    )


def _wider_axiom(statement: Statement, ontology: Ontology) -> ax.Axiom | None:
    """Return an asserted axiom of the same kind that has all these operands and more."""
    if not isinstance(statement, ax.NaryAxiom):
        return None
    wider = [
        axiom
        for axiom in ontology.axioms
        if isinstance(axiom, type(statement)) and set(statement.operands) < set(ax.arguments(axiom))
    ]
    return min(wider, key=functional, default=None)


def _holds_a_part(held: HeldShapes, shape: Shape) -> bool:
    singly = (
        shape_of(frozenset([target]), [part])
        for part in parts_of(shape)
        for target in shape.targets
    )
    return shape in held or any(single in held for single in singly)


class _Holder:
    """One file of an ontology, and the removal of statements from it."""

    def __init__(self, file: OntologyFile, ontology: Ontology, job: Job) -> None:
        self._file = file
        self._ontology = ontology
        self._job = job

    def among(self, statements: Iterable[Statement]) -> list[Statement]:
        """Return the statements that the file has, whole or in part."""
        held: list[Statement] = []
        for statement in statements:
            if isinstance(statement, Shape):
                if _holds_a_part(self._shapes, statement):
                    held.append(statement)
                continue
            # The outline has all but annotations, and spares parsing a large import again.
            is_annotation = isinstance(statement, ax.OtherAxiom) and "Annotation" in statement.kind
            if (self._stated if is_annotation else self._outlined).stating(statement):
                held.append(statement)
        return held

    def removal(self, statements: list[Statement]) -> Removal:
        """Return the proved cuts for the statements, or raise for one that cannot go."""
        try:
            removal = self.proved(lambda stated: _doomed(stated, statements))
            return removal._replace(statements=tuple(statements))
        except Unwritable as obstacle:
            if len(statements) > 1:  # find the one at fault
                half = len(statements) // 2
                self.removal(statements[:half])
                self.removal(statements[half:])
            raise Unremovable(statements[0], str(obstacle), self._file) from None

    def proved(self, find: _Finder) -> Removal:
        """Return the proved cuts of the triples that `find` picks, or raise Unwritable."""
        file, job = self._file, self._job
        if file.syntax not in _PLACES:
            raise Unwritable(f"statements are not removed from files in {file.syntax} format")
        if is_read_only(file.path):
            raise Unwritable("the file is read-only")
        job.progress(f"Checking the removals from {file.path.name}")
        doomed = find(self._stated)
        cuts = self._cuts(find)
        rest = self._parsed(spliced(file.document.text, cuts))
        wanted = [triple for triple in file.triples if triple not in doomed]
        if fingerprints(rest.triples, job) != fingerprints(wanted, job):
            raise Unwritable(self._why_unproved(rest, doomed))
        return Removal(file, cuts, rest, (), self._stated)

    def _cuts(self, find: _Finder) -> list[Cut]:
        """Find the statements among the triples whose places are known, and cut those out."""
        root = self._places
        placed = StatedTriples(root.all_triples(), self._ontology, self._job)
        cutting = Cutting(self._file.document.text, root, find(placed))
        if cutting.lost:
            raise Unwritable(self._why_entangled(cutting.lost, placed))
        return cutting.cuts

    @cached_property
    def _places(self) -> TextPlace:
        try:
            root = _PLACES[self._file.syntax](self._file, self._job)
        except (InputError, RecursionError):
            raise Unwritable("its place in the text could not be found") from None
        spaced = SpacedIris()
        for place in root.walk():
            place.triples = list(map(spaced.mended, place.triples))
        return root

    @cached_property
    def _stated(self) -> StatedTriples:
        return StatedTriples(self._file.triples, self._ontology, self._job)

    @cached_property
    def _outlined(self) -> StatedTriples:
        return StatedTriples(self._file.outline, self._ontology, self._job)

    @cached_property
    def _shapes(self) -> HeldShapes:
        return HeldShapes(shapes_among(self._file.outline))

    def _parsed(self, text: str) -> OntologyFile:
        file = self._file
        # The files of one ontology share no blank node.
        mark = "" if file is self._ontology.files[0] else urandom(4).hex()
        request = request_for(file.document, file.syntax, None, self._job)
        try:
            parsed = parse_text(text, request, [], BlankLabels(mark))
        except InputError:
            raise Unwritable(_UNPROVED) from None
        return OntologyFile.holding(replace(file.document, text=text), file.syntax, *parsed)

    def _why_entangled(self, lost: list[Triple], placed: StatedTriples) -> str:
        """Say what else would go with the text of the statements."""
        shorten = Prefixes(self._ontology.prefixes).shorten
        subject, _, _ = triple = min(lost, key=lambda triple: is_blank(triple[0]))
        if not self._file.syntax.is_rdf and placed.axiom_at(triple):
            return "it is one pair of a longer list of equivalents, which can only go whole"
        if is_blank(subject):
            return "its text also holds a blank node that another statement needs"
        if declares(triple):
            return f"its text also holds the only declaration of {shorten(subject)}"
        return f"its text also holds a statement about {shorten(subject)}"

    def _why_unproved(self, rest: OntologyFile, doomed: Set[Triple]) -> str:
        is_left = any(declares(triple) and triple in doomed for triple in rest.triples)
        if is_left and self._file.syntax == Syntax.MANCHESTER:
            return "it is the heading of a frame that says more"
        return _UNPROVED


def _doomed(stated: StatedTriples, statements: Sequence[Statement]) -> set[Triple]:
    """Return all the triples that go with the statements."""
    triples = set()
    for statement in statements:
        if not isinstance(statement, Shape):
            triples |= stated.stating(statement)
    if shapes := [statement for statement in statements if isinstance(statement, Shape)]:
        triples |= StatedShapes(stated.index).stating(shapes)
    return stated.with_dependants(triples)
