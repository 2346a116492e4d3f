"""Insertions into JSON-LD."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from miner.files.iris import resolve
from miner.jobs import Job
from miner.model.terms import (
    Term,
    address_of,
    datatype_of,
    is_blank,
    is_literal,
    language_of,
    lexical_form,
)
from miner.model.vocabulary import RDF
from miner.ontology.insertion.additions import Addition, Unwritable
from miner.ontology.insertion.blocks import blocks_of
from miner.ontology.insertion.layout import LINE_END, Insertion, Layout
from miner.ontology.insertion.spelling import Habits
from miner.ontology.source import OntologyFile
from miner.syntax.prefixes import Prefixes
from miner.syntax.turtle import Collection, Resource, Value

_BETWEEN = re.compile(r"[\s,:]*")
_DECODER = json.JSONDecoder()


class Entry(NamedTuple):
    """A member of an object or an item of an array."""

    key: str
    value: Any
    start: int
    value_start: int
    end: int


def json_ld_insertions(
    file: OntologyFile, additions: Sequence[Addition], near: bool, job: Job
) -> Iterator[Insertion]:
    """Yield insertions that add to each subject's node where they can, and else add new nodes."""
    text = file.document.text
    context, array = _context_and_array(file, near)
    nodes = entries_at(text, array)
    places: dict[Term | None, int] = {}
    if near:
        for place, node in enumerate(nodes):
            job.check()
            places.setdefault(context.subject_of(node.value), place)
    places.pop(None, None)
    printer, first_nodes = _Printer(text, nodes), []
    for block in blocks_of(additions):
        place = places.get(block.subject, len(nodes))
        properties = context.node(Resource(block.properties))
        if place < len(nodes):
            yield from _into_node(nodes[place], properties, printer)
        new_nodes = list(map(context.node, block.others))
        if properties:
            new_nodes.insert(0, context.node(Resource([], block.subject)) | properties)
        for new_node in new_nodes:
            if nodes:  # going before a node leaves the commas of the old lines as they are
                yield printer.before(nodes[min(place + 1, len(nodes) - 1)], nodes, new_node)
            else:
                first_nodes.append(new_node)
    if first_nodes:
        yield Insertion(array + 1, json.dumps(first_nodes, indent=2, ensure_ascii=False)[1:-1])


def _context_and_array(file: OntologyFile, compacts: bool) -> tuple["_Context", int]:
    """Return the file's context, and where the array of the ontology's nodes opens."""
    context, array = _outermost(file, compacts)
    for node in entries_at(file.document.text, array) if file.graph else ():
        if context.subject_of(node.value) == file.graph:
            for member in entries_at(file.document.text, node.start):
                if member.key in (context.keyword("@graph"), "@graph") and isinstance(
                    member.value, list
                ):
                    return context, member.value_start
    return context, array


def _outermost(file: OntologyFile, compacts: bool) -> tuple["_Context", int]:
    """Return the file's context, and where its outermost array of nodes opens."""
    text = file.document.text
    start = len(text) - len(text.lstrip())
    if text[start] != "{":
        return _Context({}, file, compacts), start
    members = {member.key: member for member in entries_at(text, start)}
    context = _Context(members["@context"].value if "@context" in members else {}, file, compacts)
    graph = members.get(context.keyword("@graph")) or members.get("@graph")
    if not graph or not isinstance(graph.value, list):
        raise Unwritable("it has no @graph array to take more nodes")
    return context, graph.value_start


def escape(character: str) -> str:
    return json.dumps(character)[1:-1]


def _into_node(node: Entry, properties: dict[str, Any], printer: "_Printer") -> Iterator[Insertion]:
    """Insert what the node can hold without a changed line, and take that out of `properties`."""
    members = entries_at(printer.text, node.start)
    existing = {member.key: member for member in members}
    if not printer.spans_lines(node) or "@context" in existing:
        return
    for key in list(properties):
        member = existing.get(key)
        if member is None:
            yield printer.before(members[-1], members, properties.pop(key), key)
        elif isinstance(member.value, list) and member.value and printer.spans_lines(member):
            items = entries_at(printer.text, member.value_start)
            for value in as_list(properties.pop(key)):
                yield printer.before(items[-1], items, value)


def as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def entries_at(text: str, opening: int) -> list[Entry]:
    """Return the entries of the object or array whose bracket is at `opening`."""

    def skipped(position: int) -> int:
        between = _BETWEEN.match(text, position)
        return between.end() if between else position

    entries, position = [], skipped(opening + 1)
    while text[position] not in "]}":
        key, start = "", position
        if text[opening] == "{":
            key, position = _DECODER.raw_decode(text, position)
            position = skipped(position)
        value, end = _DECODER.raw_decode(text, position)
        entries.append(Entry(key, value, start, position, end))
        position = skipped(end)
    return entries


