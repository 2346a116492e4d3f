"""The Score tab: the evidence for a typed axiom, or a file of axioms."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer

from desktop.methods.axiom_field import AxiomField
from desktop.methods.method_tab import MethodTab
from desktop.session import Session
from desktop.widgets.controls import STRETCH, button, captioned, column, restyle, row
from desktop.widgets.dialogs import choose_file
from desktop.widgets.rich_text import Prose
from miner.errors import InputError
from miner.model.axioms import Axiom
from miner.reports.run_file import Run
from miner.syntax.axiom_list import parse_typed_axiom
from miner.syntax.english.mentions import with_mentions
from miner.syntax.english.sentences import sentence_tokens
from miner.syntax.tokens import Token
from miner.workflows.running.methods import SCORE, SCORE_CONTRADICTED_FIRST

_READING_DELAY_MILLISECONDS = 300
_INVITATION = "Tab completes a name. Enter scores the axiom."
_SYNTAX = (
    "Manchester syntax, as in Protégé:\nCity SubClassOf 'in country' some Country\n"
    "City DisjointWith Country\ncapital Domain Country\nFunctional: capital"
)
_TYPED = "Typed axioms"


class ScoreTab(MethodTab):
    """Scores a typed axiom, and says in words what it means as the user types."""

    idle_hint = (
        "Type an axiom above and press Enter to see its evidence.\n"
        "The Check tab tests the whole ontology."
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.axiom = AxiomField(session)
        self.axiom.setPlaceholderText("Class SubClassOf property some Class")
        self.reading = Prose()
        self.file_button = button(
            "Score a file…",
            self._choose_file,
            "An ontology, or a list with one axiom on each line.",
        )
        self._typed: Axiom | None = None  # to select once it is scored
        self._reading_timer = QTimer(self, singleShot=True, interval=_READING_DELAY_MILLISECONDS)
        below = row(self.reading, self.file_button)
        below.setStretchFactor(self.reading, 1)
        self.setLayout(
            column(
                row(captioned("Axiom", self.axiom, _SYNTAX), self.axiom),
                below,
                STRETCH,
            )
        )
        self.setFocusProxy(self.axiom)
        self._reading_timer.timeout.connect(self._read)
        self.axiom.textChanged.connect(self._note_typing)
        self.axiom.returnPressed.connect(self.run_requested)
        session.jobs.busy_changed.connect(self._enable)
        session.workspace_changed.connect(self._enable)
        session.workspace_changed.connect(self._read)
        session.runs.finished.connect(self._select_typed)
        self._enable()
        self._read()

    def obstacle(self) -> str:
        return "" if self.axiom.text().strip() else "Type an axiom."

    def run(self) -> None:
        runs = self.session.runs
        self._reading_timer.stop()
        try:
            axiom = parse_typed_axiom(self.axiom.text(), self.session.workspace.names)
        except InputError as error:
            self._show_reading(error.reason, "bad")
            self.axiom.setCursorPosition(error.column - 1 if error.column else 0)
            return
        self._read()
        # Axioms that are typed one after another gather in one run.
        scored = (past for past in reversed(runs.history) if past.run.method == SCORE.name)
        latest = next(scored, None)
        continues = latest is not None and latest is runs.current and latest.title == _TYPED
        continues = continues and not (latest and latest.run.origin.is_stale(self.session.origin))
        if continues and any(candidate.statement == axiom for candidate in runs.candidates):
            runs.select(axiom)
        else:
            self._typed = axiom
            runs.search(SCORE, [axiom], _TYPED, self.settings(), latest if continues else None)

    def score_file(self, path: Path) -> None:
        self.session.runs.search(SCORE_CONTRADICTED_FIRST, path, f"Axioms of {path.name}")

    def settings(self) -> dict[str, Any]:
        return {"axiom": self.axiom.text()}

    def restore(self, settings: Mapping[str, Any]) -> None:
        self.axiom.setText(str(settings.get("axiom", "")))

    def _choose_file(self) -> None:
        if path := choose_file(self, "Score the axioms of a file"):
            self.score_file(path)

    def _select_typed(self, run: Run) -> None:
        if self._typed and run.method == SCORE.name:
            self.session.runs.select(self._typed)
        self._typed = None

    def _enable(self) -> None:
        workspace = self.session.workspace
        ready = workspace.data is not None and not self.session.jobs.busy
        self.file_button.setEnabled(ready)

    def _note_typing(self) -> None:
        self._reading_timer.start()
        self.changed.emit()

    def _read(self) -> None:
        """Say what the text means so far, or what is missing from it."""
        text, names = self.axiom.text(), self.session.workspace.names
        if not text.strip():
            self._show_reading(_INVITATION, "muted")
            return
        self.session.jobs.start(
            "reading",
            lambda _: sentence_tokens(parse_typed_axiom(text, names), names),
            lambda meaning: self._show_reading(meaning, "good"),
            on_failed=lambda reason: self._show_reading(reason, "muted"),
        )

    def _show_reading(self, text: str | list[Token], tone: str) -> None:
        self.session.jobs.discard("reading")
        names = self.session.workspace.names
        self.reading.say(with_mentions(text, names) if isinstance(text, str) else text)
        restyle(self.reading, "tone", tone)
