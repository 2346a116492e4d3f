"""The dialog for how the chosen data is read, and how it says what is an instance of what."""

from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QLineEdit, QPlainTextEdit, QWidget

from desktop.widgets.controls import STRETCH, button, captioned, check_box, column, row
from miner.workflows.data.sources import DataSource
from miner.workflows.workspace import Workspace

_TYPING = "The property that links an instance to its class. Wikidata uses wdt:P31."
_SUBCLASS = "The property that links a class to its parent in the data. Wikidata uses wdt:P279."
_GRAPHS = "The IRIs of the named graphs to use, separated by spaces."
_BASE = "Relative IRIs in every file resolve against it, so that files can share their nodes."
_CONTEXTS = "One URL=FILE a line. These come before the contexts that you located or downloaded."
_INHERITED = (
    "Most graphs give only the most specific type. Without this, a class looks disjoint from "
    "its own parent."
)


class DataOptionsDialog(QDialog):
    """A dialog that edits the options of the open data. `source` returns the result."""

    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent)
        self.setWindowTitle("Data options")
        self._source = source = workspace.source
        predicates = sorted(map(workspace.names.short, workspace.data_properties))
        self.typing = _property_box(source.type_property, "rdf:type", predicates)
        self.subclass = _property_box(source.subclass_property, "rdfs:subClassOf", predicates)
        self.graphs = QLineEdit(" ".join(source.graphs), placeholderText="all")
        self.base = QLineEdit(source.base, placeholderText="each file's own address")
        self.contexts = QPlainTextEdit(placeholderText="URL=FILE, one a line", tabChangesFocus=True)
        self.contexts.setPlainText("\n".join(source.contexts))
        self.contexts.setMaximumHeight(4 * self.fontMetrics().lineSpacing())
        self.inherited = check_box(
            "&Count the instances of subclasses too", not source.asserted_only, _INHERITED
        )
        self.apply_button = button("Apply", self.accept, primary=True)
        self.apply_button.setDefault(True)
        form = QFormLayout()
        form.addRow(captioned("&Typing property", self.typing, _TYPING), self.typing)
        form.addRow(captioned("&Subclass property", self.subclass, _SUBCLASS), self.subclass)
        form.addRow(captioned("Named &graphs", self.graphs, _GRAPHS), self.graphs)
        if not source.is_endpoint:
            form.addRow(captioned("&Base IRI", self.base, _BASE), self.base)
            form.addRow(captioned("&JSON-LD contexts", self.contexts, _CONTEXTS), self.contexts)
        form.addRow("", self.inherited)
        buttons = row(STRETCH, button("Cancel", self.reject), self.apply_button)
        self.setLayout(column(form, STRETCH, buttons, margin=14))
        self.resize(540, 190)

    def source(self) -> DataSource:
        return replace(
            self._source,
            type_property=self.typing.currentText().strip(),
            subclass_property=self.subclass.currentText().strip(),
            graphs=tuple(self.graphs.text().split()),
            asserted_only=not self.inherited.isChecked(),
            base=self.base.text().strip(),
            contexts=tuple(filter(str.strip, self.contexts.toPlainText().splitlines())),
        )


def _property_box(chosen: str, usual: str, predicates: list[str]) -> QComboBox:
    """Return an editable box that offers the data's predicates, with `usual` as its placeholder."""
    box = QComboBox(editable=True, minimumContentsLength=30)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setLineEdit(QLineEdit(placeholderText=usual))
    box.addItems(predicates)
    box.setEditText(chosen)
    return box
