"""The choice of the file that shapes are saved in."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox

from desktop.widgets.controls import tooltip
from desktop.widgets.dialogs import choose_output
from miner.files.sniffing import syntax_of_name
from miner.jobs import Job
from miner.ontology.held_shapes import place_of_shapes, shapes_beside
from miner.ontology.ontology import Ontology

_SYNTAXES = ("Turtle (*.ttl)", "RDF/XML (*.rdf)", "JSON-LD (*.jsonld)", "N-Triples (*.nt)")


class ShapesPlace(QComboBox):
    changed = Signal()

    def __init__(self, ontology: Ontology, target: Path | None) -> None:
        """`target` is the new ontology, if there is none yet."""
        super().__init__()
        own = next(iter(ontology.files), None)
        main = own.path if own else target
        assert main
        syntax = own.syntax if own else syntax_of_name(main.name)
        self.obstacle = "" if not syntax or syntax.is_rdf else f"{syntax} cannot hold shapes."
        self._main = main
        self._places = [main] * (not self.obstacle) + [shapes_beside(main)]
        self._choose(place_of_shapes(own, Job()) if own else self._places[0])
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.activated.connect(self._take)

    def _choose(self, place: Path) -> None:
        known = [one.resolve() for one in self._places]
        if place.resolve() not in known:
            self._places.append(place)
            known.append(place.resolve())
        self.clear()
        for number, one in enumerate(self._places):
            self.addItem(
                "the ontology" if one == self._main else f"a file of their own: {one.name}"
            )
            self.setItemData(number, tooltip(str(one)), Qt.ItemDataRole.ToolTipRole)
        self.addItem("another file…")
        self.setCurrentIndex(known.index(place.resolve()))
        self.place = self._places[self.currentIndex()]

    def _take(self, number: int) -> None:
        if number < len(self._places):
            self._choose(self._places[number])
        else:
            title, usual = "Choose the shapes file", shapes_beside(self._main)
            path = choose_output(self, title, usual, _SYNTAXES, merges=True)
            self._choose(path.absolute() if path else self.place)
        self.changed.emit()
