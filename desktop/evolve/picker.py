"""Choosing among the shipped grammars and the user's own. An edit never overwrites a grammar."""

from collections.abc import Mapping

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QComboBox, QInputDialog

from desktop.evolve.editor import GrammarEditor
from desktop.session import Session
from desktop.widgets.dialogs import choose_file, choose_output
from miner.files.writing import check_output, write_atomically
from miner.jobs import Job
from miner.search.evolution.settings import DEFAULT_GRAMMAR
from miner.workflows.running.evolving import GrammarText, load_grammar, shipped_grammars

_KINDS = ["Grammar (*.bnf *.txt)"]


class GrammarPicker(QComboBox):
    """A list of grammars, whose choice the editor shows. Editing a shipped one makes a copy."""

    edited = Signal()  # the text in the editor is another one now

    def __init__(self, session: Session, editor: GrammarEditor) -> None:
        super().__init__(minimumContentsLength=10, maxVisibleItems=20)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._session, self._editor = session, editor
        self._shipped = {
            name: load_grammar(path, Job()).text for name, path in shipped_grammars().items()
        }
        self.own: dict[str, str] = {}  # the texts of the user's grammars, by name
        self.addItems(list(self._shipped))
        self.setCurrentText(DEFAULT_GRAMMAR)
        self._show()
        self.currentIndexChanged.connect(self._show)
        editor.textChanged.connect(self._keep_edit)

    @property
    def grammar(self) -> GrammarText:
        return GrammarText(self._editor.text, self.currentText())

    @property
    def is_own(self) -> bool:
        return self.currentText() in self.own

    def choose(self, grammar: GrammarText) -> None:
        """Show the grammar. If it is new, it is added under a name that no other text has."""
        self.setCurrentText(self._add(grammar))

    def add_all(self, texts: Mapping[str, object]) -> None:
        for name, text in texts.items():
            if isinstance(text, str):
                self._add(GrammarText(text, name))

    def open_file(self) -> None:
        if path := choose_file(self, "Open a grammar", _KINDS):
            self._session.jobs.start(
                "grammar file", lambda job: load_grammar(path, job), self.choose
            )

    def save_file(self) -> None:
        suggestion = f"{self.currentText().removesuffix('.bnf')}.bnf"
        if path := choose_output(self, "Save the grammar", suggestion, _KINDS):
            with self._session.reporting_errors():
                check_output(path, self._session.workspace.input_files)
                write_atomically(path, self.grammar.text.encode())
                self._session.notify(f"Saved the grammar as {path.name}.", "good")

    def rename(self) -> None:
        """Ask for another name for the user's grammar."""
        dialog = QInputDialog(self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle("Rename the grammar")
        dialog.setLabelText("Name")
        dialog.setTextValue(self.currentText())
        dialog.textValueSelected.connect(self._take_name)
        dialog.open()

    def _take_name(self, typed: str) -> None:
        old, name = self.currentText(), " ".join(typed.split())
        if name in ("", old):
            return
        if name in self._shipped | self.own:
            self._session.report_error(f"Another grammar is already named “{name}”.")
            return
        self.own = {name if known == old else known: text for known, text in self.own.items()}
        self.setItemText(self.currentIndex(), name)

    def delete(self) -> None:
        """Take the user's grammar off the list, with a notice that can bring it back."""
        deleted, place = self.grammar, self.currentIndex()
        self.setCurrentText(DEFAULT_GRAMMAR)
        self.removeItem(place)
        del self.own[deleted.name]
        undo = {"Bring it back": lambda: self.choose(deleted)}
        self._session.notify(f"Deleted the grammar “{deleted.name}”.", actions=undo)

    def _add(self, grammar: GrammarText) -> str:
        """List the grammar unless it is there, and return the name that it goes by."""
        known, text = self._shipped | self.own, grammar.text.replace("\r\n", "\n")
        name = wanted = grammar.name or "untitled"
        copies = 1
        while known.get(name, text) != text:
            copies += 1
            name = f"{wanted} ({copies})"
        if name not in known:
            self.own[name] = text
            self.addItem(name)
        return name

    def _show(self) -> None:
        self._is_showing = True
        self._editor.setPlainText((self._shipped | self.own)[self.currentText()])
        self._is_showing = False
        self.edited.emit()

    def _keep_edit(self) -> None:
        text, name = self.grammar
        # To Qt, highlighting is a change too.
        if self._is_showing or text == (self._shipped | self.own)[name]:
            return
        if name in self.own:
            self.own[name] = text
        else:
            with QSignalBlocker(self):
                self.choose(GrammarText(text, f"{name}, edited"))
        self.edited.emit()
