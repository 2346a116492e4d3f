"""A line for typing an axiom in Manchester syntax, which completes names and keywords."""

from PySide6.QtCore import QStringListModel, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCompleter, QLineEdit

from desktop.session import Session
from desktop.widgets.code_view import utf16_length
from miner.errors import InputError
from miner.jobs import Job
from miner.syntax.manchester.completion import completions

_CHOOSING_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab)


class AxiomField(QLineEdit):
    """A text field for an axiom or a class expression, with a popup of completions."""

    def __init__(self, session: Session, is_expression: bool = False) -> None:
        super().__init__(clearButtonEnabled=True)
        self.setAccessibleName("Class expression" if is_expression else "Axiom")
        self._is_expression = is_expression
        self._session = session
        self._start = 0  # of the text that a completion replaces
        self._options = QStringListModel(self)
        self._completer = QCompleter(self._options, self, maxVisibleItems=12)
        self._completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._completer.setWidget(self)
        self._completer.activated.connect(self._complete)
        popup = self._completer.popup()
        assert popup
        self.popup = popup
        self.textEdited.connect(self._look_for_completions)

    def event(self, event) -> bool:  # type: ignore[no-untyped-def]
        is_press = isinstance(event, QKeyEvent) and event.type() == QKeyEvent.Type.KeyPress
        return (is_press and self._takes_key(event)) or super().event(event)

    def _takes_key(self, event: QKeyEvent) -> bool:
        """Handle a key that asks for or chooses a completion, and return whether it was one.

        Tab takes the first completion. Enter takes one only if the user has moved to it.
        """
        key = event.key()
        if key == Qt.Key.Key_Space and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._look_for_completions()
            return True
        if key not in _CHOOSING_KEYS:
            return False
        self._session.jobs.discard("completions")
        if not self.popup.isVisible():
            return False
        chosen = self.popup.currentIndex().data() if self.popup.selectedIndexes() else None
        self.popup.hide()
        if chosen or key == Qt.Key.Key_Tab:
            self._complete(chosen or self._options.stringList()[0])
        else:
            self.returnPressed.emit()
        event.accept()  # or the completer would go on to insert its first option
        return True

    def _look_for_completions(self) -> None:
        before, names = self.text()[: self._cursor()], self._session.workspace.names

        def look(_: Job) -> tuple[int, list[str]]:
            try:
                return completions(before, names, self._is_expression)
            except InputError:  # the tab says what is wrong with the text
                return 0, []

        self._session.jobs.start("completions", look, self._offer)

    def _offer(self, start_and_options: tuple[int, list[str]]) -> None:
        self._start, options = start_and_options
        typed = self.text()[self._start : self._cursor()]
        if not options or options == [typed] or not self.text():
            self.popup.hide()
            return
        self._options.setStringList(options)
        area = self.cursorRect()
        area.setBottom(self.height())
        area.setWidth(self.popup.sizeHintForColumn(0) + 32)
        self._completer.complete(area)
        self.popup.clearSelection()

    def _complete(self, word: str) -> None:
        start = utf16_length(self.text()[: self._start])
        self.setSelection(start, self.cursorPosition() - start)
        self.insert(f"{word} ")

    def _cursor(self) -> int:
        """Return the cursor's position in characters, where Qt counts in UTF-16."""
        return len(self.text().encode("utf-16-le")[: 2 * self.cursorPosition()].decode("utf-16-le"))
