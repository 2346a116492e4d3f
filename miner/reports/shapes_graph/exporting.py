"""Exporting the shapes of candidates as one shapes graph, new or added to a file."""

from collections.abc import Collection, Iterable, Sequence
from itertools import count
from pathlib import Path
from typing import NamedTuple

from miner.errors import InputError
from miner.files.compression import unpacked_name
from miner.files.locking import locked
from miner.files.sniffing import Syntax, detect_syntax, syntax_of_name
from miner.files.text import read_document
from miner.files.writing import write_atomically
from miner.graph.parsing import parse_rdf
from miner.model import shapes as sh
from miner.model.candidates import Candidate
from miner.model.shape_parts import parts_of
from miner.model.terms import Term, Triple, iri
from miner.model.vocabulary import RDF, RDFS, SH
from miner.reports.shapes_graph.describing import describe
from miner.reports.shapes_graph.layout import NodeShape, lay_out
from miner.reports.shapes_graph.prefixes import numbered_names, prefixes_for
from miner.syntax.names import Names, Rendering
from miner.syntax.shacl.reader import read_shapes
from miner.syntax.turtle import Resource, triples_of, turtle_document

_WRITABLE_SYNTAXES = (Syntax.TURTLE, Syntax.N_TRIPLES)
_REPEATABLE_KINDS = {sh.Class, sh.Or, sh.Not, sh.Xone, sh.Node, sh.And}


class ShapesExport(NamedTuple):
    """What an export of shapes would do to a file."""

    path: Path
    is_new: bool
    added: int  # the candidates that add something
    repeated: int  # the others
    addition: str = ""  # the text that the file gains
    content: bytes | None = None  # all of the file afterwards, if it changes


def shapes_turtle(candidates: Iterable[Candidate], names: Names, with_counts: bool = True) -> str:
    """Return the candidates' shapes as a Turtle document."""
    resources = _descriptions(lay_out(candidates, names).nodes, names, with_counts)
    return turtle_document(resources, prefixes_for(resources, names.prefixes, {}))


def export_shapes(
    candidates: Iterable[Candidate], names: Names, path: Path, with_counts: bool = True
) -> int:
    """Write the candidates' shapes to a file, and return how many candidates added something.

    An existing file keeps all its text.
    """
    with locked(path):
        export = plan_export(list(candidates), names, path, with_counts)
        if export.content is not None:
            write_atomically(path, export.content, is_vetted=True)
    return export.added


def plan_export(
    candidates: Collection[Candidate], names: Names, path: Path, with_counts: bool = True
) -> ShapesExport:
    """Work out what `export_shapes` would write, and write nothing."""
    document = read_document(path) if path.is_file() and path.stat().st_size else None
    text = document.text if document else ""
    syntax = _syntax_to_write(text, path)
    triples, declared = parse_rdf(text, syntax, path, document.base) if document else ([], {})
    existing = read_shapes(triples).shapes
    nodes, added = lay_out(candidates, names, existing)
    if document and not nodes:
        return ShapesExport(path, False, 0, len(candidates))
    resources = _descriptions(nodes, names, with_counts, triples, existing)
    if syntax == Syntax.N_TRIPLES:
        addition = _n_triples(resources, text)
    else:
        addition = _turtle(resources, prefixes_for(resources, names.prefixes, declared), declared)
    content = document.encode(_appended(text, addition)) if document else addition.encode()
    return ShapesExport(path, not document, added, len(candidates) - added, addition, content)


def missing_descriptions(
    candidates: Iterable[Candidate],
    in_full: Collection[sh.Shape],
    names: Names,
    with_counts: bool,
    triples: Sequence[Triple],
    existing: Sequence[sh.Shape],
    own_shapes: Iterable[sh.Shape],
) -> tuple[list[Resource], list[Candidate]]:
    """Return what a graph with these triples and shapes lacks, and the candidates it comes from.

    Only its `own_shapes`, not those that it imports, are added to. Shapes `in_full` keep the
    constraints that only follow from others.
    """
    nodes = lay_out(candidates, names, existing, in_full).nodes
    resources = _descriptions(nodes, names, with_counts, triples, own_shapes)
    sources = [
        candidate
        for node in nodes
        for candidate in node.candidates
        if node.whole or (candidate.shape and parts_of(candidate.shape) & node.parts)
    ]
    return resources, sources


