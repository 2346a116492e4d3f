"""The controls that choose which candidates are listed."""

from collections.abc import Iterable

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QGridLayout,
    QSpinBox,
    QWidget,
)

from desktop.session import Session
from desktop.state import glossary
from desktop.state.listing import ANY_AXIOM, Filter, Listing, Show
from desktop.widgets.controls import (
    Fold,
    button,
    captioned,
    column,
    holding,
    row,
    search_field,
    tooltip,
)
from miner.model.candidates import Status
from miner.syntax.quantities import counted


class FilterBar(QWidget):
    """The choice of view, the search field, and a fold with further filters."""

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.show_box = QComboBox(maxVisibleItems=25)
        self.show_box.setToolTip(tooltip(glossary.RECOMMENDED))
        self.show_box.setAccessibleName("Candidates to show")
        self.show_box.setMinimumContentsLength(21)
        policy = QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        self.show_box.setSizeAdjustPolicy(policy)
        self.text = search_field("Filter candidates")
        self.kind, self.status = QComboBox(maxVisibleItems=25), QComboBox()
        _refill(self.status, [("any", ""), *((status, status.value) for status in Status)])
        self.of_selection = QCheckBox("Selected classes only")
        self.of_selection.setToolTip("Only candidates that mention a class selected in the tree.")
        self.min_share = QDoubleSpinBox(suffix="%", maximum=100, decimals=1)
        self.min_reference = QSpinBox(maximum=2_000_000_000, singleStep=10)
        self.min_ari = QDoubleSpinBox(minimum=-1, maximum=1, singleStep=0.1, value=-1)
        more = holding(self._more_filters())
        self.fold = Fold(more, "Filters")
        self.setLayout(column(row(self.show_box, self.text, self.fold), more))
        self.show_totals(Listing(), 0)
        for box in (self.show_box, self.kind, self.status):
            box.currentIndexChanged.connect(self.changed)
        for number in (self.min_share, self.min_reference, self.min_ari):
            number.valueChanged.connect(self.changed)
        self.text.textChanged.connect(self.changed)
        self.of_selection.toggled.connect(self.changed)
        session.classes_selected.connect(self._follow_selection)

    def filter(self) -> Filter:
        return Filter(
            Show(self.show_box.currentData()),
            self.text.text().strip(),
            self.kind.currentData(),
            self.status.currentData(),
            frozenset(self._session.selected_classes if self.of_selection.isChecked() else ()),
            self.min_share.value() / 100,
            self.min_reference.value(),
            self.min_ari.value(),
        )

    def choose(self, show: Show) -> None:
        self.show_box.setCurrentIndex(self.show_box.findData(show.value))

    def clear(self) -> None:
        """Clear everything but the choice of what to show."""
        with QSignalBlocker(self):
            self.text.clear()
            self.kind.setCurrentIndex(0)
            self.status.setCurrentIndex(0)
            self.of_selection.setChecked(False)
            self.min_share.setValue(0)
            self.min_reference.setValue(0)
            self.min_ari.setValue(-1)
        self.changed.emit()

    def show_totals(self, listing: Listing, run_size: int) -> None:
        """Write the number of candidates beside each choice."""
        totals = {**listing.totals, Show.ALL: max(run_size, listing.totals[Show.ALL])}
        sizes = {show: f"{totals.get(show, 0):,}" for show in Show}
        sizes[Show.RECOMMENDED] = counted(totals.get(Show.RECOMMENDED, 0), "row")
        views = [(f"{show} ({size})", show.value) for show, size in sizes.items()]
        _refill(self.show_box, views)
        kinds = [(f"{kind} ({number:,})", kind) for kind, number in sorted(listing.kinds.items())]
        _refill(self.kind, [("any", ""), (ANY_AXIOM, ANY_AXIOM), *kinds])

    def _follow_selection(self) -> None:
        if self.of_selection.isChecked():
            self.changed.emit()

    def _more_filters(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        fields = (
            ("Kind", self.kind, "The kind of axiom, or shapes."),
            ("Status", self.status, glossary.STATUS),
            None,
            ("Holds ≥", self.min_share, glossary.HOLDS),
            ("Cases ≥", self.min_reference, glossary.COUNT),
            ("ARI ≥", self.min_ari, glossary.ARI),
        )
        for number, field in enumerate(fields):
            line, place = divmod(number, 3)
            if field:
                caption, widget, explanation = field
                grid.addWidget(captioned(caption, widget, explanation), line, 2 * place)
                grid.addWidget(widget, line, 2 * place + 1)
            grid.setColumnStretch(2 * place + 1, 1)
        grid.addWidget(self.of_selection, 0, 4, 1, 3)
        grid.addWidget(button("Clear", self.clear, "Clear these filters and the text."), 1, 6)
        return grid


def _refill(box: QComboBox, items: Iterable[tuple[str, str]]) -> None:
    """Give the box these texts and values. Its choice stays, even if no candidate has it now."""
    chosen, wanted = box.currentData(), list(items)
    if chosen and chosen not in (value for _, value in wanted):
        without_count, _, _ = box.currentText().rpartition(" (")
        wanted.append((f"{without_count} (0)", chosen))
    with QSignalBlocker(box):
        present = [box.itemData(place) for place in range(box.count())]
        if present != [value for _, value in wanted]:
            box.clear()
            for text, value in wanted:
                box.addItem(text, value)
            box.setCurrentIndex(max(0, box.findData(chosen)))
        for place, (text, _) in enumerate(wanted):
            box.setItemText(place, text)
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 24)
