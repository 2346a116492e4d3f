"""Giving a diagram's boxes and arrows their places.

Graphviz is given sizes and no text, so no font or name upsets it.
"""

import threading
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import ceil, inf
from typing import NamedTuple
from unicodedata import combining, east_asian_width, normalize

from miner.errors import InputError
from miner.model.terms import Term
from miner.reports.schema.schema import Line, Schema
from miner.reports.schema.selection import Arrow, Box, Selection
from miner.syntax.quantities import counted

Point = tuple[float, float]

# Lengths are in points.
FONT_SIZE = 12
ROW = 17  # the height of a row of text
HEAD = 24  # the height of a box's heading
PADDING = 7
MARK = 13  # the width of the mark of a line's standing
INSET = 3  # between the left edge of a row and its mark
_ROWS_MARGIN = 2  # above and below the rows of a box
_WIDEST_TEXT = 230
_POINTS_PER_INCH = 72

_LONGEST_MEASURED = 200  # characters, which are far wider than the widest text
_BOLD_WIDENING = 1.17
_ASPECT = 1.5  # of the pane or the page that the picture should fill
_MOST_TRIED_TWICE = 60  # boxes
_DOWNWARDS, _SIDEWAYS = "TB", "LR"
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
    """A rectangle, placed by its top left corner."""

    x: float
    y: float
    width: float
    height: float


class Spot(NamedTuple):
    """A text in the diagram, with the class or the line that it stands for."""

    rect: Rect
    text: str
    term: Term
    line: Line | None = None
    indent: float = MARK  # leaves room for the mark of its standing


class PlacedBox(NamedTuple):
    """The box of a class: its name, its number of instances as text, and its rows."""

    rect: Rect
    head: Spot
    size: str
    rows: list[Spot]  # the last has no line, if it counts those left out


class PlacedArrow(NamedTuple):
    """An arrow with its route and its labels."""

    arrow: Arrow
    curve: list[Point]  # a start, and three points for each cubic piece
    tip: Point
    labels: list[Spot]


@dataclass(frozen=True)
class Diagram:
    """The boxes and arrows of a schema, laid out and ready to be drawn."""

    width: float
    height: float
    boxes: list[PlacedBox]
    arrows: list[PlacedArrow]
    focus: list[Term]
    classes: int  # in the whole schema

    def spots(self) -> Iterator[Spot]:
        """Yield every text, box by box, each with the labels of the arrows that leave it."""
        for box in self.boxes:
            yield from (box.head, *box.rows)
            for arrow in self.arrows:
                yield from (spot for spot in arrow.labels if spot.term == box.head.term)


class _Positions(NamedTuple):
    """Where Graphviz put everything, with y growing downwards from the top left corner."""

    width: float
    height: float
    centres: list[Point]  # of the boxes
    routes: list[list[Point]]  # for each arrow, its tip and then its curve
    label_centres: dict[int, Point]  # by the number of the arrow


def text_width(text: str) -> float:
    """Return a width that the text does not exceed in any of the usual fonts."""
    signs = (sign for sign in normalize("NFD", text) if not combining(sign))
    return FONT_SIZE * sum(_WIDTHS.get(sign) or _guessed_width(sign) for sign in signs)


def _guessed_width(sign: str) -> float:
    """Return the width in ems of a character that is not in the table."""
    if east_asian_width(sign) in "WF":
        return 1.3
    return 1.0 if sign.isascii() or sign.isupper() else 0.9


def lay_out(schema: Schema, selection: Selection) -> Diagram:
    """Lay out a selection downwards or sideways, whichever is shrunk less to be seen whole."""
    boxes = [_sized_box(schema, box) for box in selection.boxes]
    labels = [_sized_labels(arrow) for arrow in selection.arrows]
    directions = (_DOWNWARDS, _SIDEWAYS) if len(boxes) <= _MOST_TRIED_TWICE else (_SIDEWAYS,)
    diagrams = [_placed(schema, selection, boxes, labels, direction) for direction in directions]
    return min(diagrams, key=lambda diagram: max(diagram.width, diagram.height * _ASPECT))


def _elided(text: str) -> str:
    """Return the text on one line, cut short if it is too wide."""
    printable = "".join(sign if sign.isprintable() else " " for sign in text[:_LONGEST_MEASURED])
    text = " ".join(printable.split())
    if text_width(text) > _WIDEST_TEXT:
        while text_width(text + "…") > _WIDEST_TEXT:
            text = text[:-1]
        return text + "…"
    return text


