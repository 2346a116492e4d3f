"""The editor, beside the buttons that manage grammars and the preview of this one."""

from functools import partial

from PySide6.QtCore import QSize, QUrl
from PySide6.QtWidgets import QMenu, QPushButton, QSplitter

from desktop.evolve.editor import GrammarEditor
from desktop.evolve.picker import GrammarPicker
from desktop.session import Session
from desktop.widgets.controls import ElidedLabel, column, holding, icon_button, row, tooltip
from desktop.widgets.rich_text import Page
from miner.search.evolution.grammars.starters import starters
from miner.workflows.running.evolving import GrammarText

_SHARE_OF_WINDOW = 0.42
_LEFT_TO_THE_REST = 550  # of the window's height, so that the table keeps six rows or more
_LEAST_HEIGHT = 140


class Workbench(QSplitter):
    """Where a grammar is written. It is low while the table has a run, unless it is enlarged."""

    def __init__(self, session: Session, editor: GrammarEditor, picker: GrammarPicker) -> None:
        super().__init__(childrenCollapsible=False)
        self._session, self._editor, self._picker = session, editor, picker
        self.page = Page("About the grammar", "Choose data to see what the grammar makes of it.")
        self.status = ElidedLabel("muted")
        self.new_button = QPushButton("New grammar", autoDefault=False)
        self.new_button.setMenu(self._templates())
        self.open_button = icon_button("folder-open-outline", "Open a grammar", picker.open_file)
        self.save_button = icon_button("content-save-outline", "Save as a file", picker.save_file)
        self.rename_button = icon_button("rename-outline", "Rename your grammar", picker.rename)
        self.delete_button = icon_button("delete-outline", "Delete your grammar", picker.delete)
        self.enlarge_button = icon_button("arrow-expand-vertical", "Taller", self.updateGeometry)
        self.enlarge_button.setCheckable(True)
        tools = row(
            self.new_button,
            self.open_button,
            self.save_button,
            self.rename_button,
            self.delete_button,
            self.enlarge_button,
        )
        tools.setSpacing(0)
        self.addWidget(editor)
        self.addWidget(holding(column(tools, self.status, self.page)))
        self.setSizes([680, 320])
        self.page.anchorClicked.connect(self._go_to_line)
        picker.edited.connect(self._refresh)
        session.runs.opened.connect(self._refresh)
        self._refresh()

    def sizeHint(self) -> QSize:
        window_height = self.window().height()
        height = round(window_height * _SHARE_OF_WINDOW)
        if self._session.runs.current and not self.enlarge_button.isChecked():
            height = min(height, max(_LEAST_HEIGHT, window_height - _LEFT_TO_THE_REST))
        return QSize(480, height)

    def _templates(self) -> QMenu:
        menu = QMenu(self, toolTipsVisible=True)
        for title, question, text in starters():
            action = menu.addAction(title, partial(self._start_from, GrammarText(text, title)))
            action.setToolTip(tooltip(question))
        return menu

    def _start_from(self, template: GrammarText) -> None:
        self._picker.choose(template)
        self._editor.setFocus()

    def _refresh(self) -> None:
        for button in (self.rename_button, self.delete_button):
            button.setEnabled(self._picker.is_own)
        self.enlarge_button.setEnabled(self._session.runs.current is not None)
        self.updateGeometry()

    def _go_to_line(self, link: QUrl) -> None:
        self._editor.go_to(int(link.toString()))
