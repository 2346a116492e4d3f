"""Which entity the window shows, and the way back and forward."""

from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from miner.model.terms import Term
from miner.syntax.names import PROPERTY_KINDS, Kind

_MOST_REMEMBERED = 200


class Place(NamedTuple):
    """What is selected in a tree: some classes, properties or individuals."""

    terms: tuple[Term, ...] = ()  # a tree may have several selected
    kind: Kind = Kind.CLASS
    is_of_row: bool = False  # she was reading a row's evidence

    @property
    def term(self) -> Term | None:
        return self.terms[-1] if self.terms else None


class Navigation(QObject):
    """The selected entity with its history, as in a web browser."""

    moved = Signal()
    visited = Signal()  # she asked for the place, so it should come to the front

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.place = Place()
        self._behind: list[Place] = []
        self._ahead: list[Place] = []

    @property
    def properties(self) -> tuple[Term, ...]:
        """The properties that are selected, if any."""
        return self.place.terms if self.place.kind in PROPERTY_KINDS else ()

    @property
    def can_go_back(self) -> bool:
        return bool(self._behind)

    @property
    def can_go_forward(self) -> bool:
        return bool(self._ahead)

    def go(self, place: Place) -> None:
        """Move to a place. A walk down the table is one step back, however many rows it passed."""
        if place == self.place:
            return
        if self.place.terms and not (self.place.is_of_row and place.is_of_row):
            self._behind = [*self._behind, self.place][-_MOST_REMEMBERED:]
        self.place, self._ahead = place, []
        self.moved.emit()

    def visit(self, place: Place) -> None:
        """Move to a place that the user asked for, and bring it to the front."""
        self.go(place)
        self.visited.emit()

    def back(self) -> None:
        self._step(self._behind, self._ahead)

    def forward(self) -> None:
        self._step(self._ahead, self._behind)

    def forget(self) -> None:
        self.place, self._behind, self._ahead = Place(), [], []
        self.moved.emit()

    def _step(self, source: list[Place], other: list[Place]) -> None:
        """Move to the last place in `source`, and leave the present one in `other`."""
        if source:
            if self.place.terms:
                other.append(self.place)
            self.place = source.pop()
            self.moved.emit()
            self.visited.emit()