def _line_text(line: Line, with_values: bool) -> str:
    """Return a line as `name: values [cardinality]`, without the parts that it lacks."""
    values = line.values.text.replace("xsd:", "") if with_values else ""
    text = _elided(f"{line.name}: {values}" if values else line.name)
    return f"{text} [{line.cardinality.text}]" if line.cardinality.text else text


def _stacked(
    term: Term, texts: list[tuple[str, Line | None]], top: float, least_width: float
) -> list[Spot]:
    """Return the texts as rows of equal width, one below another."""
    has_marks = any(line and line.standing for _, line in texts)
    indent = MARK if has_marks else PADDING - INSET
    width = max([least_width, *(text_width(text) + indent + PADDING + INSET for text, _ in texts)])
    return [
        Spot(Rect(0, top + place * ROW, width, ROW), text, term, line, indent)
        for place, (text, line) in enumerate(texts)
    ]


def _sized_box(schema: Schema, box: Box) -> PlacedBox:
    """Return a box with its texts and its size, standing at the origin."""
    name, count = _elided(schema.names.label(box.term)), schema.sizes[box.term]
    size = "" if count is None else f"{count:,}"
    size_width = text_width(f"  {size}") if size else 0
    width = text_width(name) * _BOLD_WIDENING + size_width + 2 * PADDING
    texts: list[tuple[str, Line | None]] = [
        (_line_text(line, with_values=True), line) for line in box.rows
    ]
    if box.more:
        texts.append((f"{box.more} more" if texts else counted(box.more, "link"), None))
    rows = _stacked(box.term, texts, HEAD + _ROWS_MARGIN, width)
    height = HEAD
    if rows:
        width = rows[0].rect.width
        height += len(rows) * ROW + 2 * _ROWS_MARGIN
    head = Spot(Rect(0, 0, width, HEAD), name, box.term)
    return PlacedBox(Rect(0, 0, width, height), head, size, rows)


def _sized_labels(arrow: Arrow) -> list[Spot]:
    """Return an arrow's labels, standing at the origin. A stated superclass needs none."""
    if arrow.is_to_superclass and not arrow.lines[0].standing:
        return []
    texts: list[tuple[str, Line | None]] = [
        (_line_text(line, with_values=False), line) for line in arrow.lines
    ]
    return _stacked(arrow.owner, texts, top=0, least_width=0)


def _oriented(selection: Selection) -> Iterator[tuple[Term, Term]]:
    """Yield, for each arrow, the end that comes first in the picture and then the other.

    A superclass is before its subclasses. A link points onwards, unless it would then close a
    circle, or stretch the picture by a long chain.
    """
    after: dict[Term, list[Term]] = defaultdict(list)
    before: dict[Term, list[Term]] = defaultdict(list)
    longest_wanted = len(selection.boxes) ** 0.5 - 1

    def chain_length(start: Term, end: Term) -> float:
        """Return the length of the longest chain that the arrow would join; inf for a circle."""
        onwards = _farthest(end, after)
        if start in onwards:
            return inf
        return max(_farthest(start, before).values()) + max(onwards.values())

    for arrow in selection.arrows:
        start, end = arrow.owner, arrow.target
        if arrow.is_to_superclass:
            start, end = end, start
        length = chain_length(start, end)
        is_long_link = not arrow.is_to_superclass and length > longest_wanted
        if length == inf or (is_long_link and length > chain_length(end, start)):
            start, end = end, start
        after[start].append(end)
        before[end].append(start)
        yield start, end


def _farthest(start: Term, steps: Mapping[Term, list[Term]]) -> dict[Term, int]:
    """Return the length of the longest way to each class that can be reached."""
    lengths: dict[Term, int] = {}
    level, length = {start}, 0
    while level:
        lengths |= dict.fromkeys(level, length)
        level = {following for term in level for following in steps.get(term, ())}
        length += 1
    return lengths


