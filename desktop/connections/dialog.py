"""Choosing, testing and keeping SPARQL endpoints."""

import re
from dataclasses import replace

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QDialog, QListWidget, QTabWidget, QWidget

from desktop.connections.form import WAYS, ConnectionForm
from desktop.connections.query_log import QueryLogPane
from desktop.jobs import JobRunner, message_of
from desktop.widgets.controls import STRETCH, button, column, holding, label, restyle, row
from miner.errors import AxiomineError, InputError
from miner.jobs import Job
from miner.syntax.quantities import counted
from miner.workflows.data.connections import (
    PRESETS,
    Connection,
    load_connections,
    update_connections,
)
from miner.workflows.data.credentials import credentials_of, forget_secrets, keep_secrets
from miner.workflows.data.endpoints import EndpointReport, examine_endpoint
from miner.workflows.data.sources import DataSource

_NEW = "New endpoint"
_NOT_CONTACTED = "An endpoint is contacted only when you test it or connect to it."
_NO_KEYRING = (
    "The system keyring did not store your secret, so you will have to type it again after you "
    "quit. Click once more to go on."
)


class ConnectionsDialog(QDialog):
    """The dialog with the list of saved endpoints, the form of the selected one, and the log."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Endpoints")
        self.jobs = JobRunner(self)
        self.names = QListWidget()
        self.form = ConnectionForm()
        self.address = self.form.address
        self.report = label(wrap=True)
        self.log = QueryLogPane()
        self.add_button = button("A&dd", self._add)
        self.remove_button = button("&Remove", self._remove)
        self.test_button = button(
            "&Test", self._test, "Asks for the size, the graphs and the limits."
        )
        self.save_button = button(
            "Sav&e", self._save_and_close, "Keeps the list, without connecting."
        )
        self.connect_button = button("C&onnect", self.accept, primary=True)
        self.tabs = QTabWidget()
        self._lay_out()

        self._source = DataSource()
        self._place = 0  # in the list, of the endpoint that the form shows
        self._secrets: dict[int, dict[str, str]] = {}  # typed, by place in the list
        self._has_warned = False
        self._removed: list[Connection] = []
        self._connections, fault = _stored_connections()
        self._as_loaded = list(self._connections)
        self._can_save = not fault  # a list that we cannot read is not ours to replace
        self.names.addItems([connection.name for connection in self._connections])
        self.names.currentRowChanged.connect(self._select)
        self.form.renamed.connect(lambda name: self.names.currentItem().setText(name or _NEW))
        self.jobs.crashed.connect(lambda error: self._tested(f"Unexpected: {error!r}", "bad"))
        if self._connections and self._connections[0] not in PRESETS:
            self._show(0)
        else:
            self._insert_new()
        if fault:
            self._say(fault, "warning")

    def source(self) -> DataSource:
        """Return the chosen endpoint, once the dialog is accepted."""
        return self._source

    def accept(self) -> None:
        try:
            self._source = self.form.connection().source()
        except InputError as error:
            self._say(str(error), "bad")
            return
        if self._save():
            super().accept()

    def done(self, result: int) -> None:
        self.jobs.shut_down()
        super().done(result)

    def _lay_out(self) -> None:
        self.names.setAccessibleName("Endpoints")
        self.names.setFixedWidth(180)
        self.connect_button.setDefault(True)
        listed = column(self.names, row(self.add_button, self.remove_button))
        testing = row(self.test_button, self.report)
        testing.setStretch(1, 1)
        page = row(listed, column(self.form, STRETCH, testing), margin=10)
        page.setSpacing(14)
        page.setStretch(1, 1)
        self.tabs.addTab(holding(page), "Endpoints")
        self.tabs.addTab(self.log, "Query log")
        buttons = row(STRETCH, button("Cancel", self.reject), self.save_button, self.connect_button)
        self.setLayout(column(self.tabs, buttons, margin=12))
        self.resize(840, 600)

    def _select(self, place: int) -> None:
        self._keep_edits()
        self._show(place)

    def _show(self, place: int) -> None:
        self.jobs.discard("test")
        self._place = place
        with QSignalBlocker(self.names):
            self.names.setCurrentRow(place)
        self.form.show_connection(self._connections[place], self._secrets.get(place, {}))
        self._tested(_NOT_CONTACTED, "muted")

    def _keep_edits(self) -> None:
        self._connections[self._place] = self.form.connection()
        self._secrets[self._place] = self.form.secrets()

    def _add(self) -> None:
        self._keep_edits()
        self._insert_new()

    def _insert_new(self) -> None:
        self._connections.append(Connection(""))
        self.names.addItem(_NEW)
        self._show(len(self._connections) - 1)
        self.address.setFocus()

    def _remove(self) -> None:
        place = self._place
        self._removed.append(self._connections.pop(place))
        self._secrets = {
            (other - 1 if other > place else other): secrets
            for other, secrets in self._secrets.items()
            if other != place
        }
        with QSignalBlocker(self.names):
            self.names.takeItem(place)
        if self._connections:
            self._show(min(place, len(self._connections) - 1))
        else:
            self._insert_new()

    def _test(self) -> None:
        """Ask the endpoint about itself in a worker, or stop the test that is running."""
        if self.jobs.is_running("test"):
            self.jobs.stop("test")
            return
        connection, typed = self.form.connection(), self.form.secrets()

        def examine(job: Job) -> EndpointReport:
            return examine_endpoint(connection.source(), credentials_of(connection, typed), job)

        self.test_button.setText("S&top")
        self._say("Asking the server…", "muted")
        self.jobs.start(
            "test",
            examine,
            self._show_report,
            on_failed=lambda message: self._tested(message, "bad"),
            on_stopped=lambda: self._tested("Stopped.", "muted"),
        )

    def _show_report(self, report: EndpointReport) -> None:
        self.form.graphs.offer(report.graphs or ())
        self._tested(_in_words(report), "warning" if report.size == 0 else "good")

    def _tested(self, message: str, tone: str) -> None:
        """Show how a test ended, and offer Test again."""
        self.test_button.setText("&Test")
        self._say(message, tone)

    def _say(self, message: str, tone: str) -> None:
        self.tabs.setCurrentIndex(0)
        starts_with_address = "://" in message[: len("https://") + 1]
        self.report.setText(message if starts_with_address else message[:1].upper() + message[1:])
        restyle(self.report, "tone", tone)

    def _save_and_close(self) -> None:
        if self._save():
            self.reject()

    def _save(self) -> bool:
        """Store the endpoints and their secrets, and tell whether the dialog may close.

        The selected endpoint goes first, so that the dialog opens on it next time.
        """
        self._keep_edits()
        places = sorted(range(len(self._connections)), key=lambda place: place != self._place)
        kept = {
            place: _named(self._connections[place])
            for place in places
            if self._connections[place].address
        }
        try:
            for connection in self._removed:
                forget_secrets(connection)
            stored = [
                keep_secrets(kept[place], self._secrets.get(place, {})) for place in reversed(kept)
            ]
            if not all(stored) and not self._has_warned:
                self._has_warned = True
                self._say(_NO_KEYRING, "warning")
                return False
            if self._can_save:
                update_connections(self._as_loaded, list(kept.values()))
        except (AxiomineError, OSError) as error:
            self._say(message_of(error) or "", "bad")
            return False
        return True


def _stored_connections() -> tuple[list[Connection], str]:
    """Return the saved endpoints and no message, or the presets and why the list is unreadable."""
    try:
        return load_connections(), ""
    except (InputError, OSError) as error:
        return list(PRESETS), f"{message_of(error)}. Changes to the list will not be saved."


def _named(connection: Connection) -> Connection:
    """Return the connection, named after its host if the user gave it no name."""
    host = re.split("[/?]", connection.address.partition("://")[2])[0].rpartition("@")[2]
    return replace(connection, name=connection.name or host)


def _in_words(report: EndpointReport) -> str:
    size = "Too many triples to count in time"
    if report.size is not None:
        size = counted(report.size, "triple")
    if report.graphs is None:
        graphs = "its graphs could not be listed in time"
    elif report.has_more_graphs:
        graphs = f"over {len(report.graphs):,} named graphs"
    else:
        graphs = counted(len(report.graphs), "named graph")
    cap = f"Replies are cut at {report.row_cap:,} rows" if report.row_cap else "No row cap was met"
    software = report.software.partition(" ")[0] or "The server"
    server = f"{software} answered in {report.seconds:.2f} s"
    way_caption, _ = WAYS[report.way]
    advice = f"For this size: {way_caption.lower()}."
    if report.size == 0 and report.graphs:
        advice = "Tick the graphs that hold the data."
    return f"{size}, {graphs}. {cap}. {server}. {advice}"
