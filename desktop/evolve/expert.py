"""The settings of evolution that few need to change."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any

from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QSpinBox, QWidget

from desktop.methods import fields
from desktop.session import Session
from desktop.widgets.controls import column
from miner.search.evolution.settings import (
    EXPLANATIONS,
    FOR_ANY_SEARCH,
    MAX_POPULATION,
    MAX_WRAPS,
    EvolutionSettings,
    Search,
)

_LINES = (
    ("search", "population", "time", "elite"),
    ("selection", "selected", "tournament", "wraps"),
    ("crossover", "crossover_rate", "mutation", "mutation_rate"),
)
_NARROWEST_FIELD = 64
_RANGES = {
    "population": (2, MAX_POPULATION),
    "wraps": (0, MAX_WRAPS),
    "elite": (0, 0.99),
    "selected": (0.01, 1),
    "tournament": (0.01, 1),
}


def explanation_of(name: str) -> str:
    """Return the help of a setting as a sentence for a tooltip."""
    text = EXPLANATIONS[name]
    sentence = f"{text[0].upper()}{text[1:]}."
    return sentence if name in FOR_ANY_SEARCH else f"{sentence} For classic search."


class ExpertFields(QWidget):
    """A grid of the expert settings. Those of classic search are enabled only for it."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.fields = {name: _field(name) for line in _LINES for name in line}
        seed = fields.seed_box()
        lines: list[list[fields.Captioned]] = [
            [(_caption(name), self.fields[name], explanation_of(name)) for name in line]
            for line in _LINES
        ]
        self.fields["seed"] = seed
        recall = self.fields["recall"] = QCheckBox("Estimate")
        lines.append(
            [
                ("Seed", seed, "The same seed gives the same run."),
                fields.alpha_field(session),
                ("Recall", recall, explanation_of("recall")),
            ]
        )
        self.setLayout(column(fields.grid_of(*lines)))
        for field in self.fields.values():
            if not isinstance(field, QComboBox | QCheckBox):  # or unfolding pushes the docks aside
                field.setMinimumWidth(_NARROWEST_FIELD)
        search = self.fields["search"]
        assert isinstance(search, QComboBox)
        self.search = search
        search.currentIndexChanged.connect(self._enable)
        self._enable()

    def values(self) -> dict[str, Any]:
        return fields.values_of(self.fields)

    def restore(self, settings: Mapping[str, Any]) -> None:
        fields.restore_values(self.fields, settings)

    def _enable(self) -> None:
        is_classic = self.search.currentData() == Search.CLASSIC
        for name in EXPLANATIONS.keys() - FOR_ANY_SEARCH:
            self.fields[name].setEnabled(is_classic)


def _caption(name: str) -> str:
    return "Rate" if name.endswith("_rate") else name.capitalize()


def _field(name: str) -> fields.Field:
    """Return the widget that suits the type of a setting, with the setting's default."""
    default = getattr(EvolutionSettings(), name)
    if isinstance(default, StrEnum):
        choices = QComboBox()
        for choice in map(str, type(default)):
            choices.addItem(choice, choice)
        choices.setCurrentText(default)
        return choices
    if default is None:
        seconds = fields.optional_number("no limit")
        seconds.setSuffix(" s")
        return seconds
    number = QSpinBox() if isinstance(default, int) else QDoubleSpinBox(singleStep=0.05)
    lowest, highest = _RANGES.get(name, (0, 1))
    for attribute, value in (("minimum", lowest), ("maximum", highest), ("value", default)):
        number.setProperty(attribute, value)
    return number
