"""Where everything stands. Graphviz is given sizes and no text, so no font or name upsets it."""

import threading
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import ceil, inf
from typing import NamedTuple
from unicodedata import combining, east_asian_width, normalize

from miner.errors import InputError
from miner.model.terms import Term
from miner.reports.schema.facts import IS_A
from miner.reports.schema.schema import Line, Schema
from miner.reports.schema.selection import Arrow, Box, Selection
from miner.syntax.quantities import counted

Point = tuple[float, float]

FONT_SIZE, ROW, HEAD, PADDING, MARK = 12, 17, 24, 7, 13
_WIDEST_TEXT, _BOLD = 230, 1.17
_ASPECT = 1.5  # of the pane or the page that the picture should fill
_MOST_TRIED_TWICE = 60
# In ems: no narrower than DejaVu Sans, which is the widest of the usual fonts.
_WIDTHS = {
    sign: width
    for width, signs in (
        (0.32, " ijl.,'IJ"),
        (0.42, "frt:;()[]-/!|\\"),
        (0.55, 'csz*?"_'),
        (0.64, "abdeghknopquvxy0123456789{}EFLPSTY"),
        (0.79, "ABCDGHKNOQRUVXZ"),
        (0.87, "wM"),
        (1.1, "…œŒæÆЖШЩЮщ"),
    )
    for sign in signs
}
_graphviz = threading.Lock()  # it has global state


class Rect(NamedTuple):
    x: float
    y: float
    width: float
    height: float


class Spot(NamedTuple):
    """A text, and the class or the line that it stands for."""

    rect: Rect
    text: str
    term: Term
    line: Line | None = None
    indent: float = MARK  # leaves room for the mark of its standing


class PlacedBox(NamedTuple):
    rect: Rect
    head: Spot
    size: str
    rows: list[Spot]  # the last has no line, if it counts those left out


class PlacedArrow(NamedTuple):
    arrow: Arrow
    curve: list[Point]  # a start, and three points for each cubic piece
    tip: Point
    labels: list[Spot]


@dataclass(frozen=True)
class Diagram:
    width: float
    height: float
    boxes: list[PlacedBox]
    arrows: list[PlacedArrow]
    focus: list[Term]
    classes: int  # in the whole schema

    def spots(self) -> Iterator[Spot]:
        for box in self.boxes:
            yield from (box.head, *box.rows)
            for one in self.arrows:
                yield from (spot for spot in one.labels if spot.term == box.head.term)


def text_width(text: str) -> float:
    def width(sign: str) -> float:
        return (
            1.3
            if east_asian_width(sign) in "WF"
            else 1.0
            if sign.isascii() or sign.isupper()
            else 0.9
        )

    return FONT_SIZE * sum(
        _WIDTHS.get(one) or width(one) for one in normalize("NFD", text) if not combining(one)
    )


def lay_out(schema: Schema, selection: Selection) -> Diagram:
    """Downwards or sideways, whichever needs less shrinking to be seen whole."""
    boxes = [_box(schema, one) for one in selection.boxes]
    labels = [_labels(one) for one in selection.arrows]
    ways = ("TB", "LR") if len(boxes) <= _MOST_TRIED_TWICE else ("LR",)
    tries = [_placed(schema, selection, boxes, labels, way) for way in ways]
    return min(tries, key=lambda one: max(one.width, one.height * _ASPECT))


def _elided(text: str) -> str:
    text = " ".join("".join(one if one.isprintable() else " " for one in text[:200]).split())
    if text_width(text) > _WIDEST_TEXT:
        while text_width(text + "…") > _WIDEST_TEXT:
            text = text[:-1]
        return text + "…"
    return text


def _text(line: Line, with_values: bool) -> str:
    values = line.values.text.replace("xsd:", "") * with_values
    said = _elided(f"{line.name}: {values}" if values else line.name)
    return f"{said} [{line.cardinality.text}]" if line.cardinality.text else said


def _stack(
    term: Term, texts: list[tuple[str, Line | None]], top: float, least: float
) -> list[Spot]:
    indent = MARK if any(line and line.standing for _, line in texts) else PADDING - 3
    width = max([least, *(text_width(text) + indent + PADDING + 3 for text, _ in texts)])
    return [
        Spot(Rect(0, top + at * ROW, width, ROW), text, term, line, indent)
        for at, (text, line) in enumerate(texts)
    ]


def _box(schema: Schema, box: Box) -> PlacedBox:
    name, count = _elided(schema.names.label(box.term)), schema.sizes[box.term]
    size = "" if count is None else f"{count:,}"
    width = text_width(name) * _BOLD + text_width(f"  {size}") * bool(size) + 2 * PADDING
    texts: list[tuple[str, Line | None]] = [(_text(one, True), one) for one in box.rows]
    if box.more:
        texts.append((f"{box.more} more" if texts else counted(box.more, "link"), None))
    rows = _stack(box.term, texts, HEAD + 2, width)
    width = rows[0].rect.width if rows else width
    head = Spot(Rect(0, 0, width, HEAD), name, box.term)
    return PlacedBox(Rect(0, 0, width, HEAD + len(rows) * ROW + 4 * bool(rows)), head, size, rows)


