"""A field for a file that lists nodes."""

from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QWidget

from desktop.widgets import dialogs
from desktop.widgets.controls import captioned, icon_button, row
from miner.model.terms import Term
from miner.syntax.names import Names
from miner.syntax.node_list import read_nodes


class NodeFile(QWidget):
    def __init__(self, caption: str, explanation: str, placeholder: str = "one IRI a line") -> None:
        super().__init__()
        self._caption = caption
        self.field = QLineEdit(placeholderText=placeholder)
        self.browse = icon_button(
            "folder-open-outline", f"{caption}: choose the file", self._choose
        )
        self.setLayout(row(captioned(caption, self.field, explanation), self.field, self.browse))

    @property
    def path(self) -> str:
        return self.field.text().strip()

    def nodes(self, names: Names) -> tuple[Term, ...]:
        return read_nodes(Path(self.path).expanduser(), names)

    def _choose(self) -> None:
        if path := dialogs.choose_file(self, self._caption):
            self.field.setText(str(path))