def _syntax_to_write(text: str, path: Path) -> Syntax:
    """Return Turtle or N-Triples, by the text of the file or, if it is new, by its name."""
    by_name = syntax_of_name(path.name)
    syntax = detect_syntax(text, path.name) if text else by_name or Syntax.TURTLE
    if syntax not in _WRITABLE_SYNTAXES:
        raise InputError(f"shapes are written in Turtle or N-Triples, not in {syntax}", path)
    if not text and unpacked_name(path.name) != path.name:
        raise InputError("a new shapes file is not compressed; end its name in .ttl", path)
    # N-Triples is also Turtle, so the name decides between the two.
    return Syntax.TURTLE if by_name == Syntax.TURTLE else syntax


def _descriptions(
    nodes: Sequence[NodeShape],
    names: Names,
    with_counts: bool,
    triples: Sequence[Triple] = (),
    existing: Iterable[sh.Shape] = (),
) -> list[Resource]:
    """Describe each node shape under a free name, or as more of an existing shape of its name."""
    values = {value for _, _, value in triples}
    taken = values | {subject for subject, _, _ in triples}
    # A shape that others refer to must keep its meaning.
    extensible = {shape.name: shape for shape in existing if shape.name not in values}
    by_label = names.shown_as(Rendering.LABEL, names.language)  # however the window shows names
    described: dict[Term | None, Resource] = {}
    for node in nodes:
        for name in numbered_names(node.name):
            extends = name in extensible and _can_extend(extensible[name], node)
            if name not in described and (extends or name not in taken):
                break
        main, *referred = describe(node, name, by_label, with_counts)
        described[name] = _without_heading(main, node) if extends else main
        described |= {
            resource.subject: resource for resource in referred if resource.subject not in taken
        }
    return list(described.values())


def _without_heading(description: Resource, node: NodeShape) -> Resource:
    """Leave out the type, label and targets, for a shape that the file already introduces."""
    heading = {RDF.type, RDFS.label, *(SH[target.kind] for target in node.targets)}
    rest = [
        (predicate, value)
        for predicate, value in description.properties
        if predicate not in heading
    ]
    return description._replace(properties=rest)


def _can_extend(shape: sh.Shape, node: NodeShape) -> bool:
    """Tell whether the node's parts can join an existing shape, with neither changing meaning."""
    if shape.targets != node.targets or node.whole or shape.path or shape.deactivated:
        return False
    existing_kinds = set(map(type, shape.constraints))
    new_kinds = {type(constraint) for path, constraint in node.parts if path is None}
    if sh.Closed in existing_kinds | new_kinds:
        return False
    # A constraint on the node itself would take on the shape's messages and severity.
    if new_kinds and (shape.messages or shape.severity != SH.Violation):
        return False
    return new_kinds & existing_kinds <= _REPEATABLE_KINDS


def _turtle(resources: list[Resource], prefixes: dict[str, str], declared: dict[str, str]) -> str:
    """Return the resources as Turtle, without the prefixes that the file already declares."""
    declarations = {f"@prefix {name}: {iri(base)} ." for name, base in declared.items()}
    lines = turtle_document(resources, prefixes).split("\n")
    return "\n".join(line for line in lines if line not in declarations).lstrip("\n")


def _n_triples(resources: list[Resource], text: str) -> str:
    """Return the resources as N-Triples, with blank node labels that the text does not use."""
    stems = (f"_:shape{number}n" for number in count(1))
    stem = next(stem for stem in stems if stem not in text)
    triples = triples_of(resources, (f"{stem}{number}" for number in count(1)))
    return "".join(f"{subject} {predicate} {value} .\n" for subject, predicate, value in triples)


def _appended(text: str, addition: str) -> str:
    """Return the text, a blank line and the addition, all with the text's line ends."""
    line_end = "\r\n" if "\r\n" in text else "\n"
    gap = line_end if text.endswith(("\n", "\r")) else line_end * 2
    return text + gap + addition.replace("\n", line_end)
