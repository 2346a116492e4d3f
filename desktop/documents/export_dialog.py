"""The dialog that shows the shapes that an export would write, before it writes them."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from desktop.documents.changes_dialog import shortened
from desktop.widgets.code_view import CodeView
from desktop.widgets.controls import STRETCH, button, column, label, row, tooltip
from miner.reports.shapes_graph.exporting import ShapesExport
from miner.syntax.quantities import counted


class ExportDialog(QDialog):
    """A dialog with the text that an export of shapes would add. Export calls `write`."""

    def __init__(self, parent: QWidget, export: ShapesExport, write: Callable[[], None]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export shapes")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.headline = label(_summary(export), "strong", wrap=True)
        self.headline.setToolTip(tooltip(str(export.path)))
        self.text = CodeView("What will be written")
        self.text.show_code(shortened(export.addition, "#"), "The file stays as it is.")
        self.export_button = button("&Export", self.accept, primary=True)
        self.export_button.setDefault(True)
        self.export_button.setEnabled(bool(export.addition))
        self.cancel_button = button("Cancel", self.reject)
        buttons = row(STRETCH, self.cancel_button, self.export_button)
        self.setLayout(column(self.headline, self.text, buttons, margin=12))
        self.resize(900, 600)
        self.export_button.setFocus()
        self.accepted.connect(write)


def _summary(export: ShapesExport) -> str:
    """Return sentences that say how much goes into the file, and how much is left out."""
    name = export.path.name
    if not export.addition:
        return f"{name} already says all that you accepted."
    shapes = f"The shapes of {counted(export.added, 'candidate')}"
    if export.is_new:
        summary = f"{shapes} will be written to the new file {name}."
    else:
        summary = f"{shapes} will be added to the end of {name}, which keeps all that it has."
    if export.repeated:
        summary += f" {counted(export.repeated, 'more candidate')} would only repeat others."
    return summary
