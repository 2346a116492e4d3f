"""The Survey tab: every axiom and shape of the whole graph, or of a part of it."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtWidgets import QComboBox

from desktop.methods import fields
from desktop.methods.method_tab import MethodTab
from desktop.methods.property_picker import PropertyPicker
from desktop.session import Session
from desktop.state.wording import listed
from desktop.widgets.controls import STRETCH, Fold, captioned, check_box, column, holding, row
from miner.model.terms import Term
from miner.search.survey.settings import SurveySettings
from miner.workflows.running.methods import SURVEY

_SCOPES = {
    "graph": "the whole graph",
    "classes": "the selected classes",
    "properties": "chosen properties",
}
_SWITCHES = {
    "axioms": (
        "Axioms",
        "Hierarchy, disjointness, restrictions, domains, ranges, characteristics.",
    ),
    "shapes": ("Shapes", "SHACL constraints on the properties of each class."),
    "ranges": ("Value ranges", "Also propose the least and greatest values seen, as shapes."),
    "patterns": ("IRI patterns", "Also propose the common start of IRIs, as shapes."),
    "closed": ("Closed shapes", "Also propose that a class has no properties but those seen."),
}
_EXTRA_SHAPES = ("ranges", "patterns", "closed")
_MIN_TRIALS = (
    "What rests on fewer cases is not listed at all. "
    "Automatic is 10, or 2 for selected classes and on a small graph."
)


class SurveyTab(MethodTab):
    """Gathers what to survey, and which kinds of statement to look for."""

    idle_hint = (
        "Click Run to survey the data for axioms and shapes.\n"
        "The recommended ones come first, ranked by how much they add."
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.scope = QComboBox()
        for name, caption in _SCOPES.items():
            self.scope.addItem(caption, name)
        self.switches = {
            name: check_box(caption, explanation=explanation)
            for name, (caption, explanation) in _SWITCHES.items()
        }
        self.picker = PropertyPicker(session)
        min_trials, seed = fields.optional_number("automatic"), fields.seed_box()
        self._fields: dict[str, fields.Field] = {
            **self.switches,
            "min_trials": min_trials,
            "seed": seed,
        }
        fields.restore_defaults(self._fields, SurveySettings())
        numbers = [
            ("Min. cases", min_trials, _MIN_TRIALS),
            fields.alpha_field(session),
            ("Seed", seed, fields.SEED),
        ]
        extras = row(*(self.switches[name] for name in _EXTRA_SHAPES), STRETCH)
        expert = holding(column(extras, fields.grid_of(numbers)))
        self.fold = Fold(expert)
        main = row(
            captioned("Survey", self.scope, "Hold Ctrl to select several classes in the tree."),
            self.scope,
            self.switches["axioms"],
            self.switches["shapes"],
            STRETCH,
            *fields.with_caption(fields.error_rate_field(session)),
            self.fold,
        )
        self.setLayout(column(main, self.picker, expert, STRETCH))
        self.setFocusProxy(self.scope)
        self.scope.currentIndexChanged.connect(self._refresh)
        for name in ("axioms", "shapes"):
            self.switches[name].toggled.connect(self._refresh)
        self.picker.changed.connect(self.changed)
        session.classes_selected.connect(self.changed)
        self._refresh()

    def obstacle(self) -> str:
        if not (self.switches["axioms"].isChecked() or self.switches["shapes"].isChecked()):
            return "Tick Axioms, Shapes or both."
        if self.scope.currentData() == "classes" and not self._classes():
            return "Select classes in the tree."
        if self.scope.currentData() == "properties" and not self._properties():
            return "Tick the properties to survey."
        return ""

    def run(self) -> None:
        session, values = self.session, self.settings()
        if not values["shapes"]:
            values |= dict.fromkeys(_EXTRA_SHAPES, False)
        part = self._classes() or self._properties()
        title = f"Survey of {listed(part, session.workspace.names) or _SCOPES['graph']}"
        session.runs.search(SURVEY, SurveySettings(**values), title)

    def settings(self) -> dict[str, Any]:
        part = {"classes": self._classes(), "properties": self._properties()}
        return fields.values_of(self._fields) | part

    def restore(self, settings: Mapping[str, Any]) -> None:
        fields.restore_values(self._fields, settings)
        scope = "graph"
        if properties := fields.strings_in(settings, "properties"):
            scope = "properties"
            self.picker.choose(properties)
        if classes := fields.strings_in(settings, "classes"):
            scope = "classes"
            self.session.select_classes(classes)
        self.scope.setCurrentIndex(self.scope.findData(scope))

    def _classes(self) -> tuple[Term, ...]:
        return self.session.selected_classes if self.scope.currentData() == "classes" else ()

    def _properties(self) -> tuple[Term, ...]:
        return self.picker.chosen() if self.scope.currentData() == "properties" else ()

    def _refresh(self) -> None:
        self.picker.setVisible(self.scope.currentData() == "properties")
        for name in _EXTRA_SHAPES:
            self.switches[name].setEnabled(self.switches["shapes"].isChecked())
        self.changed.emit()
