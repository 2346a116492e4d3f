"""The picture, to pan, zoom and click. It is the SVG that an export writes."""

from itertools import chain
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
_SMALLEST, _LEAST_READABLE, _LARGEST = 0.03, 0.66, 4.0


def inks() -> Inks:
    return Inks(*(getattr(colours(), name) for name in Inks._fields))


class DiagramView(QGraphicsView):
    chosen = Signal(object)  # Spot
    opened = Signal(object)  # the Spot of a class, by Enter

    def __init__(self) -> None:
        super().__init__()
        self.diagram: Diagram | None = None
        self.spots: list[Spot] = []
        self.marked: list[Spot] = []
        self.hint = ""
        self._renderer, self._picture = QSvgRenderer(self), QGraphicsSvgItem()
        self._pressed_at, self._is_untouched = QPoint(), True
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
            self._open()

    def mark(self, spots: list[Spot]) -> None:
        self.marked = spots
        self.setAccessibleDescription(described(spots[0]) if spots else "")
        self.viewport().update()

    @property
    def zoom(self) -> float:
        return self.transform().m11()

    def zoom_by(self, factor: float) -> None:
        self._is_untouched = False
        zoom = min(max(self.zoom * factor, _SMALLEST), _LARGEST)
        self.setTransform(QTransform.fromScale(zoom, zoom))

    def fit(self) -> None:
        self.zoom_by(self._fitting() / self.zoom)

    def spot_at(self, place: QPoint) -> Spot | None:
        point = self.mapToScene(place)
        texts = (one for one in self.spots if QRectF(*one.rect).contains(point))
        arrows = (one for one in self.diagram.arrows if one.labels) if self.diagram else ()
        return next(
            chain(texts, (one.labels[0] for one in arrows if _is_on(one.curve, point))), None
        )

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:  # type: ignore[override]
        ground = QColor(colours().accent)
        painter.setPen(QPen(ground, 1.5))
        ground.setAlpha(35)
        painter.setBrush(ground)
        for one in self.marked:
            painter.drawRoundedRect(QRectF(*one.rect), 3, 3)
        if not self.spots:
            painter.resetTransform()
            painter.setPen(QColor(colours().muted))
            painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, self.hint)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._is_untouched:
            self._open()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """The point under the pointer stays there."""
        place = event.position().toPoint()
        before = self.mapToScene(place)
        self.zoom_by(ZOOM_STEP ** (event.angleDelta().y() / 120))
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
        """The first click may have brought another picture, which the second must not hit."""
        self._pressed_at = QPoint(-100, -100)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = {Qt.Key.Key_Down: 1, Qt.Key.Key_Up: -1}.get(Qt.Key(event.key()))
        zooms = {"+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP}
        if step and self.spots:
            here = self.spots.index(self.marked[0]) if self.marked else -(step > 0)
            spot = self.spots[(here + step) % len(self.spots)]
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
            QToolTip.showText(event.globalPos(), tooltip(described(spot) if spot else ""), self)
            return True
        return super().viewportEvent(event)

    def _fitting(self) -> float:
        room, whole = self.maximumViewportSize(), self.sceneRect()
        return min(
            1.0,
            (room.width() - 2) / (whole.width() or 1),
            (room.height() - 2) / (whole.height() or 1),
        )

    def _open(self) -> None:
        """Whole if it can then be read. Otherwise on the class in focus."""
        boxes = (
            [one for one in self.diagram.boxes if one.head.term in self.diagram.focus]
            if self.diagram
            else []
        )
        self.zoom_by(max(self._fitting(), _LEAST_READABLE * bool(boxes)) / self.zoom)
        self.centerOn(QRectF(*boxes[0].rect).center() if boxes else QPointF())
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
    path = QPainterPath(QPointF(*curve[0]))
    for at in range(1, len(curve), 3):
        path.cubicTo(*(QPointF(*one) for one in curve[at : at + 3]))
    return QPainterPathStroker(QPen(Qt.GlobalColor.black, 9)).createStroke(path).contains(point)


def described(spot: Spot) -> str:
    """In full, with who says each part."""
    if not (line := spot.line):
        return spot.text
    parts = (one for one in (line.values, line.cardinality, *line.remarks) if one.text)
    said = [f"{line.name}: {line.placed.words}", *(f"{a}: {b.words}" for a, b in parts)]
    if counts := line.counts:
        said.append(f"Holds for {counts.confirmations:,} of {counts.reference:,}")
    return "\n".join(said)


_SCALE, _MOST_PIXELS = 2, 40_000_000


def picture(diagram: Diagram, path: Path) -> bytes:
    """On white, whatever the theme, since it is meant for documents."""
    svg = diagram_svg(diagram).encode()
    if path.suffix.lower() != ".png":
        check_is_svg(path)
        return svg
    renderer = QSvgRenderer(svg)
    size = renderer.defaultSize()
    scale = min(_SCALE, (_MOST_PIXELS / (size.width() * size.height())) ** 0.5)
    image = QImage(size * scale, QImage.Format.Format_RGB32)
    image.fill("white")
    with QPainter(image) as painter:
        renderer.render(painter)
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())
