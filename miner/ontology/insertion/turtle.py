"""Insertions into Turtle, TriG, N-Triples and N-Quads."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, pairwise, takewhile
from typing import NamedTuple

from miner.files.iris import resolve
from miner.jobs import Job
from miner.model.terms import Term, iri, unescape
from miner.model.vocabulary import RDF, XSD
from miner.ontology.insertion.additions import Addition, subject_of
from miner.ontology.insertion.blocks import Neighbours, blocks_of, place_among
from miner.ontology.insertion.excerpt import Piece
from miner.ontology.insertion.layout import WIDTH, Insertion, Layout, indented, most_common
from miner.ontology.insertion.spelling import name_speller
from miner.ontology.source import OntologyFile
from miner.syntax.prefixes import Prefixes
from miner.syntax.turtle import Collection, Resource, Value

_NAME_PART = r"""(?:[^\s;,.()\[\]{}"'<\#\\]|\\.)"""
TOKEN = re.compile(
    rf"""(?:\s+|\#[^\r\n]*)*+(
      <(?:[^<>\s]|[ ])*+>
    | "{{3}}(?:[^"\\]++|\\.|"(?!""))*+"{{3}} | '{{3}}(?:[^'\\]++|\\.|'(?!''))*+'{{3}}
    | "(?:[^"\\]++|\\.)*+" | '(?:[^'\\]++|\\.)*+'
    | (?:\.(?=[0-9]))?{_NAME_PART}++(?:\.+{_NAME_PART}++)*+
    | . | \Z)""",
    re.VERBOSE | re.DOTALL,
)
_BARE = re.compile(rf'"(?:([0-9]+)"\^\^{XSD.integer}|(true|false)"\^\^{XSD.boolean})')
_SPARQL_STYLE = {"prefix": 3, "base": 2}  # directives that end after so many tokens, with no dot


class _Break(NamedTuple):
    """A `;` that ends a line, after which a new property can go in as a whole line."""

    predicate: Term  # the one before it
    end: int
    next_start: int  # where the next predicate starts


@dataclass
class _Statement:
    """A directive, a graph or the triples of one subject, and where it stands in the text."""

    start: int
    end: int
    base: str  # in force after it, as are the prefixes
    prefixes: dict[str, str]
    subject: Term | None = None
    breaks: list[_Break] = field(default_factory=list)
    graph: Term = ""  # the name, of a statement that is a named graph
    body: int = 0  # where the text between its braces starts


def turtle_insertions(
    file: OntologyFile, additions: Sequence[Addition], near: bool, job: Job
) -> Iterator[Insertion]:
    """Yield insertions that add to each subject's statement where they can, and else new ones."""
    layout = Layout(file.document.text)
    statements = list(_statements(layout, file.document.base, job))
    last = statements[-1] if statements else _Statement(0, 0, file.document.base, {})
    usable = list(_in_graph(file.graph, statements, layout, job)) if file.graph else statements
    style = _Style(layout, usable)
    if file.graph and not (near and any(layout.ends_line(inner.end) for inner in usable)):
        yield _new_graph(file.graph, additions, last, style, layout)
        return
    sites: dict[Term, _Statement] = {}
    if near:
        for statement in usable:
            if statement.subject:
                sites.setdefault(statement.subject, statement)
            if layout.ends_line(statement.end):
                last = statement
        yield from _new_prefixes(additions, statements, layout)
    neighbours = Neighbours(file.outline, sites)
    for block in blocks_of(additions):
        site = neighbours.site(block, sites) or last
        goes_inside = near and site.subject == block.subject and bool(site.breaks)
        if goes_inside:
            for predicate, value in block.properties:
                yield _into_statement(site, predicate, value, style, layout)
        site = site if layout.ends_line(site.end) else last
        for resource in block.resources(with_own=not goes_inside):
            lines = style.writer(site).statement(resource).split("\n")
            if file.graph:
                lines = indented(layout.indentation(site.start), lines)
            yield layout.after(site.end, ["", *lines] if style.is_spaced else lines)


def _in_graph(
    name: Term, statements: list[_Statement], layout: Layout, job: Job
) -> Iterator[_Statement]:
    """Yield the statements of a named graph that end in a full stop, as its last one need not."""
    for graph in statements:
        if graph.graph == name:
            inside = _statements(layout, graph.base, job, graph)
            yield from (statement for statement in inside if statement.subject)


def _new_graph(
    name: Term, additions: Sequence[Addition], last: _Statement, style: "_Style", layout: Layout
) -> Insertion:
    """Return the insertion of one more block of a named graph, after the last statement."""
    writer = style.writer(last)
    resources = (resource for block in blocks_of(additions) for resource in block.resources(True))
    lines = "\n".join(map(writer.statement, resources)).split("\n")
    return layout.after(last.end, ["", f"{name} {{", *indented(style.indent, lines), "}"])


def _into_statement(
    site: _Statement, predicate: Term, value: Value, style: "_Style", layout: Layout
) -> Insertion:
    """Return the insertion of one more property at the most fitting break of a statement."""
    existing = [line_break.predicate for line_break in site.breaks]
    line_break = site.breaks[place_among(predicate, existing)]
    margin = layout.margin(line_break.next_start) or ""
    text = margin + style.writer(site).pair(predicate, value, margin) + style.semicolon
    return layout.after(line_break.end, text.split("\n"))


def _new_prefixes(
    additions: Sequence[Addition], statements: list[_Statement], layout: Layout
) -> Iterator[Insertion]:
    """Declare the prefixes that descriptions need, after the opening directives.

    They are also added to the statements' own prefixes, so that what is written next uses them.
    """

    def is_directive(statement: _Statement) -> bool:
        return layout.text[statement.start] in "@pPbB" and not statement.subject

    opening = list(takewhile(is_directive, statements))
    if not opening:
        return
    scopes = {id(statement.prefixes): statement.prefixes for statement in statements}.values()
    declared = {part for scope in scopes for pair in scope.items() for part in pair}
    new: dict[str, str] = {}
    for addition in additions:
        if addition.description:
            wanted = Prefixes(addition.prefixes)
            for term in chain.from_iterable(addition.triples()):
                wanted.shorten(term)
            new |= dict(pair for pair in wanted.used.items() if declared.isdisjoint(pair))
    if new:
        form = "@prefix {}: {} ." if layout.text[opening[-1].start] == "@" else "PREFIX {}: {}"
        lines = [form.format(prefix, iri(new[prefix])) for prefix in sorted(new)]
        yield layout.after(opening[-1].end, lines)
        for scope in scopes:
            scope |= new


def line_insertions(
    file: OntologyFile, additions: Sequence[Addition], near: bool, job: Job
) -> Iterator[Insertion]:
    """Yield triples or quads, after the last line about their subject or else at the end."""
    layout = Layout(file.document.text)
    lines = list(re.finditer(r"(<[^>\s]*>|_:\S+)[^\r\n]*(?=[\r\n])|[^\r\n]+", layout.text))
    last_of = {line[1]: line.end() for line in lines if line[1]}
    end = max(last_of.values(), default=0)
    for addition in additions:
        job.check()
        position = last_of.get(subject_of(addition.call) or "", end) if near else end
        new = [f"{' '.join((*triple, file.graph)).rstrip()} ." for triple in addition.triples()]
        yield layout.after(position, new) if position else layout.before(0, new)


def turtle_pieces(file: OntologyFile, job: Job) -> list[Piece]:
    statements = _statements(Layout(file.document.text), file.document.base, job)
    return [
        Piece(statement.start, statement.subject, is_needed=not statement.subject)
        for statement in statements
    ]


def line_pieces(file: OntologyFile, job: Job) -> list[Piece]:
    lines = re.finditer(r"^(?:(<[^>\s]*>)|_:)", file.document.text, re.MULTILINE)
    return [Piece(line.start(), line[1]) for line in job.stoppable(lines)]


def escape(character: str) -> str:
    code = ord(character)
    return f"\\u{code:04X}" if code <= 0xFFFF else f"\\U{code:08X}"


def _statements(
    layout: Layout, base: str, job: Job, within: _Statement | None = None
) -> Iterator[_Statement]:
    """Yield the top-level statements of a well-formed Turtle text, or those `within` a graph."""
    prefixes = within.prefixes if within else {}
    for tokens in _statement_tokens(layout.text, within.body if within else 0):
        words = [token[1] for token in tokens]
        keyword = words[0].lower()
        statement = _Statement(tokens[0].start(1), tokens[-1].end(), base, prefixes)
        if keyword in ("@prefix", "prefix") and len(words) > 2:
            prefix, namespace = words[1][:-1], iri_of(words[2], base, prefixes)[1:-1]
            statement.prefixes = prefixes = prefixes | {prefix: namespace}
        elif keyword in ("@base", "base") and len(words) > 1:
            statement.base = base = iri_of(words[1], base, prefixes)[1:-1]
        elif words[-1] == "}" and len(words) > 2:
            name = words[-3]
            statement.graph = name if name.startswith("_:") else iri_of(name, base, prefixes)
            statement.body = tokens[-2].end()
        elif words[-1] == "." and len(words) > 2:
            statement.subject = iri_of(words[0], base, prefixes)
            statement.breaks += _breaks(tokens, statement, layout)
        job.check()
        yield statement


def _statement_tokens(text: str, start: int) -> Iterator[list[re.Match[str]]]:
    """Yield the tokens of each statement, leaving out those inside any brackets.

    From a `start` within a graph, it ends with that graph.
    """
    tokens: list[re.Match[str]] = []
    depth = 0
    for token in TOKEN.finditer(text, start):
        word = token[1]
        if word in (")", "]", "}"):
            depth -= 1
        if depth < 0:
            return
        if word and not depth:
            tokens.append(token)
        if word in ("(", "[", "{"):
            depth += 1
        if depth or not tokens:
            continue
        keyword = tokens[0][1].lower()
        if word in (".", "}") or len(tokens) == _SPARQL_STYLE.get(keyword):
            yield tokens
            tokens = []


def _breaks(tokens: list[re.Match[str]], statement: _Statement, layout: Layout) -> Iterator[_Break]:
    verb = tokens[1][1]
    for token, following in pairwise(tokens):
        if token[1] == ";":
            if layout.ends_line(token.end()) and following[1] not in ".;":
                predicate = iri_of(verb, statement.base, statement.prefixes)
                yield _Break(predicate, token.end(), following.start(1))
            verb = following[1]


def iri_of(word: str, base: str, prefixes: Mapping[str, str]) -> Term:
    """Return the IRI that a word stands for, by the base and the prefixes in force."""
    if word.startswith("<"):
        return f"<{resolve(unescape(word[1:-1]), base)}>"
    prefix, _, local = word.partition(":")
    return RDF.type if word == "a" else f"<{prefixes.get(prefix)}{local}>".replace("\\", "")


class _Style:
    """The way that most of a Turtle file is punctuated, indented and spaced."""

    def __init__(self, layout: Layout, statements: list[_Statement]) -> None:
        self._text = text = layout.text
        self._writers: dict[tuple[str, int], _Writer] = {}
        described = [statement for statement in statements if statement.subject]
        breaks = [line_break for statement in described for line_break in statement.breaks]

        def usual(sign: str, ends: list[int]) -> str:
            """Return the sign, after a space if most of those that end here have one."""
            return f" {sign}" if most_common((text[end - 2] == " " for end in ends), True) else sign

        def is_aligned(statement: _Statement) -> bool:
            """Tell whether the predicates are lined up under the first, as Protégé has them."""
            first_column = text.find(" ", statement.start) + 1 - statement.start
            return len(layout.margin(statement.breaks[0].next_start) or "") == first_column

        self.semicolon = usual(";", [line_break.end for line_break in breaks])
        self.dot = usual(".", [statement.end for statement in described])
        next_starts = (line_break.next_start for line_break in breaks)
        self.indent = layout.usual_margin(next_starts, "") or "    "
        gaps = ((earlier.end, later.start) for earlier, later in pairwise(described))
        self.is_spaced = layout.is_spaced(gaps)
        self.spells_type = text.count("rdf:type ") > len(re.findall(r"\sa\s+\w*:\w", text))
        with_breaks = (statement for statement in described if statement.breaks)
        self.is_aligned = most_common(map(is_aligned, with_breaks), False)

    def writer(self, site: _Statement) -> "_Writer":
        """Return a writer that uses the base and the prefixes in force after the statement."""
        scope = (site.base, id(site.prefixes))
        if scope not in self._writers:
            self._writers[scope] = _Writer(self, name_speller(self._text, site.base, site.prefixes))
        return self._writers[scope]


class _Writer:
    """A writer of resources in one file's style."""

    def __init__(self, style: _Style, spell: Callable[[Term], str]) -> None:
        self._style = style
        self._spell = spell

    def statement(self, resource: Resource) -> str:
        subject = self._spell(resource.subject) if resource.subject else "[]"
        margin = " " * (len(subject) + 1) if self._style.is_aligned else self._style.indent
        pairs = [self.pair(*pair, margin) for pair in resource.properties]
        between = f"{self._style.semicolon}\n{margin}"
        is_long = "\n" in pairs[0] or len(f"{subject} {pairs[0]} .") > WIDTH
        is_tall = is_long and not self._style.is_aligned
        start = f"{subject}\n{margin}" if is_tall else f"{subject} "
        return start + between.join(pairs) + self._style.dot

    def pair(self, predicate: Term, value: Value, margin: str) -> str:
        is_a = predicate == RDF.type and not self._style.spells_type
        verb = "a" if is_a else self._spell(predicate)
        return f"{verb} {self._value(value, margin, len(verb) + 1)}"

    def _value(self, value: Value, margin: str, taken: int = 0) -> str:
        """Write a value whose line already has the margin and `taken` characters."""
        if isinstance(value, str):
            if bare := _BARE.fullmatch(value):
                number, truth = bare.groups()
                return number or truth
            return self._spell(value)
        is_aligned = self._style.is_aligned
        if is_aligned:
            margin += " " * taken
        deeper = margin + ("  " if is_aligned else self._style.indent)
        if isinstance(value, Collection):
            (opening, closing), separator = "()", ""
            parts = [self._value(item, deeper) for item in value.items]
        else:
            (opening, closing), separator = "[]", self._style.semicolon
            parts = [self.pair(*pair, deeper) for pair in value.properties]
        body = f"{separator}\n{deeper}".join(parts)
        if is_aligned:
            return f"{opening} {body}\n{margin}{closing}"
        line = f"{opening} {f'{separator} '.join(parts)} {closing}"
        if len(margin) + taken + len(line) + len(" ;") <= WIDTH and "\n" not in line:
            return line
        return f"{opening}\n{deeper}{body}\n{margin}{closing}"
