"""Inserting additions into a file's text, and proving that the result says just what it should."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from miner.errors import InputError
from miner.files.sniffing import Syntax
from miner.graph.parsers.request import GraphFilter
from miner.graph.parsing import parse_text
from miner.jobs import Job
from miner.model.terms import Triple
from miner.model.vocabulary import RDF
from miner.ontology.insertion import json_ld, manchester, markup, rdf_xml, structural, turtle
from miner.ontology.insertion.additions import Addition, Unwritable, subject_of
from miner.ontology.insertion.excerpt import Excerpt, Piece, is_worth_excerpting
from miner.ontology.insertion.layout import Insertion, spliced
from miner.ontology.insertion.proof import fingerprints
from miner.ontology.source import OntologyFile, request_for
from miner.syntax.owl.rdf_writer import ENTITY_TYPES

# The flag asks for places beside each subject. Without it, everything goes at the end.
_Inserter: TypeAlias = Callable[[OntologyFile, Sequence[Addition], bool, Job], Iterator[Insertion]]


class _SyntaxSupport(NamedTuple):
    """The functions that insert into one syntax. `pieces` cuts a large file for an excerpt."""

    insertions: _Inserter
    escape: Callable[[str], str] = str  # for a character that the file's encoding lacks
    pieces: Callable[[OntologyFile, Job], list[Piece]] | None = None


_SUPPORT = {
    Syntax.TURTLE: _SyntaxSupport(turtle.turtle_insertions, turtle.escape, turtle.turtle_pieces),
    Syntax.TRIG: _SyntaxSupport(turtle.turtle_insertions, turtle.escape, turtle.turtle_pieces),
    Syntax.N_TRIPLES: _SyntaxSupport(turtle.line_insertions, turtle.escape, turtle.line_pieces),
    Syntax.N_QUADS: _SyntaxSupport(turtle.line_insertions, turtle.escape, turtle.line_pieces),
    Syntax.RDF_XML: _SyntaxSupport(
        rdf_xml.rdf_xml_insertions, markup.escape, rdf_xml.rdf_xml_pieces
    ),
    Syntax.JSON_LD: _SyntaxSupport(json_ld.json_ld_insertions, json_ld.escape),
    Syntax.OWL_XML: _SyntaxSupport(structural.owl_xml_insertions, markup.escape),
    Syntax.FUNCTIONAL: _SyntaxSupport(structural.functional_insertions),
    Syntax.MANCHESTER: _SyntaxSupport(manchester.manchester_insertions),
}


def proved_insertions(
    file: OntologyFile, additions: Sequence[Addition], job: Job
) -> list[Insertion]:
    """Return the insertions that put the additions into the file's text.

    Raise Unwritable unless the new text parses to the old triples plus exactly the new, and has
    those in the graph that holds the ontology.
    """
    if file.syntax not in _SUPPORT:
        raise Unwritable(f"axioms are not written in {file.syntax} format")
    if not file.syntax.is_rdf and any(addition.description for addition in additions):
        raise Unwritable(f"{file.syntax} cannot hold shapes")
    support = _SUPPORT[file.syntax]
    new = [triple for addition in additions for triple in addition.triples()]
    if support.pieces and is_worth_excerpting(file, new) and (pieces := support.pieces(file, job)):
        with suppress(InputError, Unwritable):  # then the whole file decides
            excerpt = Excerpt(file, pieces, new, job)
            return list(map(excerpt.in_the_whole, _proved(excerpt.file, additions, new, job)))
    return _proved(file, additions, new, job)


def _proved(
    file: OntologyFile, additions: Sequence[Addition], new: list[Triple], job: Job
) -> list[Insertion]:
    """Try places beside each subject, then the end, and return the first that parse rightly."""
    support = _SUPPORT[file.syntax]
    wanted = fingerprints(file.triples, job) | fingerprints(new, job)
    for near in (True, False):
        job.progress(f"Checking the additions to {file.path.name}")
        insertions = [
            Insertion(position, _encodable(text, file.document.encoding, support.escape))
            for position, text in support.insertions(file, additions, near, job)
            if text
        ]
        text = spliced(file.document.text, insertions)
        request = request_for(file.document, file.syntax, None, job)
        try:
            triples, _ = parse_text(text, request, [])
            if file.graph:
                own, _ = parse_text(text, replace(request, graphs=GraphFilter([file.graph])), [])
                if not fingerprints(new, job) <= fingerprints(own, job):
                    continue
        except InputError:
            continue
        parsed = fingerprints(triples, job)
        if wanted <= parsed and parsed - wanted <= _implied(file.syntax, additions):
            return insertions
    raise Unwritable("the inserted text could not be proved to say just what was accepted")


def _implied(syntax: Syntax, additions: Sequence[Addition]) -> set[Triple]:
    """Return the extra triples that the new text may have.

    A frame of Manchester syntax cannot but declare its subject.
    """
    if syntax != Syntax.MANCHESTER:
        return set()
    subjects = filter(None, (subject_of(addition.call) for addition in additions))
    return {(subject, RDF.type, kind) for subject in subjects for kind in ENTITY_TYPES.values()}


def _encodable(text: str, encoding: str, escape: Callable[[str], str]) -> str:
    """Return the text with an escape for each character that the encoding lacks."""
    lacking = {character for character in set(text) if not character.encode(encoding, "ignore")}
    return text.translate({ord(character): escape(character) for character in lacking})
