"""What the window asks of the tab of each method."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from desktop.session import Session
from miner.model.candidates import Candidate
from miner.reports.run_file import Run


class MethodTab(QWidget):
    """The base of a tab that gathers a method's settings and starts it.

    It is built when first opened, and sits above the candidates table, as tall as its size hint.
    """

    changed = Signal()  # the answer of `obstacle` or `own_evidence` may be different now
    run_requested = Signal()  # acts as a click on Run
    idle_hint = "Click Run. Candidates appear here as they are found."  # in the empty table
    shows_candidates = True  # False for a tab with results of its own, which gets the whole height

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.lower_pane: QWidget | None = None  # shown under the table while it is not hidden

    def obstacle(self) -> str:
        """Return what the user must do before Run can start, once data is loaded, if anything."""
        return ""

    def own_evidence(self) -> QWidget | None:
        """Return what the evidence pane shows for a selection that is no candidate."""
        return None

    def inspected(self) -> Candidate | None:
        """Return the candidate that is selected among the tab's own results, if it has any."""
        return None

    def run(self) -> None:
        """Do what the Run button asks. An AxiomineError raised here is shown to the user."""
        raise NotImplementedError

    def settings(self) -> dict[str, Any]:
        """Return JSON values for the project file, which makes keys ending in `_path` relative."""
        return {}

    def restore(self, settings: Mapping[str, Any]) -> None:
        """Show what `settings` gave, or the settings of a past run. Any key may be missing."""

    def remark_on(self, run: Run) -> str:
        """Return what stands beside the title of this tab's run, once it has ended."""
        return ""

    def show_run(self, run: Run) -> None:
        """Follow the table, which now shows a past run of this tab's method."""
