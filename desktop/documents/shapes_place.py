"""The choice of the file that shapes are saved in."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox

from desktop.widgets.controls import tooltip
from desktop.widgets.dialogs import choose_output
from miner.files.sniffing import syntax_of_name
from miner.jobs import Job
from miner.ontology.emptied_lists import holds_lists
from miner.ontology.held_shapes import place_of_shapes, usual_shapes_file
from miner.ontology.ontology import Ontology

_SYNTAXES = ("Turtle (*.ttl)", "RDF/XML (*.rdf)", "JSON-LD (*.jsonld)", "N-Triples (*.nt)")


class ShapesPlace(QComboBox):
    """A box that chooses the file for the shapes: the ontology, a file beside it, or another.

    `place` is the chosen file. `obstacle` says why the ontology cannot hold shapes, if it cannot.
    """

    changed = Signal()

    def __init__(self, ontology: Ontology, target: Path | None, is_new: bool = False) -> None:
        """Offer the places for an ontology or, if none is open, for the one at `target`.

        The shapes of a new ontology start out beside it, so that it stays in OWL 2 DL.
        """
        super().__init__()
        main_file = next(iter(ontology.files), None)
        main = main_file.path if main_file else target
        assert main
        syntax = main_file.syntax if main_file else syntax_of_name(main.name)
        self.obstacle = "" if not syntax or syntax.is_rdf else f"{syntax} cannot hold shapes."
        self._main = main
        # Lists that are in the ontology show that she has chosen to have them there.
        self._is_settled = bool(main_file and holds_lists(main_file.outline))
        self._places = (
            [usual_shapes_file(main)] if self.obstacle else [main, usual_shapes_file(main)]
        )
        if is_new:
            self._choose(usual_shapes_file(main))
        else:
            self._choose(place_of_shapes(main_file, Job()) if main_file else self._places[0])
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.activated.connect(self._take)

    def propose_own_file(self) -> bool:
        """Select the file beside the ontology, unless the user has chosen. Tell whether it did."""
        if self._is_settled or self.place != self._main:
            return False
        self._choose(usual_shapes_file(self._main))
        return True

    def _choose(self, place: Path) -> None:
        """Select a file, and add it to the list if it is not there."""
        known = [path.resolve() for path in self._places]
        if place.resolve() not in known:
            self._places.append(place)
            known.append(place.resolve())
        self.clear()
        for number, path in enumerate(self._places):
            self.addItem(
                "the ontology" if path == self._main else f"a file of their own: {path.name}"
            )
            self.setItemData(number, tooltip(str(path)), Qt.ItemDataRole.ToolTipRole)
        self.addItem("another file…")
        self.setCurrentIndex(known.index(place.resolve()))
        self.place = self._places[self.currentIndex()]

    def _take(self, number: int) -> None:
        """Act on the entry that the user chose. The last entry asks for a file."""
        self._is_settled = True
        if number < len(self._places):
            self._choose(self._places[number])
        else:
            title, usual = "Choose the shapes file", usual_shapes_file(self._main)
            path = choose_output(self, title, usual, _SYNTAXES, merges=True)
            self._choose(path.absolute() if path else self.place)
        self.changed.emit()
