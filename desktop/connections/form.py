"""The fields of one endpoint."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QSpinBox,
    QWidget,
)

from desktop.widgets.controls import captioned, check_box, column, label, row
from miner.workflows.data.connections import Authentication, Connection
from miner.workflows.data.credentials import MAIN, SECRET_VARIABLES
from miner.workflows.data.sources import Way

_STATES = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}
WAYS = {  # each way of working with an endpoint, with its caption and its explanation
    Way.AUTO: ("By the graph's size", "Small graphs are downloaded, the largest are sampled."),
    Way.DOWNLOAD: ("Download the graph", "Every count is exact, and as fast as on a file."),
    Way.SAMPLE: ("Work on samples", "Counts are from samples until you verify them."),
    Way.SERVER: ("Count on the server", "Found on samples, then counted on the whole graph."),
}
_AUTHENTICATIONS = {
    Authentication.NONE: "None",
    Authentication.BASIC: "Basic (user and password)",
    Authentication.DIGEST: "Digest (user and password)",
    Authentication.BEARER: "Bearer token",
}
_TIME_CAP = "A candidate that takes the server longer is marked as unfinished."
_SECRET = "Kept in the system keyring, never in a project or a run file."
_HEADERS = "The values are kept in the system keyring. A name alone stands for its kept value."
_CONTACT = "Sent with each request, so that the server's operators can reach you."


class GraphChoice(QWidget):
    """A field for the IRIs of named graphs, kept in step with a list of those that a test found."""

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
        """List these graphs, to be ticked."""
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


class ConnectionForm(QWidget):
    """The form that edits one endpoint's address, credentials, graphs and way of working."""

    renamed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.name = QLineEdit()
        self.address = QLineEdit(placeholderText="https://example.org/sparql")
        self.authentication = _combo_box(list(_AUTHENTICATIONS.values()))
        self.user = QLineEdit()
        self.secret = QLineEdit(echoMode=QLineEdit.EchoMode.Password)
        self.headers = QPlainTextEdit(placeholderText="X-API-Key: value, one a line")
        self.headers.setTabChangesFocus(True)
        self.headers.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 18)
        self.contact = QLineEdit(placeholderText="your e-mail address, which Wikidata asks for")
        self.graphs = GraphChoice()
        self.typing = QLineEdit(placeholderText="rdf:type")
        self.subclass = QLineEdit(placeholderText="rdfs:subClassOf")
        self.inherited = check_box("Count the &instances of subclasses too", True)
        self.way = _combo_box([caption for caption, _ in WAYS.values()])
        self.time_cap = QSpinBox(minimum=1, maximum=3600, suffix=" s")
        self._way_note = label(tone="muted")
        self._secret_caption = captioned("&Password", self.secret, _SECRET)
        self._form = self._laid_out()
        self.name.textEdited.connect(self.renamed)
        self.authentication.currentIndexChanged.connect(self._show_what_applies)
        self.way.currentIndexChanged.connect(self._show_what_applies)

    def show_connection(self, connection: Connection, typed: Mapping[str, str]) -> None:
        """Fill the form with a connection, and with the secrets typed for it so far."""
        self.name.setText(connection.name)
        self.address.setText(connection.address)
        self.authentication.setCurrentIndex(list(_AUTHENTICATIONS).index(connection.authentication))
        self.user.setText(connection.user)
        self.secret.setText(typed.get(MAIN, ""))
        lines = (f"{name}: {typed.get(name, '')}" for name in connection.headers)
        self.headers.setPlainText("\n".join(lines))
        self.contact.setText(connection.contact)
        self.graphs.choose(connection.graphs)
        self.typing.setText(connection.type_property)
        self.subclass.setText(connection.subclass_property)
        self.inherited.setChecked(not connection.asserted_only)
        self.way.setCurrentIndex(list(WAYS).index(connection.way))
        self.time_cap.setValue(connection.time_cap)
        self._show_what_applies()

    def connection(self) -> Connection:
        return Connection(
            self.name.text().strip(),
            self.address.text().strip(),
            self.graphs.chosen(),
            self.typing.text().strip(),
            self.subclass.text().strip(),
            not self.inherited.isChecked(),
            list(WAYS)[self.way.currentIndex()],
            self.time_cap.value(),
            list(_AUTHENTICATIONS)[self.authentication.currentIndex()],
            self.user.text().strip(),
            tuple(self._typed_headers()),
            self.contact.text().strip(),
        )

    def secrets(self) -> dict[str, str]:
        """Return the typed secrets: each header's value by its name, and the password or token."""
        return self._typed_headers() | {MAIN: self.secret.text()}

    def _typed_headers(self) -> dict[str, str]:
        lines = filter(str.strip, self.headers.toPlainText().splitlines())
        # A line without a colon may be a bare key, which must not be stored as a name.
        pairs = (line.split(":", 1) if ":" in line else ("?", line) for line in lines)
        return {name.strip(): value.strip() for name, value in pairs}

    def _laid_out(self) -> QFormLayout:
        form = QFormLayout(self, labelAlignment=Qt.AlignmentFlag.AlignRight)
        form.setContentsMargins(0, 0, 0, 0)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for caption, field in (
            ("&Name", self.name),
            ("&Address", self.address),
            ("Aut&hentication", self.authentication),
            ("&User", self.user),
        ):
            form.addRow(captioned(caption, field), field)
        form.addRow(self._secret_caption, self.secret)
        form.addRow(captioned("Headers", self.headers, _HEADERS), self.headers)
        form.addRow(captioned("Contact", self.contact, _CONTACT), self.contact)
        form.addRow(captioned("&Graphs", self.graphs.typed), self.graphs)
        subclass = captioned("&Subclass property", self.subclass)
        form.addRow(
            captioned("T&yping property", self.typing), row(self.typing, subclass, self.subclass)
        )
        form.addRow("", self.inherited)
        ways = row(self.way, captioned("Time &cap", self.time_cap, _TIME_CAP), self.time_cap)
        ways.setStretch(0, 1)
        form.addRow(captioned("&Way to work", self.way), ways)
        form.addRow("", self._way_note)
        return form

    def _show_what_applies(self) -> None:
        connection = self.connection()
        has_user = connection.authentication.has_user
        self._form.setRowVisible(self.user, has_user)
        self._form.setRowVisible(self.secret, connection.authentication != Authentication.NONE)
        self._secret_caption.setText("&Password" if has_user else "To&ken")
        self.secret.setAccessibleName("Password" if has_user else "Token")
        variable = SECRET_VARIABLES.get(connection.authentication)
        self.secret.setPlaceholderText(f"as in the keyring, or else in {variable}")
        _, explanation = WAYS[connection.way]
        self._way_note.setText(explanation)


def _combo_box(captions: Sequence[str]) -> QComboBox:
    box = QComboBox()
    box.addItems(captions)
    return box
