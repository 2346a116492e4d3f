"""Insertions into Turtle, TriG, N-Triples and N-Quads."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, pairwise, takewhile

from miner.files.iris import resolve
from miner.jobs import Job
from miner.model.terms import Term, iri, unescape
from miner.model.vocabulary import RDF, XSD
from miner.ontology.insertion.additions import Addition, subject_of
from miner.ontology.insertion.blocks import Neighbours, blocks_of, place_among
from miner.ontology.insertion.excerpt import Piece
from miner.ontology.insertion.layout import WIDTH, Insertion, Layout, most_common
from miner.ontology.insertion.spelling import name_speller
from miner.ontology.source import OntologyFile
from miner.syntax.prefixes import Prefixes
from miner.syntax.turtle import Collection, Resource, Value

_NAME_PART = r"""(?:[^\s;,.()\[\]{}"'<\#\\]|\\.)"""
_TOKEN = re.compile(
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


@dataclass
class _Statement:
    start: int
    end: int
    base: str  # in force after it, as are the prefixes
    prefixes: dict[str, str]
    subject: Term | None = None
    # Each `;` that ends a line: the predicate before it, its end, and where the next one starts.
    breaks: list[tuple[Term, int, int]] = field(default_factory=list)


def turtle_insertions(
    file: OntologyFile, additions: Sequence[Addition], near: bool, job: Job
) -> Iterator[Insertion]:
    layout = Layout(file.document.text)
    statements = list(_statements(layout, file.document.base, job))
    start = _Statement(0, 0, file.document.base, {})
    sites: dict[Term, _Statement] = {}
    for statement in statements if near else ():
        if statement.subject:
            sites.setdefault(statement.subject, statement)
    neighbours = Neighbours(file.outline, sites)
    whole_lines = [one for one in statements if layout.ends_line(one.end)]
    last = (whole_lines if near and whole_lines else statements or [start])[-1]
    style = _Style(layout, statements)
    yield from _new_prefixes(additions, statements, layout) if near else ()
    for block in blocks_of(additions):
        site = neighbours.site(block, sites) or last
        inside = site.subject == block.subject and bool(site.breaks) and near
        for predicate, value in block.properties if inside else ():
            _, end, following = site.breaks[place_among(predicate, [b[0] for b in site.breaks])]
            margin = layout.margin(following) or ""
            text = margin + style.writer(site).pair(predicate, value, margin) + style.semicolon
            yield layout.after(end, text.split("\n"))
        site = site if layout.ends_line(site.end) else last
        for resource in block.resources(with_own=not inside):
            lines = style.writer(site).statement(resource).split("\n")
            yield layout.after(site.end, [""] * style.is_spaced + lines)


def _new_prefixes(
    additions: Sequence[Addition], statements: list[_Statement], layout: Layout
) -> Iterator[Insertion]:
    """Declares what descriptions need after the opening directives, for all statements to use."""
    opening = list(
        takewhile(lambda one: layout.text[one.start] in "@pPbB" and not one.subject, statements)
    )
    scopes = {id(one.prefixes): one.prefixes for one in statements}.values()
    declared = {part for scope in scopes for pair in scope.items() for part in pair}
    new: dict[str, str] = {}
    for addition in additions if opening else ():
        if addition.description:
            wanted = Prefixes(addition.prefixes)
            for term in chain.from_iterable(addition.triples()):
                wanted.shorten(term)
            new |= dict(pair for pair in wanted.used.items() if declared.isdisjoint(pair))
    if new:
        form = "@prefix {}: {} ." if layout.text[opening[-1].start] == "@" else "PREFIX {}: {}"
        yield layout.after(
            opening[-1].end, [form.format(one, iri(new[one])) for one in sorted(new)]
        )
        for scope in scopes:
            scope |= new


def line_insertions(
    file: OntologyFile, additions: Sequence[Addition], near: bool, job: Job
) -> Iterator[Insertion]:
    layout = Layout(file.document.text)
    lines = list(re.finditer(r"(<[^>\s]*>|_:\S+)[^\r\n]*(?=[\r\n])|[^\r\n]+", layout.text))
    last_of = {line[1]: line.end() for line in lines if line[1]}
    end = max(last_of.values(), default=0)
    for addition in additions:
        job.check()
        position = last_of.get(subject_of(addition.call) or "", end) if near else end
        new = [f"{' '.join(triple)} ." for triple in addition.triples()]
        yield layout.after(position, new) if position else layout.before(0, new)


def turtle_pieces(file: OntologyFile, job: Job) -> list[Piece]:
    statements = _statements(Layout(file.document.text), file.document.base, job)
    return [Piece(one.start, one.subject, is_needed=not one.subject) for one in statements]


def line_pieces(file: OntologyFile, job: Job) -> list[Piece]:
    lines = re.finditer(r"^(?:(<[^>\s]*>)|_:)", file.document.text, re.MULTILINE)
    return [Piece(line.start(), line[1]) for line in job.stoppable(lines)]


def escape(character: str) -> str:
    code = ord(character)
    return f"\\u{code:04X}" if code <= 0xFFFF else f"\\U{code:08X}"


def _statements(layout: Layout, base: str, job: Job) -> Iterator[_Statement]:
    prefixes: dict[str, str] = {}
    tokens: list[re.Match[str]] = []  # of this statement, outside any brackets
    depth = 0

    def term(word: str) -> Term:
        if word.startswith("<"):
            return f"<{resolve(unescape(word[1:-1]), base)}>"
        prefix, _, local = word.partition(":")
        namespace = prefixes.get(prefix)
        return RDF.type if word == "a" else f"<{namespace}{local}>".replace("\\", "")

    for token in _TOKEN.finditer(layout.text):
        word = token[1]
        depth -= word in (")", "]", "}")
        tokens += [token] if word and not depth else []
        depth += word in ("(", "[", "{")
        first = tokens[0][1].lower() if tokens else ""
        if depth or not (word in (".", "}") or len(tokens) == _SPARQL_STYLE.get(first)):
            continue
        statement = _Statement(tokens[0].start(1), token.end(), base, prefixes)
        if first in ("@prefix", "prefix") and len(tokens) > 2:
            statement.prefixes = prefixes = prefixes | {tokens[1][1][:-1]: term(tokens[2][1])[1:-1]}
        elif first in ("@base", "base") and len(tokens) > 1:
            statement.base = base = term(tokens[1][1])[1:-1]
        elif word == "." and len(tokens) > 2:
            statement.subject, verb = term(tokens[0][1]), tokens[1][1]
            for one, following in pairwise(tokens):
                if one[1] == ";":
                    if layout.ends_line(one.end()) and following[1] not in ".;":
                        statement.breaks.append((term(verb), one.end(), following.start(1)))
                    verb = following[1]
        job.check()
        yield statement
        tokens = []


class _Style:
    def __init__(self, layout: Layout, statements: list[_Statement]) -> None:
        self._text = text = layout.text
        self._writers: dict[tuple[str, int], _Writer] = {}
        described = [one for one in statements if one.subject]
        breaks = [one for statement in described for one in statement.breaks]
        self.semicolon = " ;" if most_common((text[b[1] - 2] == " " for b in breaks), True) else ";"
        self.dot = " ." if most_common((text[s.end - 2] == " " for s in described), True) else "."
        self.indent = layout.usual_margin((one[2] for one in breaks), "") or "    "
        self.is_spaced = layout.is_spaced((a.end, b.start) for a, b in pairwise(described))
        self.spells_type = text.count("rdf:type ") > len(re.findall(r"\sa\s+\w*:\w", text))
        # Protégé lines each predicate up under the one before.
        self.is_aligned = most_common(
            (
                len(layout.margin(one.breaks[0][2]) or "")
                == text.find(" ", one.start) + 1 - one.start
                for one in described
                if one.breaks
            ),
            False,
        )

    def writer(self, site: _Statement) -> "_Writer":
        scope = (site.base, id(site.prefixes))
        if scope not in self._writers:
            self._writers[scope] = _Writer(self, name_speller(self._text, site.base, site.prefixes))
        return self._writers[scope]


class _Writer:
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
        if isinstance(value, str):
            bare = _BARE.fullmatch(value)
            return bare[1] or bare[2] if bare else self._spell(value)
        is_aligned = self._style.is_aligned
        margin += " " * taken if is_aligned else ""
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
        if len(margin) + taken + len(line) + 2 <= WIDTH and "\n" not in line:
            return line
        return f"{opening}\n{deeper}{body}\n{margin}{closing}"
