"""The diagram with its controls. What the user clicks is selected in the table behind it."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtSvgWidgets import QSvgWidget
from PySide6.QtWidgets import QComboBox, QWidget

from desktop.candidates.pane import CandidatesPane
from desktop.diagram.sketching import Sketch
from desktop.diagram.view import ZOOM_STEP, DiagramView, inks
from desktop.navigation import Place
from desktop.session import Session
from desktop.state.deciding import TickedRow
from desktop.widgets.controls import STRETCH, ElidedLabel, column, icon_button, row
from desktop.widgets.theme import theme
from miner.jobs import Job
from miner.model.terms import Term
from miner.reports.schema.facts import IS_A
from miner.reports.schema.layout import Diagram, Spot, lay_out
from miner.reports.schema.selection import REACHES, select
from miner.reports.schema.svg import legend_svg
from miner.syntax.quantities import counted

_SLOT = "diagram"


class DiagramPane(QWidget):
    """The pane that draws the schema around the selected classes, and redraws it as it changes."""

    def __init__(self, session: Session, candidates: CandidatesPane) -> None:
        super().__init__()
        self._session, self._candidates = session, candidates
        self._sketch: Sketch | None = None
        self._focus: tuple[Term, ...] = ()
        self._shown_for: object = (
            None  # the picture keeps its zoom and place while this is the same
        )
        self._clicked: Spot | None = None
        self.view = view = DiagramView()
        self.reach = QComboBox()
        self.reach.addItems([reach.caption for reach in REACHES])
        self.reach.setAccessibleName("How much to show")
        self.extent = ElidedLabel("muted")
        self._legend = QSvgWidget()
        self.buttons = (
            icon_button(
                "magnify-minus-outline", "Zoom out (-)", lambda: view.zoom_by(1 / ZOOM_STEP)
            ),
            icon_button("magnify-plus-outline", "Zoom in (+)", lambda: view.zoom_by(ZOOM_STEP)),
            icon_button("fit-to-screen-outline", "Show it whole (0)", view.fit),
        )
        controls = row(self.reach, self.extent, *self.buttons)
        self.setLayout(column(controls, view, row(self._legend, STRETCH)))
        self.setFocusProxy(view)
        view.addActions(candidates.table.actions())
        view.chosen.connect(self._choose)
        view.opened.connect(self._go_to)
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._draw)
        self.reach.currentIndexChanged.connect(self._draw)
        for signal in (
            session.workspace_changed,
            session.decisions_changed,
            session.runs.opened,
            session.runs.reviewed,
        ):
            signal.connect(self._draw_soon)
        session.navigation.moved.connect(self._follow_class)
        session.runs.inspected.connect(self._mark)
        theme().changed.connect(self._paint_legend)
        self._paint_legend()

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self._focus_on_selection()
        self._draw()

    def _follow_class(self) -> None:
        """Draw around the class that the user selects.

        The tree also follows the selected row, which must not move the picture.
        """
        place = self._session.navigation.place
        if self.isVisible() and not place.is_of_row:
            self._focus_on_selection()
            self._draw_soon()

    def _focus_on_selection(self) -> None:
        self._focus = self._session.selected_classes
        if not self._session.navigation.place.is_of_row:
            # Otherwise the key A would accept a row that is out of view.
            self._candidates.table.clearSelection()

    def _draw_soon(self) -> None:
        self._soon.start()

    def _draw(self) -> None:
        self._soon.stop()
        if not self.isVisible():
            return
        reach, focus = REACHES[self.reach.currentIndex()], self._focus
        sketch = self._sketch = Sketch(self._session, focus, self._sketch)
        subject = reach, focus if reach.steps else (), sketch.workspace.source

        def work(job: Job) -> Diagram:
            schema = sketch.schema(job)
            job.check()
            return lay_out(schema, select(schema, focus, reach))

        def show(diagram: Diagram) -> None:
            self.view.hint = "No classes yet.\nOpen an ontology, or choose data."
            self.view.show_diagram(diagram, keeps_place=subject == self._shown_for)
            self._shown_for = subject
            shown, classes = len(diagram.boxes), counted(diagram.classes, "class")
            self.extent.setText(f"{shown} of {classes}" if shown < diagram.classes else classes)
            self._mark(self._candidates.inspected())

        self.view.hint = "Drawing…"
        self._session.jobs.start(_SLOT, work, show)

    def _choose(self, spot: Spot) -> None:
        """Select the row of a clicked line, or show the page of a line that has no candidates."""
        line, self._clicked = spot.line, spot
        if line and line.candidates:
            self._candidates.select_row(line.candidates[0])
        else:
            self._candidates.table.clearSelection()
            if line:  # only the ontology says it, so its page has what there is to know
                term = line.owner if line.property == IS_A else line.property
                self._show_page(term, is_of_row=True)
        self.view.mark([spot])

    def _go_to(self, spot: Spot) -> None:
        """Show the page of the class that a spot names or points to."""
        self._candidates.table.clearSelection()
        self._show_page((spot.line and spot.line.target) or spot.term)

    def _show_page(self, term: Term, is_of_row: bool = False) -> None:
        kind = self._session.workspace.names.kind_of(term)
        self._session.navigation.visit(Place((term,), kind, is_of_row))
        self.view.setFocus()

    def _mark(self, shown: object) -> None:
        """Mark the lines of the row that the evidence pane shows, with the clicked one first."""
        forms = shown.row.fact.proposed if isinstance(shown, TickedRow) else [shown]
        statements = {getattr(form, "statement", None) for form in forms}
        spots = [
            spot
            for spot in self.view.spots
            if spot.line
            and any(candidate.statement in statements for candidate in spot.line.candidates)
        ]
        self.view.mark(
            sorted(spots, key=lambda spot: not (self._clicked and spot.rect == self._clicked.rect))
        )

    def _paint_legend(self) -> None:
        self._legend.load(legend_svg(inks()._replace(base="none")).encode())
        self._legend.setFixedSize(self._legend.renderer().defaultSize())