def _labels(arrow: Arrow) -> list[Spot]:
    first = arrow.lines[0]
    if first.property == IS_A and not first.standing:
        return []
    return _stack(first.owner, [(_text(one, False), one) for one in arrow.lines], 0, 0)


def _oriented(selection: Selection) -> Iterator[tuple[Term, Term]]:
    """The end of each arrow that comes first, and the other.

    A superclass is before its subclasses. A link points onwards, unless it would then close a
    circle, or stretch the picture by a long chain.
    """
    after: dict[Term, list[Term]] = defaultdict(list)
    before: dict[Term, list[Term]] = defaultdict(list)
    longest = len(selection.boxes) ** 0.5

    def chain(start: Term, end: Term) -> float:
        onwards = _farthest(end, after)
        return (
            inf
            if start in onwards
            else max(_farthest(start, before).values()) + max(onwards.values())
        )

    for arrow in selection.arrows:
        line = arrow.lines[0]
        start, end = (
            (line.target, line.owner) if line.property == IS_A else (line.owner, line.target)
        )
        length = chain(start, end)
        if length == inf or (
            line.property != IS_A and length > max(longest - 1, chain(end, start))
        ):
            start, end = end, start
        after[start].append(end)
        before[end].append(start)
        yield start, end


def _farthest(start: Term, steps: Mapping[Term, list[Term]]) -> dict[Term, int]:
    """The length of the longest way to each class that can be reached."""
    found: dict[Term, int] = {}
    level, length = {start}, 0
    while level:
        found |= dict.fromkeys(level, length)
        level, length = {one for term in level for one in steps.get(term, ())}, length + 1
    return found


def _placed(
    schema: Schema, selection: Selection, boxes: list[PlacedBox], labels: list[list[Spot]], way: str
) -> Diagram:
    try:
        from pygraphviz import AGraph
    except ImportError as error:
        raise InputError(f"diagrams need Graphviz, which could not be loaded: {error}") from None

    numbers = {box.head.term: at for at, box in enumerate(boxes)}
    source = [
        f"digraph {{ rankdir={way}; nodesep=0.2; ranksep=0.34; nslimit=8; mclimit=0.7;",
        'node [shape=box, fixedsize=true, label=""]; edge [arrowsize=1.1];',
        *(
            f"{at} [width={b.rect.width / 72:.3f}, height={b.rect.height / 72:.3f}];"
            for at, b in enumerate(boxes)
        ),
    ]
    for at, (ends, spots) in enumerate(zip(_oriented(selection), labels, strict=True)):
        line = selection.arrows[at].lines[0]
        start, end = (numbers[one] for one in ends)
        rest = ", dir=back" * (ends[0] != line.owner) + ", weight=3" * (line.property == IS_A)
        if spots:
            size = f'WIDTH="{int(spots[0].rect.width) + 5}" HEIGHT="{len(spots) * ROW + 2}"'
            rest += f', label=<<TABLE FIXEDSIZE="TRUE" {size}><TR><TD></TD></TR></TABLE>>'
        source.append(f"{start} -> {end} [id={at}{rest}];")
    # Unlinked classes would make one long rank. Graphviz's own packing misplaces labels.
    linked = {end for one in selection.arrows for end in (one.lines[0].owner, one.lines[0].target)}
    loose = [str(at) for term, at in numbers.items() if term not in linked]
    ranks = ceil((len(boxes) / (3 if way == "LR" else 1)) ** 0.5) or 1
    source += (" -> ".join(loose[at : at + ranks]) + ";" for at in range(0, len(loose), ranks))
    with _graphviz:
        graph = AGraph(string="\n".join([*source, "}"]))
        graph.layout("dot")
        left, bottom, right, top = map(float, graph.graph_attr["bb"].split(","))
        centres = [graph.get_node(at).attr["pos"] for at in range(len(boxes))]
        edges = {one.attr["id"]: (one.attr["pos"], one.attr["lp"]) for one in graph.edges()}
        graph.close()

    def point(text: str) -> Point:
        x, y = map(float, text.split(",")[-2:])
        return x - left, top - y

    def moved(spots: list[Spot], centre: str, width: float, height: float) -> list[Spot]:
        x, y = point(centre)
        return [
            s._replace(rect=s.rect._replace(x=x - width / 2, y=y - height / 2 + s.rect.y))
            for s in spots
        ]

    placed, arrows = [], []
    for box, centre in zip(boxes, centres, strict=True):
        head, *rows = moved([box.head, *box.rows], centre, *box.rect[2:])
        placed.append(PlacedBox(head.rect._replace(height=box.rect.height), head, box.size, rows))
    for at, (arrow, spots) in enumerate(zip(selection.arrows, labels, strict=True)):
        route, centre = edges[str(at)]
        tip, *curve = map(point, route.split())
        spots = spots and moved(spots, centre, spots[0].rect.width, len(spots) * ROW)
        arrows.append(PlacedArrow(arrow, curve[::-1] if route[0] == "s" else curve, tip, spots))
    return Diagram(right - left, top - bottom, placed, arrows, selection.focus, len(schema.sizes))
