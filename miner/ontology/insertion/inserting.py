"""Inserting additions into a file's text, and proving that the result says just what it should."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeAlias

from miner.errors import InputError
from miner.files.sniffing import Syntax
from miner.graph.parsing import parse_text
from miner.jobs import Job
from miner.model.terms import Triple
from miner.model.vocabulary import RDF
from miner.ontology.insertion import json_ld, manchester, markup, rdf_xml, structural, turtle
from miner.ontology.insertion.additions import Addition, Unwritable, subject_of
from miner.ontology.insertion.excerpt import Excerpt, Piece, is_worth_excerpting
from miner.ontology.insertion.layout import Insertion, inserted
from miner.ontology.insertion.proof import fingerprints
from miner.ontology.source import OntologyFile, request_for
from miner.syntax.owl.rdf_writer import ENTITY_TYPES

# The flag asks for places beside each subject. Without it, everything goes at the end.
_Inserter: TypeAlias = Callable[[OntologyFile, Sequence[Addition], bool, Job], Iterator[Insertion]]


class _Way(NamedTuple):
    insertions: _Inserter
    escape: Callable[[str], str] = str  # for a character that the file's encoding lacks
    pieces: Callable[[OntologyFile, Job], list[Piece]] | None = None


_WAYS = {
    Syntax.TURTLE: _Way(turtle.turtle_insertions, turtle.escape, turtle.turtle_pieces),
    Syntax.TRIG: _Way(turtle.turtle_insertions, turtle.escape, turtle.turtle_pieces),
    Syntax.N_TRIPLES: _Way(turtle.line_insertions, turtle.escape, turtle.line_pieces),
    Syntax.N_QUADS: _Way(turtle.line_insertions, turtle.escape, turtle.line_pieces),
    Syntax.RDF_XML: _Way(rdf_xml.rdf_xml_insertions, markup.escape, rdf_xml.rdf_xml_pieces),
    Syntax.JSON_LD: _Way(json_ld.json_ld_insertions, json_ld.escape),
    Syntax.OWL_XML: _Way(structural.owl_xml_insertions, markup.escape),
    Syntax.FUNCTIONAL: _Way(structural.functional_insertions),
    Syntax.MANCHESTER: _Way(manchester.manchester_insertions),
}


def proved_insertions(
    file: OntologyFile, additions: Sequence[Addition], job: Job
) -> list[Insertion]:
    """Raises Unwritable unless the new text parses to the old triples plus exactly the new."""
    if file.syntax not in _WAYS:
        raise Unwritable(f"axioms are not written in {file.syntax} format")
    if not file.syntax.is_rdf and any(one.description for one in additions):
        raise Unwritable(f"{file.syntax} cannot hold shapes")
    way = _WAYS[file.syntax]
    new = [triple for addition in additions for triple in addition.triples()]
    if way.pieces and is_worth_excerpting(file, new) and (pieces := way.pieces(file, job)):
        with suppress(InputError, Unwritable):  # then the whole file decides
            excerpt = Excerpt(file, pieces, new, job)
            return list(map(excerpt.in_the_whole, _proved(excerpt.file, additions, new, job)))
    return _proved(file, additions, new, job)


def _proved(
    file: OntologyFile, additions: Sequence[Addition], new: list[Triple], job: Job
) -> list[Insertion]:
    way = _WAYS[file.syntax]
    wanted = fingerprints(file.triples, job) | fingerprints(new, job)
    for near in (True, False):
        job.progress(f"Checking the additions to {file.path.name}")
        insertions = [
            Insertion(position, _encodable(text, file.document.encoding, way.escape))
            for position, text in way.insertions(file, additions, near, job)
            if text
        ]
        text = inserted(file.document.text, insertions)
        try:
            triples, _ = parse_text(text, request_for(file.document, file.syntax, None, job), [])
        except InputError:
            continue
        found = fingerprints(triples, job)
        if wanted <= found and found - wanted <= _implied(file.syntax, additions):
            return insertions
    raise Unwritable("the inserted text could not be proved to say just what was accepted")


def _implied(syntax: Syntax, additions: Sequence[Addition]) -> set[Triple]:
    """A frame of Manchester syntax cannot but declare its subject."""
    subjects = {subject_of(one.call) for one in additions} if syntax == Syntax.MANCHESTER else ()
    return {(one, RDF.type, kind) for one in subjects if one for kind in ENTITY_TYPES.values()}


def _encodable(text: str, encoding: str, escape: Callable[[str], str]) -> str:
    lacking = {one for one in set(text) if not one.encode(encoding, "ignore")}
    return text.translate({ord(character): escape(character) for character in lacking})
