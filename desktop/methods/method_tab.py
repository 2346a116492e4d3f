"""What the window asks of the tab of each method."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from desktop.session import Session
from miner.reports.run_file import Run


class MethodTab(QWidget):
    """Built when first opened. It sits above the candidates table, as tall as its size hint."""

    changed = Signal()  # the answer of `obstacle` or `own_evidence` may be different now
    run_requested = Signal()  # acts as a click on Run
    idle_hint = "Click Run. Candidates appear here as they are found."  # in the empty table
    shows_candidates = True  # False for a tab with results of its own, which gets the whole height

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.lower_pane: QWidget | None = None  # shown under the table while it is not hidden

    def obstacle(self) -> str:
        """What the user must do before Run can start, once data is loaded; empty if nothing."""
        return ""

    def own_evidence(self) -> QWidget | None:
        """What the evidence pane shows for a selection that is no candidate."""
        return None

    def run(self) -> None:
        """The Run button. An AxiomineError raised here is shown to the user."""
        raise NotImplementedError

    def settings(self) -> dict[str, Any]:
        """JSON values for the project file, which makes keys ending in `_path` relative."""
        return {}

    def restore(self, settings: Mapping[str, Any]) -> None:
        """Takes what `settings` gave, or the settings of a past run. Any key may be missing."""

    def show_run(self, run: Run) -> None:
        """A past run of this tab's method is now in the table."""
