"""Setting how a validator reports what breaks a shape: its severity and its message."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QLineEdit, QWidget

from desktop.widgets.controls import STRETCH, button, captioned, column, row
from miner.model.candidates import Candidate
from miner.model.terms import local_name
from miner.model.vocabulary import SH
from miner.workflows.projects.decisions import ShapeWording


class Scope(NamedTuple):
    """Some forms that can be worded together, such as those of one part."""

    caption: str
    forms: list[Candidate]
    wording: ShapeWording  # as it is now


class WordingDialog(QDialog):
    """Asks for a severity and a message, and gives them to `apply` with the forms they are for."""

    def __init__(
        self,
        parent: QWidget,
        scopes: Sequence[Scope],
        apply: Callable[[list[Candidate], ShapeWording], None],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Severity and message")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._scopes, self._apply = scopes, apply
        self.scope_box, self.severity_box = QComboBox(), QComboBox()
        self.scope_box.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.scope_box.addItems([scope.caption for scope in scopes])
        for severity in (SH.Violation, SH.Warning, SH.Info):
            self.severity_box.addItem(local_name(severity), severity)
        self.message = QLineEdit(placeholderText="The validator’s own words")
        self.set_button = button("Set", self._set, primary=True)
        self.set_button.setDefault(True)
        fields = QFormLayout()
        fields.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for caption, field in (
            ("&For", self.scope_box),
            ("&Severity", self.severity_box),
            ("&Message", self.message),
        ):
            fields.addRow(captioned(caption, field), field)
        buttons = row(STRETCH, button("Cancel", self.reject), self.set_button)
        self.setLayout(column(fields, buttons, margin=12))
        self.resize(520, self.sizeHint().height())
        self.scope_box.currentIndexChanged.connect(self._show_scope)
        self._show_scope()
        self.severity_box.setFocus()

    def _show_scope(self) -> None:
        severity, message = self._scopes[self.scope_box.currentIndex()].wording
        self.severity_box.setCurrentIndex(max(0, self.severity_box.findData(severity)))
        self.message.setText(message)

    def _set(self) -> None:
        forms = self._scopes[self.scope_box.currentIndex()].forms
        wording = ShapeWording(self.severity_box.currentData(), self.message.text().strip())
        self.accept()
        self._apply(forms, wording)
