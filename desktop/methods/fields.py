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
Captioned = tuple[str, QWidget, str]
LARGEST = 2_000_000_000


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


def seed_field() -> tuple[str, QSpinBox, str]:
    return "Seed", QSpinBox(maximum=LARGEST), "The same seed draws the same sample."


def optional_number(when_zero: str) -> QSpinBox:
    return configured(QSpinBox(maximum=LARGEST), specialValueText=when_zero)


def grid_of(*lines: list[Captioned]) -> QWidget:
    """A text field that ends a short line takes the rest of the width."""
    grid, width = QGridLayout(), 2 * max(map(len, lines))
    grid.setContentsMargins(0, 0, 0, 0)
    for line, fields in enumerate(lines):
        for place, field in enumerate(fields):
            stretches = field is fields[-1] and isinstance(field[1], QLineEdit)
            span = width - 2 * place - 1 if stretches else 1
            grid.addWidget(captioned(*field), line, 2 * place)
            grid.addWidget(field[1], line, 2 * place + 1, 1, span)
            grid.setColumnStretch(2 * place + 1, 1)
    return holding(grid)


def values_of(fields: Mapping[str, Field]) -> dict[str, Any]:
    return {name: _value(field) for name, field in fields.items()}


def restore_values(fields: Mapping[str, Field], settings: Mapping[str, Any]) -> None:
    """A missing or ill-typed value leaves its field alone."""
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
    restore_values(fields, {name: getattr(settings, name) for name in fields})


def strings_in(settings: Mapping[str, Any], name: str) -> list[str]:
    values = settings.get(name)
    return [str(value) for value in values if value] if isinstance(values, list | tuple) else []


def _value(field: Field) -> Any:
    if isinstance(field, QCheckBox):
        return field.isChecked()
    if isinstance(field, QComboBox):
        return field.currentData()
    return None if field.specialValueText() and not field.value() else field.value()


class NodeFile(QWidget):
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