class _Printer:
    """A writer of JSON values with the file's own indentation and spacing."""

    def __init__(self, text: str, nodes: list[Entry]) -> None:
        self.text = text
        self._layout = Layout(text)
        keyword = re.search(r'"@\w+"([ ]*:[ ]*)', text)
        self._colon = keyword[1] if keyword else ": "
        tall = next((node for node in nodes if self.spans_lines(node) and node.value), None)
        self._unit = None  # one level of indentation, if the file's nodes span lines
        if tall and isinstance(tall.value, dict):
            inner = self._layout.indentation(entries_at(text, tall.start)[-1].start)
            self._unit = inner.removeprefix(self._layout.indentation(tall.start))

    def spans_lines(self, entry: Entry) -> bool:
        return bool(LINE_END.search(self.text, entry.start, entry.end))

    def before(self, entry: Entry, siblings: list[Entry], value: Any, key: str = "") -> Insertion:
        """Return the insertion of a value, with its key if it has one, before an entry."""
        new_line = self._layout.line_end(entry.start) + self._layout.indentation(entry.start)
        comma = ", " if self._unit is None else ","
        text = json.dumps(
            value, ensure_ascii=False, indent=self._unit, separators=(comma, self._colon)
        )
        text = (json.dumps(key, ensure_ascii=False) + self._colon if key else "") + text
        gap = " " if self._layout.margin(siblings[-1].start) is None else new_line
        return Insertion(entry.start, f"{text.replace(chr(10), new_line)},{gap}")


class _Context:
    """A converter of resources into JSON-LD nodes, with the names that the file's context gives.

    Without `compacts` it writes IRIs without the context's prefixes and terms.
    """

    def __init__(self, context: Any, file: OntologyFile, compacts: bool) -> None:
        definitions: dict[str, Any] = {}
        for part in as_list(context):
            if isinstance(part, dict):
                definitions |= part
        self._is_expanded = not definitions
        self._base = resolve(definitions.get("@base") or "", file.document.base)
        self._prefixes = {
            name: value
            for name, value in definitions.items()
            if isinstance(value, str) and value.endswith(("/", "#")) and name[:1] != "@"
        }
        self._shortener = Prefixes(self._prefixes if compacts else {})
        self._terms: dict[str, str] = {}
        for name, value in definitions.items():
            if isinstance(value, dict) and value.keys() <= {"@id", "@type"}:
                value = value.get("@id")
            if isinstance(value, str) and name[:1] != "@" and (compacts or value[:1] == "@"):
                self._terms.setdefault(value if value[:1] == "@" else self._expanded(value), name)
        written = re.findall(r'"@id"\s*:\s*"([^":\\]+)"', file.document.text)
        self._habits = Habits((reference, resolve(reference, self._base)) for reference in written)

    def keyword(self, word: str) -> str:
        """Return the file's alias for a keyword such as `@id`, or else the keyword."""
        return self._terms.get(word, word)

    def subject_of(self, node: Any) -> Term | None:
        name = node.get(self.keyword("@id"), node.get("@id")) if isinstance(node, dict) else None
        return self._expanded(name) if isinstance(name, str) else None

    def node(self, resource: Resource) -> dict[str, Any]:
        values: dict[str, list[Any]] = {}
        for predicate, value in resource.properties:
            if predicate == RDF.type and isinstance(value, str):
                values.setdefault(self.keyword("@type"), []).append(self._word(value))
            else:
                values.setdefault(self._word(predicate), []).append(self._value(value))
        name = {self.keyword("@id"): self._name(resource.subject)} if resource.subject else {}
        return name | {
            key: listed if self._is_expanded or len(listed) > 1 else listed[0]
            for key, listed in values.items()
        }

    def _value(self, value: Value) -> Any:
        if isinstance(value, Collection):
            return {"@list": list(map(self._value, value.items))}
        if isinstance(value, Resource):
            return self.node(value)
        if not is_literal(value):
            return self.node(Resource([], value))
        if value.endswith(">"):
            return {
                self.keyword("@type"): self._word(datatype_of(value)),
                "@value": lexical_form(value),
            }
        language = {"@language": language_of(value)} if language_of(value) else {}
        return language | {"@value": lexical_form(value)}

    def _word(self, term: Term) -> str:
        """Spell a term as a key or a type, where the context's terms apply."""
        return self._terms.get(term) or self._shortener.shorten(term).strip("<>")

    def _name(self, term: Term) -> str:
        """Spell a term as the value of `@id`, where only prefixes and the base apply."""
        short = self._shortener.shorten(term)
        return short if short != term or is_blank(term) else self._habits.spell(address_of(term))

    def _expanded(self, name: str) -> Term:
        prefix, colon, rest = name.partition(":")
        known = colon and prefix in self._prefixes
        return f"<{self._prefixes[prefix] + rest if known else resolve(name, self._base)}>"
