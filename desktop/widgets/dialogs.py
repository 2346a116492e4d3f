"""Asking the user a question, or for files."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QFileDialog,
    QMessageBox,
    QPlainTextEdit,
    QWidget,
)

from desktop.widgets.controls import STRETCH, button, column, label, row
from desktop.widgets.theme import code_font

ANY_FILE = "All files (*)"


def ask(parent: QWidget, question: str, detail: str, *answers: str) -> str | None:
    """Ask a question, and return the answer, or None for Cancel. The first is the default."""
    box = QMessageBox(QMessageBox.Icon.Question, "Axiomine", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{question}\n\n{detail}".strip())
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(buttons[0])
    box.exec()
    chosen = box.clickedButton()
    box.deleteLater()
    return next(
        (text for text, choice in zip(answers, buttons, strict=True) if choice is chosen), None
    )


def choose_file(parent: QWidget, title: str, kinds: Sequence[str] = ()) -> Path | None:
    """Ask for a file to open. `kinds` are filters such as `Turtle (*.ttl)`."""
    name, _ = QFileDialog.getOpenFileName(parent, title, "", ";;".join([*kinds, ANY_FILE]))
    return Path(name) if name else None


def choose_files(parent: QWidget, title: str, start: Path, kinds: Sequence[str]) -> list[Path]:
    names, _ = QFileDialog.getOpenFileNames(
        parent, title, str(start), ";;".join([*kinds, ANY_FILE])
    )
    return [Path(name) for name in names]


def choose_folder(parent: QWidget, title: str, start: Path) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, title, str(start))
    return Path(name) if name else None


def choose_output(
    parent: QWidget, title: str, suggestion: str | Path, kinds: Sequence[str], merges: bool = False
) -> Path | None:
    """Ask for a file to write. A name without an extension gets that of the chosen kind.

    With `merges`, an existing file will be added to, so the user is not asked about replacing it.
    """
    options = QFileDialog.Option.DontConfirmOverwrite if merges else QFileDialog.Option(0)
    name, kind = QFileDialog.getSaveFileName(
        parent, title, str(suggestion), ";;".join(kinds), options=options
    )
    if not name:
        return None
    path = Path(name)
    if path.suffix:
        return path
    path = path.with_suffix(_first_suffix(kind or kinds[0]))
    if path.exists() and not merges and not ask(parent, f"Replace {path.name}?", "", "Replace"):
        return None
    return path


def _first_suffix(kind: str) -> str:
    """Return `.owl` for the filter `RDF/XML (*.owl *.rdf)`."""
    return kind.partition("*")[2].split()[0].rstrip(")")


class TextDialog(QDialog):
    """A dialog that shows a long plain text, with a button to copy it."""

    def __init__(self, parent: QWidget | None, title: str, introduction: str, text: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.text = QPlainTextEdit(text, readOnly=True, tabChangesFocus=True)
        self.text.setAccessibleName("Details")
        self.text.setFont(code_font())
        self.copy_button = button("Copy", lambda: QApplication.clipboard().setText(text))
        self.close_button = button("Close", self.accept, primary=True)
        self.close_button.setDefault(True)
        heading = [label(introduction, wrap=True)] if introduction else []
        buttons = row(self.copy_button, STRETCH, self.close_button)
        self.setLayout(column(*heading, self.text, buttons, margin=12))
        self.resize(720, 420)
