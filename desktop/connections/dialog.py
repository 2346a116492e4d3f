"""Choosing a SPARQL endpoint."""

from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from desktop.widgets import button, captioned, row
from miner.workflows.sources import DataSource


class ConnectionsDialog(QDialog):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.address = QLineEdit()
        connect = button("Connect", self.accept, primary=True)
        self.setLayout(row(captioned("&Address", self.address), self.address, connect, margin=12))

    def source(self) -> DataSource:
        return DataSource((self.address.text().strip(),))
