"""A list of instances, each of which unfolds to its triples."""

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QApplication, QTreeWidget, QTreeWidgetItem

from desktop.session import Session
from desktop.state.instances import Line, triples_of
from desktop.widgets.controls import tooltip
from desktop.widgets.links import Links
from desktop.widgets.views import Hinted
from miner.model.candidates import Candidate
from miner.model.terms import in_full
from miner.syntax.tokens import Token


class LineItem(QTreeWidgetItem):
    """An item of a tree widget that shows a `Line`: an instance, or one of its triples."""

    def __init__(self, line: Line) -> None:
        super().__init__([line.text, line.detail])
        self.line = line
        for column, (text, term) in enumerate(zip(line, line.terms, strict=False)):
            self.setToolTip(column, tooltip(f"{text}\n{in_full(term)}"))
        if line.node:
            self.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
        if line.stressed:
            font = self.font(0)
            font.setBold(True)
            self.setFont(0, font)


def links_of_lines(view: QTreeWidget) -> Links:
    """Make the names in a view of `LineItem`s clickable."""

    def names_in(index: QModelIndex) -> list[Token]:
        item = view.itemFromIndex(index)
        return item.line.names_in(index.column()) if isinstance(item, LineItem) else []

    return Links(view, names_in)


class InstanceList(Hinted, QTreeWidget):
    """The misses or the examples of a candidate. Triples are fetched when one is unfolded."""

    def __init__(self, session: Session, name: str) -> None:
        super().__init__(columnCount=2)
        self._session = session
        self._candidate: Candidate | None = None
        self._slots: list[str] = []  # of the jobs that fetch triples
        self.setAccessibleName(name)
        self.setHeaderHidden(True)
        self.setUniformRowHeights(True)
        self.setIndentation(14)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.links = links_of_lines(self)
        self.itemExpanded.connect(self._fetch_triples)

    def show_lines(self, lines: Sequence[Line], candidate: Candidate | None, hint: str) -> None:
        """Replace the list. `hint` is shown if it is empty."""
        while self._slots:
            self._session.jobs.discard(self._slots.pop())
        self._candidate, self.hint = candidate, hint
        self.clear()
        self.addTopLevelItems([LineItem(line) for line in lines])
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.setColumnWidth(0, self.viewport().width() * 11 // 20)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        item = self.currentItem()
        if event.matches(QKeySequence.StandardKey.Copy) and isinstance(item, LineItem):
            QApplication.clipboard().setText(" ".join(map(in_full, item.line.terms)))
        else:
            super().keyPressEvent(event)

    def _fetch_triples(self, item: LineItem) -> None:
        node, candidate, workspace = item.line.node, self._candidate, self._session.workspace
        if item.childCount() or not node or not candidate:
            return
        item.addChild(LineItem(Line("Fetching…")))

        def show(lines: list[Line]) -> None:
            item.takeChildren()
            item.addChildren([LineItem(line) for line in lines])

        self._slots.append(f"triples {id(item)}")
        self._session.jobs.start(
            self._slots[-1],
            lambda job: triples_of(node, candidate, workspace, job),
            show,
            on_failed=lambda message: show([Line("Failed", message)]),
        )
