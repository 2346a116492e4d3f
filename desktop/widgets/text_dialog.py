"""A dialog with text to read and copy."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QDialog, QPlainTextEdit, QWidget

from desktop.widgets.controls import STRETCH, button, column, label, row
from desktop.widgets.theme import code_font


class TextDialog(QDialog):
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
