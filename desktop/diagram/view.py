"""The picture, to pan, zoom and click. It is the SVG that an export writes."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QEvent, QIODevice, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QHelpEvent,
    QImage,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPainterPathStroker,
    QPen,
    QResizeEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtSvgWidgets import QGraphicsSvgItem
from PySide6.QtWidgets import QApplication, QGraphicsScene, QGraphicsView, QToolTip

from desktop.widgets.controls import tooltip
from desktop.widgets.theme import colours, theme
from miner.reports.schema.layout import Diagram, Point, Spot
from miner.reports.schema.svg import MARGIN, Inks, diagram_svg
from miner.workflows.schema.exports import check_is_svg

ZOOM_STEP = 1.25
_SMALLEST, _LEAST_READABLE, _LARGEST = 0.03, 0.66, 4.0  # zooms
_WHEEL_NOTCH = 120  # Qt's units in one step of a mouse wheel
_ARROW_REACH = 9  # the width of the band along an arrow in which a click hits it
_PNG_SCALE, _MOST_PIXELS = 2, 40_000_000


def inks() -> Inks:
    """Return the diagram's colours in the current theme."""
    return Inks(*(getattr(colours(), name) for name in Inks._fields))


class DiagramView(QGraphicsView):
    """A view of the diagram, which the user pans, zooms and clicks.

    A `Spot` is a piece of its text: the name of a class, or a line about a property.
    """

    chosen = Signal(object)  # Spot
    opened = Signal(object)  # the Spot of a class, by Enter

    def __init__(self) -> None:
        super().__init__()
        self.diagram: Diagram | None = None
        self.spots: list[Spot] = []
        self.marked: list[Spot] = []
        self.hint = ""
        self._renderer, self._picture = QSvgRenderer(self), QGraphicsSvgItem()
        self._pressed_at = QPoint()
        self._is_untouched = True  # the user has neither zoomed nor panned
        self.setScene(QGraphicsScene(self))
        self.scene().addItem(self._picture)
        self._picture.setPos(-MARGIN, -MARGIN)
        self.setAccessibleName("Diagram")
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setDragMode(QGraphicsView.DragMode.ScrollHandDrag)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        theme().changed.connect(self._paint_anew)

    def show_diagram(self, diagram: Diagram | None, keeps_place: bool) -> None:
        self.diagram = diagram
        self.spots, self.marked = list(diagram.spots()) if diagram else [], []
        self._paint_anew()
        if self._is_untouched or not keeps_place:
            self._reset_view()

    def mark(self, spots: list[Spot]) -> None:
        self.marked = spots
        self.setAccessibleDescription(_description(spots[0]) if spots else "")
        self.viewport().update()

    @property
    def zoom(self) -> float:
        return self.transform().m11()

    def zoom_by(self, factor: float) -> None:
        self._is_untouched = False
        zoom = min(max(self.zoom * factor, _SMALLEST), _LARGEST)
        self.setTransform(QTransform.fromScale(zoom, zoom))

    def fit(self) -> None:
        self.zoom_by(self._fitting_zoom() / self.zoom)

    def spot_at(self, place: QPoint) -> Spot | None:
        """Return the text at a place in the view, or else the label of the arrow there."""
        point = self.mapToScene(place)
        for spot in self.spots:
            if QRectF(*spot.rect).contains(point):
                return spot
        arrows = self.diagram.arrows if self.diagram else []
        for arrow in arrows:
            if arrow.labels and _is_on(arrow.curve, point):
                return arrow.labels[0]
        return None

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:  # type: ignore[override]
        ground = QColor(colours().accent)
        painter.setPen(QPen(ground, 1.5))
        ground.setAlpha(35)
        painter.setBrush(ground)
        for spot in self.marked:
            painter.drawRoundedRect(QRectF(*spot.rect), 3, 3)
        if not self.spots:
            painter.resetTransform()
            painter.setPen(QColor(colours().muted))
            painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, self.hint)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._is_untouched:
            self._reset_view()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Zoom, and keep the point under the pointer where it is."""
        place = event.position().toPoint()
        before = self.mapToScene(place)
        self.zoom_by(ZOOM_STEP ** (event.angleDelta().y() / _WHEEL_NOTCH))
        centre = self.mapToScene(self.viewport().rect().center())
        self.centerOn(centre + before - self.mapToScene(place))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position().toPoint()
        spot = self.spot_at(self._pressed_at)
        if event.button() == Qt.MouseButton.RightButton and spot and spot.line:
            self.chosen.emit(spot)
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        place = event.position().toPoint()
        if (place - self._pressed_at).manhattanLength() >= QApplication.startDragDistance():
            self._is_untouched = False
        elif event.button() == Qt.MouseButton.LeftButton and (spot := self.spot_at(place)):
            (self.chosen if spot.line else self.opened).emit(spot)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Ignore the second click, since the first may have brought another picture."""
        self._pressed_at = QPoint(-100, -100)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = {Qt.Key.Key_Down: 1, Qt.Key.Key_Up: -1}.get(Qt.Key(event.key()))
        zooms = {"+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP}
        if step and self.spots:
            if self.marked:
                number = self.spots.index(self.marked[0]) + step
            else:
                number = 0 if step > 0 else -1
            spot = self.spots[number % len(self.spots)]
            self.ensureVisible(QRectF(*spot.rect))
            self.chosen.emit(spot)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.marked:
            self.opened.emit(self.marked[0])
        elif event.text() in zooms:
            self.zoom_by(zooms[event.text()])
        elif event.text() == "0":
            self.fit()
        else:
            super().keyPressEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            spot = self.spot_at(event.pos())
            QToolTip.showText(event.globalPos(), tooltip(_description(spot) if spot else ""), self)
            return True
        return super().viewportEvent(event)

    def _fitting_zoom(self) -> float:
        room, whole = self.maximumViewportSize(), self.sceneRect()
        return min(
            1.0,
            (room.width() - 2) / (whole.width() or 1),
            (room.height() - 2) / (whole.height() or 1),
        )

    def _reset_view(self) -> None:
        """Show the whole diagram or, if it could then not be read, the class in focus."""
        in_focus = []
        if diagram := self.diagram:
            in_focus = [box for box in diagram.boxes if box.head.term in diagram.focus]
        zoom, centre = self._fitting_zoom(), QPointF()
        if in_focus:
            zoom, centre = max(zoom, _LEAST_READABLE), QRectF(*in_focus[0].rect).center()
        self.zoom_by(zoom / self.zoom)
        self.centerOn(centre)
        self._is_untouched = True

    def _paint_anew(self) -> None:
        self.setBackgroundBrush(QColor(colours().base))
        self._picture.setVisible(bool(self.spots))
        if self.diagram:
            self._renderer.load(diagram_svg(self.diagram, inks(), with_legend=False).encode())
            self._picture.setSharedRenderer(self._renderer)
            self.setSceneRect(self._picture.sceneBoundingRect())
        self.viewport().update()


def _is_on(curve: list[Point], point: QPointF) -> bool:
    """Tell whether a point is on a curve, given as a start and three points for each segment."""
    path = QPainterPath(QPointF(*curve[0]))
    for start in range(1, len(curve), 3):
        path.cubicTo(*(QPointF(*control) for control in curve[start : start + 3]))
    band = QPainterPathStroker(QPen(Qt.GlobalColor.black, _ARROW_REACH)).createStroke(path)
    return band.contains(point)


def _description(spot: Spot) -> str:
    """Return a spot's text in full, with who says each part of it."""
    if not (line := spot.line):
        return spot.text
    lines = [f"{line.name}: {line.placed.words}"]
    for text, standing in (line.values, line.cardinality, *line.remarks):
        if text:
            lines.append(f"{text}: {standing.words}")
    if counts := line.counts:
        lines.append(f"Holds for {counts.confirmations:,} of {counts.reference:,}")
    return "\n".join(lines)


def picture(diagram: Diagram, path: Path) -> bytes:
    """Return the diagram as SVG or PNG, as the path's suffix says.

    It is on white whatever the theme, since it is meant for documents.
    """
    svg = diagram_svg(diagram).encode()
    if path.suffix.lower() != ".png":
        check_is_svg(path)
        return svg
    renderer = QSvgRenderer(svg)
    size = renderer.defaultSize()
    scale = min(_PNG_SCALE, (_MOST_PIXELS / (size.width() * size.height())) ** 0.5)
    image = QImage(size * scale, QImage.Format.Format_RGB32)
    image.fill("white")
    with QPainter(image) as painter:
        renderer.render(painter)
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())
