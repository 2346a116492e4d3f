"""Asking whose decision stands where two have decided differently."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from desktop.session import Session
from desktop.widgets.controls import STRETCH, button, column, label, row, tooltip
from miner.model.terms import local_name
from miner.syntax.display import display_text
from miner.workflows.projects.decisions import Decision
from miner.workflows.projects.merging import Clash

_THEIRS = 2  # the column with the ticks


class ClashDialog(QDialog):
    """A list of clashes, in which the user ticks the decisions that are to replace hers.

    Those are taken as one undo step, and then `settled` is called.
    """

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        clashes: Sequence[Clash],
        other_side: str,
        settled: Callable[[], object] = lambda: None,
    ) -> None:
        super().__init__(parent)
        self._session, self.clashes, self._settled = session, clashes, settled
        self.setWindowTitle("Decisions that clash")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setAccessibleName("Decisions that clash")
        self.list.setHeaderLabels(["Candidate", "Here", other_side])
        self._items = [self._item(clash) for clash in clashes]
        self.list.addTopLevelItems(self._items)
        header = self.list.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.list.setCurrentItem(self._items[0], _THEIRS)
        self.all_button = button("Tick all", self._tick_all)
        self.settle_button = button("Settle", self._settle, primary=True)
        self.settle_button.setDefault(True)
        advice = label("Tick the decisions to take over. For the rest, yours stand.", wrap=True)
        buttons = row(self.all_button, STRETCH, button("Cancel", self.reject), self.settle_button)
        self.setLayout(column(advice, self.list, buttons, margin=12))
        self.resize(760, 380)

    def _item(self, clash: Clash) -> QTreeWidgetItem:
        text = display_text(clash.statement, self._session.workspace.names)
        item = QTreeWidgetItem([text, _in_words(clash.ours), _in_words(clash.theirs)])
        item.setToolTip(0, tooltip(text))
        item.setCheckState(_THEIRS, Qt.CheckState.Unchecked)
        return item

    def _tick_all(self) -> None:
        for item in self._items:
            item.setCheckState(_THEIRS, Qt.CheckState.Checked)

    def _settle(self) -> None:
        self._session.take_changes(
            {
                clash.statement: clash.theirs
                for clash, item in zip(self.clashes, self._items, strict=True)
                if item.checkState(_THEIRS) == Qt.CheckState.Checked
            }
        )
        # Those that stand count as decided now, and so as later than the other side's.
        self._session.decisions_changed.emit([clash.statement for clash in self.clashes])
        self.accept()
        self._settled()


def _in_words(decision: Decision | None) -> str:
    if decision is None:
        return "undecided"
    if decision.removes:
        return "removed from the ontology"
    if decision.wording is None:
        return str(decision.choice)
    severity, message = decision.wording
    return f"{decision.choice}, {local_name(severity)}" + (f": {message}" if message else "")
