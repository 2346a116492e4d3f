"""Exporting the shapes of candidates as one shapes graph, new or added to a file."""

from collections.abc import Collection, Iterable, Sequence
from itertools import count
from pathlib import Path

from miner.errors import InputError
from miner.files.compression import unpacked_name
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
from miner.reports.shapes_graph.prefixes import prefixes_for
from miner.syntax.names import Names, Rendering
from miner.syntax.shacl.reader import read_shapes
from miner.syntax.turtle import Resource, triples_of, turtle_document

_WRITTEN = (Syntax.TURTLE, Syntax.N_TRIPLES)


def shapes_turtle(candidates: Iterable[Candidate], names: Names, with_counts: bool = True) -> str:
    resources = _descriptions(lay_out(candidates, names).nodes, names, with_counts)
    return turtle_document(resources, prefixes_for(resources, names.prefixes, {}))


def export_shapes(
    candidates: Iterable[Candidate], names: Names, path: Path, with_counts: bool = True
) -> int:
    """Returns how many candidates added something. An existing file keeps all its text."""
    document = read_document(path) if path.is_file() and path.stat().st_size else None
    text = document.text if document else ""
    syntax = _syntax(text, path)
    triples, declared = parse_rdf(text, syntax, path, document.base) if document else ([], {})
    existing = read_shapes(triples).shapes
    nodes, added = lay_out(candidates, names, existing)
    if document and not nodes:
        return 0
    resources = _descriptions(nodes, names, with_counts, triples, existing)
    if syntax == Syntax.N_TRIPLES:
        addition = _n_triples(resources, text)
    else:
        addition = _turtle(resources, prefixes_for(resources, names.prefixes, declared), declared)
    content = document.encode(_joined(text, addition)) if document else addition.encode()
    write_atomically(path, content, is_vetted=True)
    return added


def missing_descriptions(
    candidates: Iterable[Candidate],
    in_full: Collection[sh.Shape],
    names: Names,
    with_counts: bool,
    triples: Sequence[Triple],
    existing: Sequence[sh.Shape],
    own: Iterable[sh.Shape],
) -> tuple[list[Resource], list[Candidate]]:
    """What a graph with these triples and shapes lacks, and the candidates that it comes from.

    Only its `own` shapes, not those that it imports, are added to.
    """
    nodes = lay_out(candidates, names, existing, in_full).nodes
    resources = _descriptions(nodes, names, with_counts, triples, own)
    return resources, [
        one
        for node in nodes
        for one in node.candidates
        if node.whole or (one.shape and parts_of(one.shape) & node.parts)
    ]


def _syntax(text: str, path: Path) -> Syntax:
    named = syntax_of_name(path.name)
    syntax = detect_syntax(text, path.name) if text else named or Syntax.TURTLE
    if syntax not in _WRITTEN:
        raise InputError(f"shapes are written in Turtle or N-Triples, not in {syntax}", path)
    if not text and unpacked_name(path.name) != path.name:
        raise InputError("a new shapes file is not compressed; end its name in .ttl", path)
    # N-Triples is also Turtle, so the name decides between the two.
    return Syntax.TURTLE if named == Syntax.TURTLE else syntax


def _descriptions(
    nodes: Sequence[NodeShape],
    names: Names,
    with_counts: bool,
    triples: Sequence[Triple] = (),
    existing: Iterable[sh.Shape] = (),
) -> list[Resource]:
    values = {value for _, _, value in triples}
    taken = values | {subject for subject, _, _ in triples}
    # A shape that others refer to must keep its meaning.
    open_to_more = {one.name: one for one in existing if one.name not in values}
    by_label = names.shown_as(Rendering.LABEL, names.language)  # however the window shows names
    described: dict[Term | None, Resource] = {}
    for node in nodes:
        for name in _numbered(node.name):
            extends = name in open_to_more and _can_extend(open_to_more[name], node)
            if name not in described and (extends or name not in taken):
                break
        main, *referred = describe(node, name, by_label, with_counts)
        if extends:
            said = {RDF.type, RDFS.label, *(SH[target.kind] for target in node.targets)}
            main = main._replace(properties=[one for one in main.properties if one[0] not in said])
        described[name] = main
        described |= {one.subject: one for one in referred if one.subject not in taken}
    return list(described.values())


def _numbered(name: Term) -> Iterable[Term]:
    return (f"{name[:-1]}{number}>" if number > 1 else name for number in count(1))


def _can_extend(shape: sh.Shape, node: NodeShape) -> bool:
    repeatable = (sh.Class, sh.Or, sh.Not, sh.Xone, sh.Node, sh.And)
    own = [constraint for path, constraint in node.parts if path is None]
    kinds = set(map(type, shape.constraints))
    return (
        shape.targets == node.targets
        and not (node.whole or shape.path or shape.deactivated)
        and sh.Closed not in kinds | set(map(type, own))
        and not (own and (shape.messages or shape.severity != SH.Violation))
        and all(isinstance(one, repeatable) or type(one) not in kinds for one in own)
    )


def _turtle(resources: list[Resource], prefixes: dict[str, str], declared: dict[str, str]) -> str:
    known = {f"@prefix {name}: {iri(base)} ." for name, base in declared.items()}
    lines = turtle_document(resources, prefixes).split("\n")
    return "\n".join(line for line in lines if line not in known).lstrip("\n")


def _n_triples(resources: list[Resource], text: str) -> str:
    stem = next(stem for number in count(1) if (stem := f"_:shape{number}n") not in text)
    triples = triples_of(resources, (f"{stem}{number}" for number in count(1)))
    return "".join(f"{subject} {predicate} {value} .\n" for subject, predicate, value in triples)


def _joined(text: str, addition: str) -> str:
    line_end = "\r\n" if "\r\n" in text else "\n"
    gap = line_end if text.endswith(("\n", "\r")) else line_end * 2
    return text + gap + addition.replace("\n", line_end)
