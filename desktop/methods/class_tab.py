"""The Class tab: what the instances of one class share, and what tells them from the others."""

from collections.abc import Mapping
from enum import StrEnum
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QLineEdit, QSpinBox, QWidget

from desktop.methods import fields
from desktop.methods.axiom_field import AxiomField
from desktop.methods.catalogue import TAB_KEY
from desktop.methods.fields import NodeFile
from desktop.methods.method_tab import MethodTab
from desktop.navigation import Place
from desktop.session import Session
from desktop.state.wording import listed
from desktop.widgets.controls import STRETCH, ElidedLabel, Fold, column, holding, row
from miner.evidence.extract import Sampling
from miner.model import expressions as ex
from miner.model.terms import Term
from miner.search.definitions.settings import DefinitionSettings
from miner.search.patterns.settings import MAX_DEPTH, MiningSettings
from miner.search.survey.settings import SurveySettings
from miner.syntax.axiom_list import parse_typed_expression
from miner.workflows.running.class_runs import ClassRunSettings
from miner.workflows.running.methods import DEFINE, MINE, MINE_IN_FULL, SURVEY, Method, Settings
from miner.workflows.workspace import class_named

_SUPPORT = "The share of the instances that a pattern must hold for. Lower it to find more."
_DEPTH = (
    "How far to follow properties. At 1 a pattern describes the instances and the kind of their "
    "values; at 2, the properties of those values too."
)
_NESTING = "How many restrictions a definition may have inside one another."
_TIME = "Seconds after which the search for a definition is cut short."
_SAMPLE = "How many instances to examine. Automatic takes all from files, 1,000 from an endpoint."
_SAMPLING = "Which instances a sample favours. Richly described ones give more patterns."
_IGNORED = "Regular expressions, separated by spaces. Properties whose IRI matches are left out."
_NAME = "The class that the examples are of. A new name is put in your namespace."


class Mode(StrEnum):
    """What the tab looks for. The values are the captions, and a project stores the names."""

    CLASS = "All about the class"
    PATTERNS = "Patterns of the class"
    EXPRESSION = "Patterns of an expression"
    NODES = "Patterns of listed nodes"
    DEFINITION = "Definitions of the class"
    EXAMPLES = "Definitions from examples"


# In the settings of a run, the first of these keys that has a value tells its mode.
_MODE_BY_KEY = {
    "positive": Mode.EXAMPLES,
    "defined": Mode.DEFINITION,
    "nodes": Mode.NODES,
    "of": Mode.EXPRESSION,
    "mined_class": Mode.PATTERNS,
}
_BY_THE_TREE = (Mode.CLASS, Mode.PATTERNS, Mode.DEFINITION)  # they take the selected classes


