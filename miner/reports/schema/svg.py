"""A diagram as SVG, plain enough for Qt, browsers and drawing programs to show alike."""

from collections.abc import Iterator, Mapping
from html import escape
from math import hypot
from typing import NamedTuple

from miner.model.terms import Term
from miner.reports.schema.layout import (
    FONT_SIZE,
    HEAD,
    INSET,
    PADDING,
    ROW,
    Diagram,
    PlacedArrow,
    PlacedBox,
    Rect,
    Spot,
    text_width,
)
from miner.reports.schema.schema import Standing

MARGIN = 12
_LEGEND_WIDTH = 470
_STROKES = {
    Standing.STATED: 'stroke-width="1.1"',
    Standing.ACCEPTED: 'stroke-width="2.4"',
    Standing.SUGGESTED: 'stroke-width="1.3" stroke-dasharray="5 4"',
}
_HOLLOW_HEAD_HALF_WIDTH = 6.0  # of an arrow to a superclass
_FILLED_HEAD_HALF_WIDTH = 3.5


class Inks(NamedTuple):
    """The colours of a diagram."""

    base: str = "#ffffff"
    window: str = "#f2f4f7"
    selection: str = "#d9e8fd"
    text: str = "#1b2330"
    muted: str = "#5b6676"
    good: str = "#17703a"
    warning: str = "#8a5700"

    def of(self, standing: Standing, stated: str) -> str:
        """Return the colour of a standing. The caller chooses the one for what is stated."""
        inks = {Standing.ACCEPTED: self.good, Standing.SUGGESTED: self.warning}
        return inks.get(standing, stated)


ON_PAPER = Inks()


def diagram_svg(
    diagram: Diagram,
    inks: Inks = ON_PAPER,
    with_legend: bool = True,
    anchors: Mapping[Term, str] | None = None,
) -> str:
    """Return the diagram as an SVG document. With `anchors`, each box is a link within the page."""
    width, height = diagram.width, diagram.height
    parts = [part for arrow in diagram.arrows for part in _arrow(arrow, inks)]
    labels = (spot for arrow in diagram.arrows for spot in arrow.labels)
    parts += (part for spot in labels for part in _label(spot, inks))
    for box in diagram.boxes:
        drawn = "".join(_box(box, inks, box.head.term in diagram.focus))
        parts.append(f'<a href="#{anchors[box.head.term]}">{drawn}</a>' if anchors else drawn)
    if with_legend:
        parts += legend(inks, height + MARGIN)
        width, height = max(width, _LEGEND_WIDTH), height + MARGIN + ROW
        if len(diagram.boxes) < diagram.classes:
            shown = f"{len(diagram.boxes)} of {diagram.classes:,} classes are shown."
            parts.append(_text(0, height, shown, inks.muted))
            height += ROW
    return framed(parts, width, height, inks)


def legend(inks: Inks = ON_PAPER, top: float = 0) -> list[str]:
    """Return the elements of a row that explains each kind of arrow."""
    parts, x, y = [], 0.0, top + ROW / 2
    sample_length, gap_before_words, gap_after_words = 24, 5, 12
    for standing in Standing:
        words = f"{standing.mark} {standing.words}".strip()
        sample = f"M{x},{y} h{sample_length}"
        parts.append(_path(sample, inks.of(standing, inks.muted), _STROKES[standing]))
        words_x = x + (sample_length + gap_before_words)
        parts.append(_text(words_x, top, words, inks.of(standing, inks.text), _slant(standing)))
        x += text_width(words) + (sample_length + gap_before_words + gap_after_words)
    hollow_arrow, arrow_length = f"M{x},{y} h8 v-5 l10,5 l-10,5 v-5", 18
    parts.append(_path(hollow_arrow, inks.muted, _STROKES[Standing.STATED]))
    return [*parts, _text(x + (arrow_length + gap_before_words), top, "is a", inks.text)]


def legend_svg(inks: Inks) -> str:
    return framed(legend(inks), _LEGEND_WIDTH, ROW, inks, margin=0)


