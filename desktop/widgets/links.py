"""Names as links, in whatever widget of the window they stand."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Protocol, cast, runtime_checkable

from PySide6.QtCore import QEvent, QModelIndex, QObject, QPoint, QRect, Qt
from PySide6.QtGui import QAction, QMouseEvent, QTextLayout, QTextLine
from PySide6.QtWidgets import QAbstractItemView, QFrame, QMenu, QStyle, QWidget

from desktop.widgets.code_view import utf16_length
from desktop.widgets.controls import literal_caption
from desktop.widgets.views import ROOT
from miner.model.terms import Term, is_literal
from miner.syntax.tokens import Token

Spot = tuple[QRect, Token]  # a token, with the area that it is painted in

_MOST_OFFERED = 30
_UNWRAPPED_WIDTH = 1e6


@runtime_checkable
class ShowsEntities(Protocol):
    """A window that can show the page of an entity."""

    def show_entity(self, term: Term) -> None: ...


def follow(origin: QObject | None, term: Term) -> None:
    """Show an entity in the window that the widget `origin` belongs to."""
    while origin and not isinstance(origin, ShowsEntities):
        origin = QObject.parent(origin)
    if isinstance(origin, ShowsEntities):
        origin.show_entity(term)


def is_link(token: Token) -> bool:
    return bool(token.term and not is_literal(token.term))


class Links(QObject):
    """An event filter that makes links of the names in a view's selected line.

    Other lines have no links, so that a first click only selects. `names_in` gives the tokens of a
    cell. A view that paints them itself also gives `spots_in`.
    """

    def __init__(
        self,
        view: QAbstractItemView,
        names_in: Callable[[QModelIndex], Iterable[Token]],
        spots_in: Callable[[QModelIndex], Iterable[Spot]] | None = None,
    ) -> None:
        super().__init__(view)
        self._view, self._names_in = view, names_in
        self.spots_in = spots_in or self._spots_in_text
        self._pressed: Spot | None = None
        self._underline = QFrame(view.viewport())
        self._underline.setObjectName("underline")
        self._underline.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._underline.hide()
        action = QAction("Go to a name…", view)
        action.triggered.connect(self.offer_names)
        view.addAction(action)
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        view.viewport().setMouseTracking(True)
        view.viewport().installEventFilter(self)
        view.verticalScrollBar().valueChanged.connect(self._underline.hide)
        view.selectionModel().currentChanged.connect(self._underline.hide)
        view.model().modelReset.connect(self._underline.hide)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self._underline.hide()
        elif isinstance(event, QMouseEvent):
            spot = self._spot_at(event.position().toPoint())
            pressed, is_plain = self._pressed, not event.modifiers()
            self._mark(spot)
            if event.type() != QEvent.Type.MouseMove:
                is_press = event.type() == QEvent.Type.MouseButtonPress
                is_left = event.button() == Qt.MouseButton.LeftButton
                self._pressed = spot if is_press and is_left and is_plain else None
            if event.type() == QEvent.Type.MouseButtonRelease and spot and spot == pressed:
                _, token = spot
                follow(self._view, token.term or "")
        return False

    def _spot_at(self, point: QPoint) -> Spot | None:
        index = self._view.indexAt(point)
        if not self._view.selectionModel().isSelected(index):
            return None
        for area, token in self.spots_in(index):
            if is_link(token) and area.contains(point):
                return area, token
        return None

    def _mark(self, spot: Spot | None) -> None:
        """Underline the link under the pointer, or none."""
        self._underline.setVisible(spot is not None)
        if spot:
            area, _ = spot
            self._underline.setGeometry(area.left(), area.bottom(), area.width(), 1)
            self._view.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        else:
            self._view.viewport().unsetCursor()

    def offer_names(self) -> None:
        """Follow the current line's only link, or offer a menu of its links, for the keyboard."""
        view, current = self._view, self._view.currentIndex()
        if not current.isValid():
            return
        cells = [current]
        if not view.inherits("QListView"):
            cells = list(map(current.siblingAtColumn, range(view.model().columnCount(ROOT))))
        tokens = (token for cell in cells for token in self._names_in(cell) if is_link(token))
        names = {token.term or "": token.text for token in tokens}
        if len(names) == 1:
            follow(view, *names)
        elif names:
            menu = _menu_of(view, list(names.items())[:_MOST_OFFERED])
            menu.popup(view.viewport().mapToGlobal(view.visualRect(current).bottomLeft()))

    def _spots_in_text(self, index: QModelIndex) -> Iterator[Spot]:
        """Yield where the names of a cell stand, by laying its text out as Qt's delegate does."""
        view, text = self._view, index.data() or ""
        margin = view.style().pixelMetric(QStyle.PixelMetric.PM_FocusFrameHMargin) + 1
        area = view.visualRect(index).adjusted(margin, 0, -margin, 0)
        layout = QTextLayout(text, index.data(Qt.ItemDataRole.FontRole) or view.font())
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(area.width() if view.property("wordWrap") else _UNWRAPPED_WIDTH)
        layout.endLayout()
        height = view.fontMetrics().height()
        top = area.top() + max(0, area.height() - layout.lineCount() * height) // 2
        end = 0
        for token in self._names_in(index):
            if token.text and (start := text.find(token.text, end)) >= 0:
                end = start + len(token.text)
                first, last = utf16_length(text[:start]), utf16_length(text[:end])
                line = layout.lineForTextPosition(first)
                left, right = (_x_of(line, position) for position in (first, last))
                line_top = top + line.lineNumber() * height
                yield QRect(area.left() + left, line_top, right - left, height) & area, token


def _x_of(line: QTextLine, position: int) -> int:
    x, _ = cast(tuple[float, int], line.cursorToX(position))
    return round(x)


def _menu_of(parent: QWidget, names: list[tuple[Term, str]]) -> QMenu:
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for term, text in names:
        menu.addAction(literal_caption(text), partial(follow, parent, term))
    menu.setActiveAction(menu.actions()[0])
    return menu