class ClassTab(MethodTab):
    """Gathers the settings for a run on classes, for mining patterns or for learning definitions.

    While properties are selected in the tree, it surveys those instead.
    """

    idle_hint = (
        "1. Select a class or a property on the left. Hold Ctrl for several.\n"
        "2. Click Run to find what the data says of it.\n"
        "3. Read the evidence, and press A to accept or R to reject.\n"
        "4. Save the ontology, or export shapes."
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.mode_box = QComboBox()
        self.mode_box.setAccessibleName("What to find")
        self.mode_box.addItems(list(Mode))
        self.subject = ElidedLabel()
        self.support = QDoubleSpinBox(minimum=0.01, maximum=1, singleStep=0.05)
        self.max_depth = QSpinBox(maximum=MAX_DEPTH)
        self.nesting = QSpinBox(minimum=1, maximum=MAX_DEPTH, value=DefinitionSettings.depth)
        self.time = fields.optional_number("no limit")
        self.sample = fields.optional_number("automatic")
        self.sampling = QComboBox()
        self.sampling.addItem("uniform", Sampling.UNIFORM.value)
        self.sampling.addItem("by predicates", Sampling.PREDICATES.value)
        self.sampling.addItem("by triples", Sampling.TRIPLES.value)
        self.ignored = QLineEdit(placeholderText="nothing; for example: wikiPage  sameAs$")
        self.expression = AxiomField(session, is_expression=True)
        self.expression.setPlaceholderText(
            "A class expression, such as: City and (capital some Thing)"
        )
        self.nodes = NodeFile("Nodes", "A file of the nodes to find patterns in.")
        self.positive = NodeFile("Positive", "A file of nodes that belong to the class.")
        self.negative = NodeFile("Negative", "A file of nodes that do not.", "all other nodes")
        self.name = QLineEdit(placeholderText="of the class")
        seed = fields.seed_box()
        self._fields: dict[str, fields.Field] = {
            "min_support": self.support,
            "depth": self.max_depth,
            "sample": self.sample,
            "sampling": self.sampling,
            "seed": seed,
        }
        fields.restore_defaults(self._fields, MiningSettings)
        self._defining_fields: dict[str, fields.Field] = {
            "nesting": self.nesting,
            "time": self.time,
        }
        self._texts = {
            "expression": self.expression,
            "name": self.name,
            "nodes_path": self.nodes.field,
            "positive_path": self.positive.field,
            "negative_path": self.negative.field,
        }
        self._lay_out(seed)
        self.setFocusProxy(self.mode_box)
        self.mode_box.currentIndexChanged.connect(self._refresh)
        for field in self._texts.values():
            field.textChanged.connect(self.changed)
            field.returnPressed.connect(self.run_requested)
        session.navigation.moved.connect(self._refresh)
        session.workspace_changed.connect(self._refresh)
        self._refresh()

    def _lay_out(self, seed: QSpinBox) -> None:
        def line(*captioned_fields: fields.Captioned) -> QWidget:
            widgets = (
                widget for field in captioned_fields for widget in fields.with_caption(field)
            )
            return holding(row(*widgets))

        expert = fields.grid_of(
            [
                ("Support", self.support, _SUPPORT),
                ("Depth", self.max_depth, _DEPTH),
                fields.error_rate_field(self.session),
            ],
            [
                ("Sample", self.sample, _SAMPLE),
                ("Sampling", self.sampling, _SAMPLING),
                ("Seed", seed, fields.SEED),
            ],
            [("Ignore", self.ignored, _IGNORED)],
        )
        self.fold = Fold(expert)
        defining = line(("Depth", self.nesting, _NESTING), ("Time", self.time, _TIME))
        examples = holding(row(self.positive, self.negative, line(("Name", self.name, _NAME))))
        self._shown_in = {
            defining: (Mode.DEFINITION, Mode.EXAMPLES),
            self.expression: (Mode.EXPRESSION,),
            self.nodes: (Mode.NODES,),
            examples: (Mode.EXAMPLES,),
        }
        main = row(self.mode_box, self.subject, defining, self.fold)
        main.setStretchFactor(self.subject, 1)
        self.setLayout(column(main, self.expression, self.nodes, examples, expert, STRETCH))

    @property
    def mode(self) -> Mode:
        return Mode(self.mode_box.currentText())

    def obstacle(self) -> str:
        workspace = self.session.workspace
        if properties := self._properties():
            if workspace.source.is_endpoint or set(properties) & set(workspace.data_properties):
                return ""
            return f"The data does not use {listed(properties, workspace.names)}."
        if self._defines() and not workspace.dataset.whole:
            return "Definitions need the whole graph: download the endpoint's data."
        match self.mode:
            case Mode.EXPRESSION:
                return "" if self.expression.text().strip() else "Type a class expression."
            case Mode.NODES:
                return "" if self.nodes.path else "Choose a file of nodes."
            case Mode.EXAMPLES if not self.positive.path:
                return "Choose a file of positive examples."
            case Mode.EXAMPLES:
                return "" if self.name.text().strip() else "Name the class."
        return self._obstacle_in_selected_classes()

    def _obstacle_in_selected_classes(self) -> str:
        selected = self.session.selected_classes
        if not selected:
            return "Select a class in the tree."
        if len(selected) > 1 and self.mode != Mode.CLASS:
            return f"Select only one class, or choose “{Mode.CLASS}” for several."
        workspace = self.session.workspace
        if set(selected).isdisjoint(workspace.data_classes) and not workspace.source.is_endpoint:
            return f"The data has no instances of {listed(selected, workspace.names)}."
        return ""

    def run(self) -> None:
        if properties := self._properties():
            settings, title = SurveySettings((), properties), self.subject.text()
            self.session.runs.search(SURVEY, settings, title, also_stored={TAB_KEY: MINE.name})
        elif self._defines():
            self._define()
        else:
            self._mine()

    def settings(self) -> dict[str, Any]:
        selected = self.session.selected_classes
        return {
            **fields.values_of(self._fields | self._defining_fields),
            **self._typed(),
            "mode": self.mode.name,
            "ignored": self._ignored(),
            "mined_class": selected[0] if selected else None,
            "classes": list(selected),
        }

    def restore(self, settings: Mapping[str, Any]) -> None:
        values = dict(settings)
        if "defined" in values:
            values["nesting"] = values.pop("depth", DefinitionSettings.depth)
        values.setdefault("expression", values.get("of"))
        fields.restore_values(self._fields | self._defining_fields, values)
        self.ignored.setText(" ".join(fields.strings_in(values, "ignored")))
        for key, field in self._texts.items():
            if isinstance(text := values.get(key), str):
                field.setText(text)
        implied_mode = next(
            (mode for key, mode in _MODE_BY_KEY.items() if values.get(key)), Mode.CLASS
        )
        self.mode_box.setCurrentText(Mode.__members__.get(str(values.get("mode")), implied_mode))
        chosen = values.get("defined" if implied_mode == Mode.DEFINITION else "mined_class")
        if classes := fields.strings_in(values, "classes"):
            self.session.select_classes(classes)
        elif properties := fields.strings_in(values, "properties"):
            kind = self.session.workspace.names.kind_of(properties[0])
            self.session.navigation.go(Place(tuple(properties), kind))
        elif chosen and isinstance(chosen, str):
            self.session.select_classes([chosen])

    def _mine(self) -> None:
        names, classes = self.session.workspace.names, self.session.selected_classes
        if self.mode == Mode.EXPRESSION:
            subject = parse_typed_expression(self.expression.text(), names)
            self._start(
                MINE, self._mining(subject), f"Patterns of {self.expression.text().strip()}"
            )
        elif self.mode == Mode.NODES:
            settings = self._mining(ex.OneOf(frozenset(self.nodes.nodes(names))))
            self._start(MINE, settings, f"Patterns of the nodes in {Path(self.nodes.path).name}")
        elif self.mode == Mode.PATTERNS:
            self._start(
                MINE, self._mining(ex.Class(classes[0])), f"Patterns of {listed(classes, names)}"
            )
        else:
            in_full = ClassRunSettings(classes, self._mining(ex.Class(classes[0])))
            self._start(MINE_IN_FULL, in_full, f"All about {listed(classes, names)}")

    def _mining(self, subject: ex.Expression) -> MiningSettings:
        values = fields.values_of(self._fields)
        values |= {"sampling": Sampling(values["sampling"]), "ignored": self._ignored()}
        return MiningSettings(subject, **values)

    def _define(self) -> None:
        workspace, positive, negative = self.session.workspace, None, None
        if self.mode == Mode.EXAMPLES:
            defined = class_named(self.name.text(), workspace)
            positive = self.positive.nodes(workspace.names)
            negative = self.negative.nodes(workspace.names) if self.negative.path else None
        else:
            defined = self.session.selected_classes[0]
        limits = self.nesting.value(), self.time.value() or None
        seed = fields.values_of(self._fields)["seed"]
        settings = DefinitionSettings(defined, positive, negative, *limits, self._ignored(), seed)
        self._start(DEFINE, settings, f"Definitions of {workspace.names.label(defined)}")

    def _start(self, method: Method[Settings], settings: Settings, title: str) -> None:
        """Start the run. It also stores what was typed, so that its settings can be used again."""
        typed = {
            key: text for key, text in self._typed().items() if self._texts[key].isVisibleTo(self)
        }
        self.session.runs.search(method, settings, title, also_stored=typed)

    def _properties(self) -> tuple[Term, ...]:
        """Return the properties selected in the tree, which stand in for the selected class."""
        return self.session.navigation.properties if self.mode in _BY_THE_TREE else ()

    def _defines(self) -> bool:
        return self.mode in (Mode.DEFINITION, Mode.EXAMPLES)

    def _typed(self) -> dict[str, str]:
        return {key: field.text().strip() for key, field in self._texts.items()}

    def _ignored(self) -> tuple[str, ...]:
        return tuple(self.ignored.text().split())

    def _refresh(self) -> None:
        properties = self._properties()
        self.mode_box.setVisible(not properties)
        # Hidden first, or the window would grow to hold both for a moment.
        for widget, modes in self._shown_in.items():
            if properties or self.mode not in modes:
                widget.hide()
        for widget, modes in self._shown_in.items():
            if not properties and self.mode in modes:
                widget.show()
        for field in (self.support, self.max_depth, self.sample, self.sampling):
            field.setEnabled(not self._defines() and not properties)
        if properties:
            subject = f"Axioms of {listed(properties, self.session.workspace.names)}"
        elif self.mode in _BY_THE_TREE:
            subject = listed(self.session.selected_classes, self.session.workspace.names)
        else:
            subject = ""
        self.subject.setText(subject)
        self.changed.emit()
