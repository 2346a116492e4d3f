"""The dialog in which the user chooses the property that names things."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QTreeWidget, QTreeWidgetItem, QWidget

from desktop.widgets.controls import STRETCH, button, column, configured, label, row, tooltip
from miner.model.terms import Term, in_full
from miner.workflows.label_property import Offer
from miner.workflows.workspace import Workspace

_EXPLANATION = (
    "Choose the property whose values name things. What has no such value keeps its usual label. "
    "The choice is remembered for this ontology, and changes only what is shown."
)
_EXAMPLES = 5


class LabelDialog(QDialog):
    """A dialog that lists the offered properties, each with examples.

    `choose` is given the one that the user takes, or an empty string for the usual labels.
    """

    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        offers: Sequence[Offer],
        choose: Callable[[Term], None],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Label property")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        examples = {offer.property: offer.examples for offer in offers}
        chosen = workspace.label_property
        properties = list(dict.fromkeys(["", *examples, chosen]))
        self.list = configured(
            QTreeWidget(), rootIsDecorated=False, styleSheet="QTreeView::item { padding: 3px; }"
        )
        self.list.setAccessibleName("Label properties")
        self.list.setHeaderLabels(["Property", "Examples"])
        QTreeWidgetItem(self.list, ["The usual labels", "rdfs:label or skos:prefLabel"])
        for property in properties[1:]:
            names = " · ".join(
                " ".join(name.split()) for name in examples.get(property, [])[:_EXAMPLES]
            )
            item = QTreeWidgetItem(self.list, [workspace.names.label(property), names])
            item.setToolTip(0, tooltip(in_full(property)))
        self.list.setColumnWidth(0, 240)
        self.list.setCurrentIndex(self.list.model().index(properties.index(chosen), 0))
        self.apply_button = button("Apply", self.accept, primary=True)
        self.apply_button.setDefault(True)
        text = _EXPLANATION if offers else "No other property has values that look like names."
        buttons = row(STRETCH, button("Cancel", self.reject), self.apply_button)
        self.setLayout(column(label(text, wrap=True), self.list, buttons, margin=14))
        self.resize(680, 400)
        self.list.doubleClicked.connect(self.accept)
        self.accepted.connect(lambda: choose(properties[self.list.currentIndex().row()]))
