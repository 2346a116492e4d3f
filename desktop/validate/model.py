"""The tree of verdicts: shapes, their constraints, and the nodes that violate each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QModelIndex, QObject, Qt
from PySide6.QtGui import QColor

from desktop.state import glossary
from desktop.state.columns import NO_VALUE
from desktop.widgets.controls import tooltip
from desktop.widgets.theme import colours, icon
from desktop.widgets.views import ROOT, Index
from miner.evidence.verdicts import Judged, ShapeVerdict
from miner.model.candidates import Tolerance
from miner.model.shapes import Shape
from miner.model.terms import Term
from miner.reports.validation.validation import FIGURE_HEADINGS, Validation, figures, worst_first
from miner.review.rows.score_lines import fitness_text
from miner.syntax.display import display_tokens
from miner.syntax.tokens import Token

Role = Qt.ItemDataRole

HEADINGS = ("Shape", "Verdict", "Severity", *FIGURE_HEADINGS, "Generality", "ARI", "Fitness")
VERDICT_COLUMN, SEVERITY_COLUMN = HEADINGS.index("Verdict"), HEADINGS.index("Severity")
_EXPLANATIONS = (  # one for each heading
    "Unfold a shape to see its constraints, and a constraint to see the nodes that violate it.",
    "Passed when the error rate explains the violations. Untested when nothing in the data "
    "puts the shape to a trial. Unchecked when a part of it is not supported.",
    "As the shapes graph states it. For a shape, the gravest among its violated constraints.",
    glossary.HOLDS,
    "A trial is one test of one constraint, on a focus node or on one of its values.",
    "The trials that failed.",
    glossary.LIKELIHOOD,
    "How far the violations are from what the error rate predicts. A shape above the error rate "
    "still passes if this is small: up to 3.84 when alpha is 0.05.",
    "How much of the data it speaks of: its trials, divided by the number of triples.",
    glossary.ARI,
    glossary.FITNESS,
)
_LOOKS = {  # the icon and the colour of each verdict
    ShapeVerdict.REJECTED: ("close-circle", "bad"),
    ShapeVerdict.NOT_RUN: ("alert-outline", "warning"),
    ShapeVerdict.UNCHECKED: ("help-circle-outline", "warning"),
    ShapeVerdict.ACCEPTED: ("check-circle", "good"),
    ShapeVerdict.UNTESTED: ("minus-circle-outline", "muted"),
}
# In the window, only the user accepts and rejects.
VERDICT_WORDS = {ShapeVerdict.ACCEPTED: "passed", ShapeVerdict.REJECTED: "failed"}
_BY_TEST = "Its violations are above the error rate, but not significantly."
_HIDING = "It passes on the sum of its trials, though one of its constraints fails."
_LONGEST_TOOLTIP = 1_000


class Kind(Enum):
    """What a row of the tree stands for."""

    SHAPE = auto()
    CONSTRAINT = auto()
    NODE = auto()
    NOTE = auto()
    MORE = auto()  # stands for the nodes that are not listed yet


@dataclass(eq=False, slots=True)
class TreeItem:
    """A row of the tree."""

    kind: Kind
    text: str = ""  # a shape's is filled in when first shown
    explanation: str = ""
    shape: int = 0  # the number in the validation of the shape that it is, or is under
    constraint: int | None = None  # likewise, the place among that shape's constraints
    judged: Judged | None = None
    parent: TreeItem | None = None
    place: int = 0  # among its siblings
    children: list[TreeItem] = field(default_factory=list)
    nodes: tuple[Term | None, ...] = ()  # that a violation names


class VerdictsModel(QAbstractItemModel):
    """A model of a validation's verdicts. A shape's constraints get their rows on first use."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.validation: Validation | None = None
        self.judged: list[Judged] = []
        self._tolerance = Tolerance()
        self._shapes: list[TreeItem] = []

    def show(self, validation: Validation | None, tolerance: Tolerance) -> None:
        self.beginResetModel()
        self.validation, self._tolerance = validation, tolerance
        self.judged = validation.judge(tolerance) if validation else []
        self._shapes = [
            TreeItem(Kind.SHAPE, shape=number, judged=self.judged[number], place=place)
            for place, number in enumerate(worst_first(self.judged))
        ]
        self.endResetModel()

    def rejudge(self, tolerance: Tolerance) -> None:
        """Judge everything at another tolerance. The rows stay where they are, open or closed."""
        self._tolerance = tolerance
        if not self.validation:
            return
        self.judged = self.validation.judge(tolerance)
        for row in self._shapes:
            row.judged = self.judged[row.shape]
            if row.children and row.children[0].kind == Kind.CONSTRAINT:
                parts = self.validation.judge_constraints(row.shape, tolerance)
                for child in row.children:
                    child.judged = None if child.constraint is None else parts[child.constraint]
                self._announce(row.children)
        self._announce(self._shapes)

    def row_at(self, index: Index) -> TreeItem:
        return index.internalPointer()

    def index_of(self, row: TreeItem, column: int = 0) -> QModelIndex:
        return self.createIndex(row.place, column, row)

    def replace_last(self, parent: TreeItem, rows: Sequence[TreeItem]) -> None:
        """Put rows in the place of the parent's last child, which stood in for them."""
        index, last = self.index_of(parent), len(parent.children) - 1
        self.beginRemoveRows(index, last, last)
        removed = parent.children.pop()  # Qt holds only a pointer to it until the removal ends
        self.endRemoveRows()
        del removed
        if rows:
            self.beginInsertRows(index, last, last + len(rows) - 1)
            _adopt(parent, rows)
            self.endInsertRows()

    def index(self, row: int, column: int, parent: Index = ROOT) -> QModelIndex:
        rows = self._children(parent)
        inside = 0 <= row < len(rows) and 0 <= column < len(HEADINGS)
        return self.createIndex(row, column, rows[row]) if inside else ROOT

    def parent(self, index: Index = ROOT) -> QModelIndex:  # type: ignore[override]
        above = self.row_at(index).parent if index.isValid() else None
        return self.index_of(above) if above else ROOT

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self._children(parent))

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(HEADINGS)

    def hasChildren(self, parent: Index = ROOT) -> bool:
        if not parent.isValid() or not self.validation:
            return bool(self._shapes)
        row = self.row_at(parent)
        if parent.column() or row.kind != Kind.SHAPE:
            return bool(self._children(parent))
        counts = self.validation.counts[row.shape]
        return bool(counts.constraints or self.validation.remark(row.shape))

    def headerData(self, section: int, _: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role == Role.TextAlignmentRole:
            return _alignment(section)
        if role == Role.ToolTipRole:
            return tooltip(_EXPLANATIONS[section])
        return HEADINGS[section] if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        row, column = self.row_at(index), index.column()
        verdict = row.judged.verdict if row.judged and column == VERDICT_COLUMN else None
        hides_rejection = bool(verdict and row.judged and row.judged.hides_rejection)
        match role:
            case Role.DisplayRole:
                return self.cell(row, column)
            case Role.TextAlignmentRole:
                return _alignment(column)
            case Role.DecorationRole if hides_rejection:
                return icon("alert", "warning")
            case Role.ToolTipRole if hides_rejection:
                return tooltip(_HIDING)
            case Role.DecorationRole if verdict:
                return icon(*_LOOKS[verdict])
            case Role.ForegroundRole if verdict:
                _, colour = _LOOKS[verdict]
                return QColor(getattr(colours(), colour))
            case Role.ForegroundRole if row.kind in (Kind.NOTE, Kind.MORE):
                return QColor(colours().accent if row.kind == Kind.MORE else colours().muted)
            case Role.ToolTipRole if column == 0:
                lines = [self.cell(row, 0)[:_LONGEST_TOOLTIP], row.explanation]
                return tooltip("\n".join(filter(None, lines)))
            case Role.ToolTipRole if verdict and row.judged and row.judged.by_test:
                return tooltip(_BY_TEST)
        return None

    def cell(self, row: TreeItem, column: int) -> str:
        assert self.validation
        if column == 0:
            if not row.text and row.kind == Kind.SHAPE:
                row.text = self.validation.shape_title(row.shape)
                about = self.validation.shape_name(row.shape), self.validation.remark(row.shape)
                row.explanation = "\n".join(filter(None, about))
            return row.text
        if row.judged is None:
            return ""
        if column == SEVERITY_COLUMN:
            return self.validation.severity(row.shape, row.constraint)
        row_figures = figures(row.judged, self.validation.is_sampled(row.shape))
        cells = dict(zip(FIGURE_HEADINGS, row_figures, strict=True))
        cells["Verdict"] = VERDICT_WORDS.get(row.judged.verdict, str(row.judged.verdict))
        cells["Generality"] = self.validation.generality_text(row.judged.trials)
        cells["ARI"] = NO_VALUE
        fitness = row.judged.fitness
        cells["Fitness"] = NO_VALUE if fitness is None else fitness_text(fitness)
        return cells[HEADINGS[column]]

    def names_in(self, index: Index) -> list[Token]:
        """Return the tokens of a cell, from which `Links` takes the names."""
        row, validation = self.row_at(index), self.validation
        if index.column() or not validation:
            return []
        shape, names = validation.shapes[row.shape], validation.names
        if row.kind == Kind.SHAPE:
            return [Token(validation.shape_name(row.shape)), *display_tokens(shape, names)]
        if row.kind == Kind.CONSTRAINT and row.constraint is not None:
            part = validation.counts[row.shape].constraints[row.constraint]
            return display_tokens(Shape(frozenset({part.constraint}), part.path), names)
        return [Token(names.label(node), term=node) for node in row.nodes if node]

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        ranks = {number: rank for rank, number in enumerate(worst_first(self.judged))}

        def key(row: TreeItem) -> Any:
            if HEADINGS[column] in ("Shape", "Severity"):
                return self.cell(row, column).casefold()
            judged = self.judged[row.shape]
            keys = {
                "Verdict": ranks[row.shape],
                # A shape without trials comes after all the others.
                "Holds": 1 - judged.violations / judged.trials if judged.trials else 2,
                "Trials": judged.trials,
                "Violations": judged.violations,
                "Likelihood": judged.likelihood or 0,
                "χ²": judged.chi_squared or 0,
                "Generality": judged.trials,
                "ARI": 0,
                "Fitness": judged.fitness or 0,
            }
            return keys[HEADINGS[column]]

        self.layoutAboutToBeChanged.emit()
        before = self.persistentIndexList()
        self._shapes.sort(key=key, reverse=order == Qt.SortOrder.DescendingOrder)
        for place, row in enumerate(self._shapes):
            row.place = place
        after = [self.index_of(self.row_at(index), index.column()) for index in before]
        self.changePersistentIndexList(before, after)
        self.layoutChanged.emit()

    def _children(self, parent: Index) -> list[TreeItem]:
        if not parent.isValid():
            return self._shapes
        row = self.row_at(parent)
        if row.kind == Kind.SHAPE and not row.children:
            _adopt(row, list(self._rows_under(row.shape)))
        return [] if parent.column() else row.children

    def _rows_under(self, number: int) -> Iterator[TreeItem]:
        """Yield a row for each constraint of a shape, the worst first, and one for its remark."""
        assert self.validation
        parts = self.validation.counts[number].constraints
        verdicts = self.validation.judge_constraints(number, self._tolerance)
        for place in worst_first(verdicts):
            judged = verdicts[place]
            text = self.validation.constraint_text(parts[place])
            row = TreeItem(Kind.CONSTRAINT, text, shape=number, constraint=place, judged=judged)
            _adopt(row, [TreeItem(Kind.MORE, "Looking…")] if judged.violations else [])
            yield row
        if remark := self.validation.remark(number):
            yield TreeItem(Kind.NOTE, remark)

    def _announce(self, rows: list[TreeItem]) -> None:
        """Tell the view that the verdicts and figures of these siblings have changed."""
        if rows:
            last = self.index_of(rows[-1], len(HEADINGS) - 1)
            self.dataChanged.emit(self.index_of(rows[0], VERDICT_COLUMN), last)


def _adopt(parent: TreeItem, rows: Sequence[TreeItem]) -> None:
    """Add rows to a parent's children, as rows of its shape and its constraint."""
    for row in rows:
        row.parent, row.place, row.shape = parent, len(parent.children), parent.shape
        if parent.constraint is not None:
            row.constraint = parent.constraint
        parent.children.append(row)


def _alignment(column: int) -> Qt.AlignmentFlag:
    side = Qt.AlignmentFlag.AlignRight if column > SEVERITY_COLUMN else Qt.AlignmentFlag.AlignLeft
    return side | Qt.AlignmentFlag.AlignVCenter
