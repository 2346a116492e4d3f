"""The queries sent so far, and the cache of their replies."""

from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QAbstractItemView,
    QSplitter,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from desktop.jobs import message_of
from desktop.widgets.code_view import CodeView
from desktop.widgets.controls import STRETCH, button, column, configured, label, row
from desktop.widgets.dialogs import choose_output
from miner.errors import AxiomineError
from miner.files.writing import write_atomically
from miner.graph.endpoint.query_log import QUERY_LOG, LoggedQuery
from miner.graph.endpoint.reply_cache import REPLY_CACHE
from miner.syntax.sparql.layout import laid_out

_REFRESH_MILLISECONDS = 500
_ENTRY = Qt.ItemDataRole.UserRole
_HINT = "Each query sent to an endpoint is listed above. Select one to read it."
_CACHE = (
    "Samples are kept for an hour, and a run that reuses them says so. Counts are never reused."
)


class QueryLogPane(QWidget):
    """The pane that lists the queries sent, newest first, and shows the selected one."""

    def __init__(self) -> None:
        super().__init__()
        self.table = configured(QTreeWidget(), rootIsDecorated=False, uniformRowHeights=True)
        self.table.setAccessibleName("Queries sent")
        self.table.setHeaderLabels(["Sent", "Seconds", "Outcome", "Endpoint"])
        self.table.setColumnWidth(2, 260)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.currentItemChanged.connect(self._show_query)
        self.query = CodeView("Query")
        self.summary = label(tone="muted")
        self.clear_button = button("C&lear cache", self._clear_cache, _CACHE)
        self.save_button = button("Sa&ve log…", self._save)
        panes = QSplitter(Qt.Orientation.Vertical)
        panes.addWidget(self.table)
        panes.addWidget(self.query)
        bottom = row(self.summary, STRETCH, self.save_button, self.clear_button)
        self.setLayout(column(panes, bottom, margin=10))
        self._shown = 0  # the number of the latest query in the table
        self._timer = QTimer(self, interval=_REFRESH_MILLISECONDS)
        self._timer.timeout.connect(self._add_new_queries)
        self._timer.start()
        self._summarise()
        self._show_query(None)
        self._add_new_queries()

    def _add_new_queries(self) -> None:
        for entry in QUERY_LOG.entries():
            if entry.number > self._shown:
                cells = [
                    f"{entry.sent:%H:%M:%S}",
                    f"{entry.seconds:.2f}",
                    entry.outcome,
                    entry.address,
                ]
                item = QTreeWidgetItem(cells)
                item.setData(0, _ENTRY, entry)
                self.table.insertTopLevelItem(0, item)
                self._shown = entry.number
                self._summarise()

    def _summarise(self) -> None:
        cached = f"{len(REPLY_CACHE):,} replies cached ({REPLY_CACHE.size / 1e6:.1f} MB)"
        self.summary.setText(f"{QUERY_LOG.total:,} queries sent, {cached}")

    def _show_query(self, item: QTreeWidgetItem | None) -> None:
        entry: LoggedQuery | None = item.data(0, _ENTRY) if item else None
        self.query.show_code(laid_out(entry.query, {}) if entry else "", _HINT)

    def _clear_cache(self) -> None:
        REPLY_CACHE.clear()
        self._summarise()

    def _save(self) -> None:
        if path := choose_output(self, "Save the query log", Path("queries.rq"), ["SPARQL (*.rq)"]):
            try:
                write_atomically(path, "\n".join(map(str, QUERY_LOG.entries())).encode())
            except (OSError, AxiomineError) as error:
                self.summary.setText(message_of(error) or "")
