"""The places of the triples in functional syntax, OWL/XML and Manchester syntax."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from miner.jobs import Job
from miner.ontology.insertion.layout import HASH_COMMENT, Cut
from miner.ontology.removal.places import TextPlace
from miner.ontology.source import OntologyFile
from miner.syntax.owl.functional import read_functional
from miner.syntax.owl.manchester import read_manchester
from miner.syntax.owl.manchester_words import FileReader
from miner.syntax.owl.owl_xml import read_owl_xml
from miner.syntax.owl.rdf_writer import TripleMapper
from miner.syntax.owl.structure import OwlDocument

_BETWEEN_WORDS = re.compile(rf"(?:\s+|{HASH_COMMENT})*+")


def functional_places(file: OntologyFile, job: Job) -> TextPlace:
    text = file.document.text
    return TextPlace(0, len(text), children=_items(read_functional(text, file.document.base, job)))


def owl_xml_places(file: OntologyFile, job: Job) -> TextPlace:
    text = file.document.text
    return TextPlace(0, len(text), children=_items(read_owl_xml(text, file.document.base, job)))


def manchester_places(file: OntologyFile, job: Job) -> TextPlace:
    """Return the places of the frames, each with its heading and its sections of entries."""
    text = file.document.text
    document = read_manchester(text, file.document.base, job)
    frames, items = document.frames[::-1], _items(document)[::-1]
    places = []
    while items:
        if frames and frames[-1].start <= items[-1].start:
            frame, inside = frames.pop(), []
            while items and items[-1].start < frame.end:
                inside.append(items.pop())
            places.append(_frame(text, TextPlace(frame.start, frame.end), inside, document))
        else:
            places.append(items.pop())
    return TextPlace(0, len(text), children=list(_with_header_sections(text, places, document)))


def _items(document: OwlDocument) -> list[TextPlace]:
    """Return a place for each item, with the triples that it maps to. An import has none."""
    mapper = TripleMapper("n")
    ontology = document.iris[0] if document.iris else "_:ontology"
    places = []
    for call, start, end in document.job.stoppable(document.items):
        mapper.triples = []
        if call.name == "Annotation":
            mapper.annotate(ontology, [call])
        elif call.name != "Import":
            mapper.axiom(call)
        places.append(TextPlace(start, end, mapper.triples))
    return places


def _frame(text: str, frame: TextPlace, items: list[TextPlace], document: OwlDocument) -> TextPlace:
    """Fill in a frame. Its heading, which declares its subject, goes only with all the rest."""
    if items and items[0].start == frame.start:
        heading, *entries = items
    else:  # the subject is an expression or is anonymous
        heading, entries = TextPlace(frame.start, _end_of_heading(text, frame, document)), items
    heading.is_needed = True
    frame.children = [heading, *_sections(text, heading.end, entries)]
    return frame


def _end_of_heading(text: str, frame: TextPlace, document: OwlDocument) -> int:
    words = FileReader(text[frame.start : frame.end], document)
    words.take()
    while words.peek() and not words.at_keyword():
        words.take()
    return frame.start + words.end()


def _sections(text: str, position: int, entries: Sequence[TextPlace]) -> list[TextPlace]:
    """Gather the entries from a position on. Before each stands a comma or a section's keyword."""
    sections: list[TextPlace] = []
    for entry in entries:
        position = gap.end() if (gap := _BETWEEN_WORDS.match(text, position)) else position
        if text[position] == ",":
            sections[-1].children[-1].separator = Cut(position, position + 1)
        else:
            sections.append(TextPlace(position, entry.end))
        sections[-1].children.append(entry)
        position = sections[-1].end = entry.end
    return sections


def _with_header_sections(
    text: str, places: list[TextPlace], document: OwlDocument
) -> Iterator[TextPlace]:
    """Tell apart the ontology's own annotations, which the reader gives their section's place."""
    for (start, end), group in groupby(places, lambda place: (place.start, place.end)):
        entries = list(group)
        if len(entries) == 1:
            yield entries[0]
            continue
        words = FileReader(text[start:end], document)
        words.take()
        for entry in entries:
            entry.start = start + words.position()
            _skip_annotation(words)
            entry.end = start + words.end()
            words.skip(",")
        yield from _sections(text, start, entries)


def _skip_annotation(words: FileReader) -> None:
    if words.skip("Annotations:"):
        words.several(lambda: _skip_annotation(words))
    words.name()
    words.value()
