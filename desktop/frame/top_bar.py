"""The bar that says what is open, and runs and stops the work."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QToolBar

from desktop.frame.centre import Centre
from desktop.frame.commands import Actions
from desktop.session import Session
from desktop.widgets.controls import (
    ElidedLabel,
    holding,
    label,
    literal_caption,
    progress_bar,
    row,
    tooltip,
)
from desktop.widgets.theme import icon
from miner.jobs import Progress
from miner.syntax.quantities import counted

_LONGEST_NAME = 190  # pixels
_PROGRESS_STEPS = 1_000
_WAYS_EXPLANATION = (
    "How Axiomine works with this endpoint. Downloaded, or counted on the server: counts are "
    "exact. Sampled: they are estimates, marked ~, until you verify them. To change it, choose "
    "the endpoint again."
)


class TopBar(QToolBar):
    """The bar with the open ontology and data, the progress of the work, and Run and Stop."""

    def __init__(self, session: Session, centre: Centre, actions: Actions) -> None:
        super().__init__("Run", movable=False)
        self.setObjectName("run")
        self._session, self._centre = session, centre
        self._measured: object = None  # the data whose size is shown or being counted
        self.ontology = actions.button("open", "")
        self.data = QPushButton(icon("database-outline"), "")
        self.data.setIconSize(self.ontology.iconSize())
        self.data.setProperty("menu", True)
        self.data.setMenu(actions.menus["Data"])
        self.size_label = label(tone="muted")
        self.way_label = label(tone="strong")
        self.way_label.setToolTip(tooltip(_WAYS_EXPLANATION))
        self.status = ElidedLabel("muted")
        self.status.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.progress = progress_bar()
        contents = row(
            actions.arrow("back"),
            actions.arrow("forward"),
            self.ontology,
            self.data,
            self.size_label,
            self.way_label,
            self.status,
            self.progress,
            actions.button("run", "Run", primary=True),
            actions.button("stop", "Stop"),
        )
        self.addWidget(holding(contents))
        session.workspace_changed.connect(self._name_workspace)
        session.jobs.progressed.connect(self._show_progress)
        centre.changed.connect(self._show_state)
        self._name_workspace()
        self._show_state()

    def _name_workspace(self) -> None:
        """Show the names of the ontology and the data, and count the triples of new data."""
        workspace = self._session.workspace
        path, data = workspace.ontology.path, workspace.data
        self.ontology.setText(
            f"Ontology: {self._short(path.name)}" if path else "Open an ontology…"
        )
        name = data.description if data else "choose"
        way = ""
        if workspace.source.is_endpoint:  # described as "address (way of working)"
            name, _, way = name.partition("://")[2].removesuffix(")").rpartition(" (")
        self.data.setText(f"Data: {self._short(name)}")
        self.way_label.setText(way)
        self.way_label.setVisible(bool(way))
        self.data.setToolTip(tooltip(data.description if data else "Choose the data to mine."))
        if data is self._measured:
            return
        self._measured = data
        self.size_label.clear()
        self._session.jobs.discard("size")
        if data:
            self._session.jobs.start("size", data.size, self._show_size, on_failed=lambda _: None)

    def _show_size(self, triples: int | None) -> None:
        self.size_label.setText("" if triples is None else counted(triples, "triple"))

    def _short(self, name: str) -> str:
        """Return a name as a button's caption, cut in the middle if it is too wide."""
        elided = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, _LONGEST_NAME)
        return literal_caption(elided)

    def _show_progress(self, progress: Progress) -> None:
        self.status.setText(progress.message)
        self.progress.setMaximum(_PROGRESS_STEPS if progress.total else 0)
        if progress.total:
            self.progress.setValue(
                int(_PROGRESS_STEPS * min(1, (progress.done or 0) / progress.total))
            )

    def _show_state(self) -> None:
        busy = self._session.jobs.busy
        self.progress.setVisible(busy)
        if not busy:
            self.status.setText(self._centre.obstacle())