def _placed(
    schema: Schema,
    selection: Selection,
    boxes: list[PlacedBox],
    labels: list[list[Spot]],
    direction: str,
) -> Diagram:
    """Move the boxes and labels from the origin to where Graphviz puts them."""
    source = "\n".join(_dot_lines(selection, boxes, labels, direction))
    positions = _run_graphviz(source, len(boxes), len(labels))
    placed_boxes = []
    for box, centre in zip(boxes, positions.centres, strict=True):
        head, *rows = _centred([box.head, *box.rows], centre, box.rect.width, box.rect.height)
        rect = head.rect._replace(height=box.rect.height)
        placed_boxes.append(PlacedBox(rect, head, box.size, rows))
    placed_arrows = []
    for number, (arrow, spots) in enumerate(zip(selection.arrows, labels, strict=True)):
        tip, *curve = positions.routes[number]
        if spots:
            centre = positions.label_centres[number]
            spots = _centred(spots, centre, spots[0].rect.width, len(spots) * ROW)
        placed_arrows.append(PlacedArrow(arrow, curve, tip, spots))
    width, height = positions.width, positions.height
    return Diagram(width, height, placed_boxes, placed_arrows, selection.focus, len(schema.sizes))


def _centred(spots: list[Spot], centre: Point, width: float, height: float) -> list[Spot]:
    """Move a stack of texts of the given size from the origin to around a centre."""
    x, y = centre
    left, top = x - width / 2, y - height / 2
    return [spot._replace(rect=spot.rect._replace(x=left, y=top + spot.rect.y)) for spot in spots]


def _dot_lines(
    selection: Selection, boxes: list[PlacedBox], labels: list[list[Spot]], direction: str
) -> Iterator[str]:
    """Yield the graph in the DOT language, with boxes and arrows known by their numbers."""
    numbers = {box.head.term: number for number, box in enumerate(boxes)}
    yield f"digraph {{ rankdir={direction}; nodesep=0.2; ranksep=0.34; nslimit=8; mclimit=0.7;"
    yield 'node [shape=box, fixedsize=true, label=""]; edge [arrowsize=1.1];'
    for number, box in enumerate(boxes):
        width, height = box.rect.width / _POINTS_PER_INCH, box.rect.height / _POINTS_PER_INCH
        yield f"{number} [width={width:.3f}, height={height:.3f}];"
    for number, (start, end) in enumerate(_oriented(selection)):
        attributes = _edge_attributes(selection.arrows[number], start, labels[number])
        yield f"{numbers[start]} -> {numbers[end]} [{', '.join([f'id={number}', *attributes])}];"
    # Unlinked classes would make one long rank, so edges that are never drawn chain them together.
    # Graphviz's own packing misplaces labels.
    linked = {end for arrow in selection.arrows for end in (arrow.owner, arrow.target)}
    loose = [str(number) for term, number in numbers.items() if term not in linked]
    box_aspect = 3 if direction == _SIDEWAYS else 1
    ranks = ceil((len(boxes) / box_aspect) ** 0.5) or 1
    for first in range(0, len(loose), ranks):
        yield " -> ".join(loose[first : first + ranks]) + ";"
    yield "}"


def _edge_attributes(arrow: Arrow, start: Term, labels: list[Spot]) -> Iterator[str]:
    """Yield an arrow's DOT attributes. An empty table keeps the room for its labels."""
    if start != arrow.owner:
        yield "dir=back"
    if arrow.is_to_superclass:
        yield "weight=3"
    if labels:
        size = f'WIDTH="{int(labels[0].rect.width) + 5}" HEIGHT="{len(labels) * ROW + 2}"'
        yield f'label=<<TABLE FIXEDSIZE="TRUE" {size}><TR><TD></TD></TR></TABLE>>'


def _run_graphviz(source: str, box_count: int, arrow_count: int) -> _Positions:
    """Lay out a graph that is given in the DOT language."""
    try:
        from pygraphviz import AGraph
    except ImportError as error:
        raise InputError(f"diagrams need Graphviz, which could not be loaded: {error}") from None

    with _graphviz:
        graph = AGraph(string=source)
        graph.layout("dot")
        left, bottom, right, top = map(float, graph.graph_attr["bb"].split(","))
        centres = [graph.get_node(number).attr["pos"] for number in range(box_count)]
        edges = {edge.attr["id"]: (edge.attr["pos"], edge.attr["lp"]) for edge in graph.edges()}
        graph.close()

    def point(text: str) -> Point:
        *_, x, y = text.split(",")  # a tip has "s," or "e," before it
        return float(x) - left, top - float(y)

    routes, label_centres = [], {}
    for number in range(arrow_count):
        route, label_centre = edges[str(number)]
        tip, *curve = map(point, route.split())
        if route.startswith("s"):  # the tip is at the start of the curve
            curve.reverse()
        routes.append([tip, *curve])
        if label_centre:
            label_centres[number] = point(label_centre)
    return _Positions(right - left, top - bottom, list(map(point, centres)), routes, label_centres)
