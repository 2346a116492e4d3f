"""Named graphs: typed, or ticked among those that a test has found."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QWidget

from desktop.widgets.controls import column

_STATES = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}


class GraphChoice(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.typed = QLineEdit(placeholderText="the server's default; Test lists the named graphs")
        self.found = QListWidget()
        self.found.setAccessibleName("Named graphs found")
        self.found.setFixedHeight(78)
        self.setLayout(column(self.typed, self.found))
        self.typed.textChanged.connect(self._tick_the_typed)
        self.found.itemChanged.connect(self._type_the_ticked)

    def chosen(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.typed.text().split()))

    def choose(self, graphs: Sequence[str]) -> None:
        self.offer(())
        self.typed.setText(" ".join(graphs))

    def offer(self, graphs: Sequence[str]) -> None:
        self.found.clear()
        self.found.addItems(graphs)
        self.found.setVisible(bool(graphs))
        self._tick_the_typed()

    def _tick_the_typed(self) -> None:
        chosen = self.chosen()
        with QSignalBlocker(self.found):
            for item in map(self.found.item, range(self.found.count())):
                item.setCheckState(_STATES[item.text() in chosen])

    def _type_the_ticked(self, item: QListWidgetItem) -> None:
        graphs = [graph for graph in self.chosen() if graph != item.text()]
        ticked = item.checkState() == Qt.CheckState.Checked
        self.typed.setText(" ".join([*graphs, item.text()] if ticked else graphs))