def framed(parts: list[str], width: float, height: float, inks: Inks, margin: int = MARGIN) -> str:
    """Return an SVG document with the elements on a plain ground, inside a margin."""
    width, height = round(width) + 2 * margin, round(height) + 2 * margin
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
        f' viewBox="0 0 {width} {height}" font-family="DejaVu Sans, Verdana, sans-serif"'
        f' font-size="{FONT_SIZE}">'
    )
    ground = _rect(Rect(0, 0, width, height), f'fill="{inks.base}"')
    shifted = f'<g transform="translate({margin},{margin})">'
    return "\n".join([opening, ground, shifted, *parts, "</g></svg>\n"])


def _box(box: PlacedBox, inks: Inks, is_focus: bool) -> Iterator[str]:
    x, y, width, _ = box.rect
    yield _rect(box.rect, f'rx="3" fill="{inks.base}"')
    yield _rect(box.head.rect, f'rx="3" fill="{inks.selection if is_focus else inks.window}"')
    outline_ink, outline_width = (inks.text, 2) if is_focus else (inks.muted, 1)
    outline = f'stroke="{outline_ink}" stroke-width="{outline_width}"'
    yield _rect(box.rect, f'class="box" rx="3" fill="none" {outline}')
    top = y + (HEAD - ROW) / 2
    yield _text(x + PADDING, top, box.head.text, inks.text, ' font-weight="bold"')
    yield _text(x + width - PADDING, top, box.size, inks.muted, ' text-anchor="end"')
    for spot in box.rows:
        yield from _row(spot, inks)


def _label(spot: Spot, inks: Inks) -> Iterator[str]:
    """Yield an arrow's label on a ground of its own, since another arrow may pass behind it."""
    yield _rect(spot.rect, f'fill="{inks.base}" fill-opacity="0.85"')
    yield from _row(spot, inks)


def _row(spot: Spot, inks: Inks) -> Iterator[str]:
    """Yield a row's text, after the mark of its standing."""
    x, y, _, _ = spot.rect
    standing = spot.line.standing if spot.line else Standing.STATED
    ink = inks.of(standing, inks.text if spot.line else inks.muted)
    yield _text(x + INSET, y, standing.mark, ink)
    yield _text(x + INSET + spot.indent, y, spot.text, ink, _slant(standing))


def _arrow(placed: PlacedArrow, inks: Inks) -> Iterator[str]:
    """Yield an arrow's curve and its head, which is hollow if it leads to a superclass."""
    standing = placed.arrow.standing
    ink = inks.of(standing, inks.muted)
    start, *rest = (f"{x:.1f},{y:.1f}" for x, y in placed.curve)
    yield _path(f"M{start} C{' '.join(rest)}", ink, _STROKES[standing])
    if placed.arrow.is_to_superclass:
        half_width, fill = _HOLLOW_HEAD_HALF_WIDTH, inks.base
    else:
        half_width, fill = _FILLED_HEAD_HALF_WIDTH, ink
    (x, y), (tip_x, tip_y) = placed.curve[-1], placed.tip
    spread = half_width / (hypot(tip_x - x, tip_y - y) or 1)
    dx, dy = (tip_y - y) * spread, (x - tip_x) * spread
    corners = ((tip_x, tip_y), (x + dx, y + dy), (x - dx, y - dy))
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in corners)
    yield f'<polygon points="{points}" fill="{fill}" stroke="{ink}"/>'


def _slant(standing: Standing) -> str:
    return ' font-style="italic"' if standing == Standing.SUGGESTED else ""


def _path(route: str, ink: str, stroke: str) -> str:
    return f'<path d="{route}" fill="none" stroke="{ink}" {stroke}/>'


def _rect(rect: Rect, style: str) -> str:
    place = " ".join(f'{name}="{value:.1f}"' for name, value in rect._asdict().items())
    return f"<rect {place} {style}/>"


def _text(x: float, top: float, words: str, ink: str, style: str = "") -> str:
    place = f'x="{x:.1f}" y="{top + FONT_SIZE + 0.5:.1f}"'
    return f'<text {place} fill="{ink}"{style}>{escape(words)}</text>' if words else ""
