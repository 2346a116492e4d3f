"""The Class tab: the patterns that the instances of one class share."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QLineEdit, QSpinBox

from desktop.methods import fields
from desktop.methods.method_tab import MethodTab
from desktop.session import Session
from desktop.widgets.controls import STRETCH, ElidedLabel, Fold, captioned, column, row
from miner.evidence.extract import Sampling
from miner.search.patterns.settings import MAX_DEPTH, MiningSettings
from miner.workflows.methods import MINE

_SUPPORT = "The share of the instances that a pattern must hold for. Lower it to find more."
_DEPTH = (
    "How far to follow properties. At 1 a pattern describes the instances and the kind of their "
    "values; at 2, the properties of those values too."
)
_SAMPLE = "How many instances to examine. Automatic takes all from files, 1,000 from an endpoint."
_SAMPLING = "Which instances a sample favours. Richly described ones give more patterns."
_IGNORED = "Regular expressions, separated by spaces. Properties whose IRI matches are left out."


class ClassTab(MethodTab):
    idle_hint = (
        "1. Select a class in the tree on the left.\n"
        "2. Click Run to find what its instances have in common.\n"
        "3. Read the evidence, and press A to accept or R to reject.\n"
        "4. Save the ontology, or export shapes."
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.subject = ElidedLabel()
        self.support = QDoubleSpinBox(minimum=0.01, maximum=1, singleStep=0.05)
        self.max_depth = QSpinBox(maximum=MAX_DEPTH)
        self.sample = fields.optional_number("automatic")
        self.sampling = QComboBox()
        self.sampling.addItem("uniform", Sampling.UNIFORM.value)
        self.sampling.addItem("by predicates", Sampling.PREDICATES.value)
        self.sampling.addItem("by triples", Sampling.TRIPLES.value)
        self.ignored = QLineEdit(placeholderText="nothing; for example: wikiPage  sameAs$")
        seed = fields.seed_field()
        self._fields: dict[str, fields.Field] = {
            "min_support": self.support,
            "depth": self.max_depth,
            "sample": self.sample,
            "sampling": self.sampling,
            "seed": seed[1],
        }
        fields.restore_defaults(self._fields, MiningSettings)
        expert = fields.grid_of(
            [("Sample", self.sample, _SAMPLE), ("Sampling", self.sampling, _SAMPLING), seed],
            [fields.error_rate_field(session), ("Ignore", self.ignored, _IGNORED)],
        )
        self.fold = Fold(expert)
        main = row(
            self.subject,
            captioned("Support", self.support, _SUPPORT),
            self.support,
            captioned("Depth", self.max_depth, _DEPTH),
            self.max_depth,
            self.fold,
        )
        self.setLayout(column(main, expert, STRETCH))
        self.setFocusProxy(self.support)
        session.classes_selected.connect(self._name_subject)
        session.workspace_changed.connect(self._name_subject)
        self._name_subject()

    def obstacle(self) -> str:
        selected = self.session.selected_classes
        if not selected:
            return "Select a class in the tree."
        if len(selected) > 1:
            return "Select only one class, or use Survey for several."
        workspace = self.session.workspace
        if selected[0] not in workspace.data_classes and not workspace.source.is_endpoint:
            return f"The data has no instances of {workspace.names.label(selected[0])}."
        return ""

    def run(self) -> None:
        values = fields.values_of(self._fields)
        values |= {"sampling": Sampling(values["sampling"]), "ignored": self._ignored()}
        settings = MiningSettings(self.session.selected_classes[0], **values)
        self.session.runs.search(MINE, settings, self._title())

    def settings(self) -> dict[str, Any]:
        selected = self.session.selected_classes
        return {
            **fields.values_of(self._fields),
            "ignored": self._ignored(),
            "mined_class": selected[0] if selected else None,
        }

    def restore(self, settings: Mapping[str, Any]) -> None:
        fields.restore_values(self._fields, settings)
        self.ignored.setText(" ".join(fields.strings_in(settings, "ignored")))
        if (mined := settings.get("mined_class")) and isinstance(mined, str):
            self.session.select_classes([mined])

    def _ignored(self) -> tuple[str, ...]:
        return tuple(self.ignored.text().split())

    def _title(self) -> str:
        return f"Patterns of {self.session.workspace.names.label(self.session.selected_classes[0])}"

    def _name_subject(self) -> None:
        one = len(self.session.selected_classes) == 1
        self.subject.setText(self._title() if one else "Patterns of one class")
        self.changed.emit()
