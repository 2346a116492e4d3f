"""Fields that several tabs have, and their link to stored settings."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QGridLayout,
    QLineEdit,
    QSpinBox,
    QWidget,
)

from desktop.session import Tolerant
from desktop.state import glossary
from desktop.widgets import dialogs
from desktop.widgets.controls import captioned, configured, holding, icon_button, row
from miner.model.terms import Term
from miner.syntax.names import Names
from miner.syntax.node_list import read_nodes

Field = QCheckBox | QComboBox | QDoubleSpinBox | QSpinBox
Captioned = tuple[str, QWidget, str]  # a caption, the widget, and an explanation for the tooltip
LARGEST = 2_000_000_000  # a spin box holds a 32-bit integer
SEED = "The same seed draws the same sample."


class ToleranceField(QDoubleSpinBox):
    """Edits the error rate or alpha of the session, which the searches share, or of a tab."""

    def __init__(self, session: Tolerant, name: str) -> None:
        super().__init__()
        self.setKeyboardTracking(False)
        self._session, self._name = session, name
        if name == "alpha":
            self._scale = 1
            self.setDecimals(3)
            self.setRange(0.001, 0.999)
            self.setSingleStep(0.01)
        else:
            self._scale = 100
            self.setDecimals(1)
            self.setRange(0, 100)
            self.setSuffix("%")
        self._show()
        self.valueChanged.connect(self._publish)
        session.tolerance_changed.connect(self._show)

    def _show(self) -> None:
        with QSignalBlocker(self):
            self.setValue(getattr(self._session.tolerance, self._name) * self._scale)

    def _publish(self, value: float) -> None:
        changed = {self._name: round(value / self._scale, 6)}
        self._session.set_tolerance(replace(self._session.tolerance, **changed))


def error_rate_field(session: Tolerant) -> Captioned:
    return "Error rate", ToleranceField(session, "error_rate"), glossary.ERROR_RATE


def alpha_field(session: Tolerant) -> Captioned:
    return "Alpha", ToleranceField(session, "alpha"), glossary.ALPHA


def seed_box() -> QSpinBox:
    return QSpinBox(maximum=LARGEST)


def optional_number(when_zero: str) -> QSpinBox:
    """Return a spin box that shows this text for zero, and whose value is then None."""
    return configured(QSpinBox(maximum=LARGEST), specialValueText=when_zero)


def with_caption(field: Captioned) -> tuple[QWidget, QWidget]:
    """Return the field's label and its widget, to put side by side."""
    caption, widget, explanation = field
    return captioned(caption, widget, explanation), widget


def grid_of(*lines: list[Captioned]) -> QWidget:
    """Lay out lines of fields. A text field that ends a short line takes the rest of the width."""
    grid, width = QGridLayout(), 2 * max(map(len, lines))
    grid.setContentsMargins(0, 0, 0, 0)
    for line, fields in enumerate(lines):
        for place, field in enumerate(fields):
            label, widget = with_caption(field)
            column = 2 * place + 1  # the widget's; its label is in the one before
            stretches = field is fields[-1] and isinstance(widget, QLineEdit)
            grid.addWidget(label, line, column - 1)
            grid.addWidget(widget, line, column, 1, width - column if stretches else 1)
            grid.setColumnStretch(column, 1)
    return holding(grid)


def values_of(fields: Mapping[str, Field]) -> dict[str, Any]:
    return {name: _value(field) for name, field in fields.items()}


def restore_values(fields: Mapping[str, Field], settings: Mapping[str, Any]) -> None:
    """Show stored settings in the fields. A missing or ill-typed value leaves its field alone."""
    for name, field in fields.items():
        if name not in settings:
            continue
        value = settings[name] or 0
        if isinstance(field, QComboBox):
            field.setCurrentIndex(max(0, field.findData(str(value))))
        elif isinstance(field, QCheckBox):
            field.setChecked(bool(value))
        elif isinstance(value, int | float) and abs(value) <= LARGEST:
            field.setProperty("value", value)


def restore_defaults(fields: Mapping[str, Field], settings: object) -> None:
    """Give each field the value of the attribute of its name."""
    restore_values(fields, {name: getattr(settings, name) for name in fields})


def strings_in(settings: Mapping[str, Any], name: str) -> list[str]:
    """Return the stored list of this name as texts, or nothing if it is no list."""
    values = settings.get(name)
    return [str(value) for value in values if value] if isinstance(values, list | tuple) else []


def _value(field: Field) -> Any:
    if isinstance(field, QCheckBox):
        return field.isChecked()
    if isinstance(field, QComboBox):
        return field.currentData()
    return None if field.specialValueText() and not field.value() else field.value()


class NodeFile(QWidget):
    """A field for the path of a file that lists nodes, with a button to choose one."""

    def __init__(self, caption: str, explanation: str, placeholder: str = "one IRI a line") -> None:
        super().__init__()
        self._caption = caption
        self.field = QLineEdit(placeholderText=placeholder)
        self.browse = icon_button(
            "folder-open-outline", f"{caption}: choose the file", self._choose
        )
        self.setLayout(row(captioned(caption, self.field, explanation), self.field, self.browse))

    @property
    def path(self) -> str:
        return self.field.text().strip()

    def nodes(self, names: Names) -> tuple[Term, ...]:
        return read_nodes(Path(self.path).expanduser(), names)

    def _choose(self) -> None:
        if path := dialogs.choose_file(self, self._caption):
            self.field.setText(str(path))
