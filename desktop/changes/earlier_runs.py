"""The choice of the run to compare with."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QSizePolicy

from miner.workflows.projects.project import PastRun


class EarlierRuns(QComboBox):
    """A box of past runs, the newest first. `without` captions a last entry that is no run."""

    def __init__(self, without: str = "") -> None:
        super().__init__()
        self._without = without
        self._runs: list[PastRun] = []
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(12)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    @property
    def chosen(self) -> PastRun | None:
        place = self.currentIndex()
        return self._runs[place] if 0 <= place < len(self._runs) else None

    def offer(self, runs: Sequence[PastRun], chosen: PastRun | None) -> None:
        """List runs that are given in the order of the history, and choose one without a signal."""
        self._runs = list(reversed(runs))
        with QSignalBlocker(self):
            self.clear()
            self.addItems([f"{past.started:%Y-%m-%d %H:%M}  {past.title}" for past in self._runs])
            if self._without:
                self.addItem(self._without)
            places = (place for place, past in enumerate(self._runs) if past is chosen)
            self.setCurrentIndex(next(places, self.count() - 1))
