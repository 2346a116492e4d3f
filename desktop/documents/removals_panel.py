"""The part of the save dialog that shows what goes, and what then no longer follows."""

from collections.abc import Sequence

from desktop.session import Session
from desktop.widgets.rich_text import Page, link, span, tokens_html
from miner.jobs import Job
from miner.model.candidates import Statement
from miner.syntax.display import display_tokens
from miner.workflows.writing.removing import consequence_lines
from miner.workflows.writing.saving import Edit, consequences_of

_SLOT = "consequences"
_MOST_LISTED = 500
_MOST_HEIGHT = 190  # pixels
_LINE = '<div style="margin-left: 28px; text-indent: -20px; margin-top: 3px">{}</div>'


class RemovalsPanel(Page):
    """A list of the pending removals, each with a link that takes it back."""

    def __init__(self, session: Session) -> None:
        super().__init__("Removals")
        self._session = session
        self._statements: Sequence[Statement] = ()
        self.chosen.connect(self._keep)
        self.document().documentLayout().documentSizeChanged.connect(
            lambda size: self.setFixedHeight(min(_MOST_HEIGHT, int(size.height()) + 6))
        )

    def show_removals(self, statements: Sequence[Statement]) -> None:
        self.discard()
        self._statements = statements
        self._render([])
        self.setVisible(bool(statements))

    def show_consequences(self, edit: Edit) -> None:
        """Work out in a worker what no longer follows after the edit, and list it."""
        names = self._session.workspace.names

        def lines(job: Job) -> list[str]:
            return list(consequence_lines(consequences_of(edit, job), names))

        if edit.all_removed:
            self._render(["looking for what no longer follows…"])
            self._session.jobs.start(_SLOT, lines, self._render)

    def discard(self) -> None:
        self._session.jobs.discard(_SLOT)

    def _render(self, consequences: list[str]) -> None:
        names = self._session.workspace.names
        lines = [
            f"{span('−', 'bad', bold=True)} {tokens_html(display_tokens(statement, names))} &nbsp;"
            + link(f"keep:{number}", "Keep", "Take this removal back.")
            for number, statement in enumerate(self._statements[:_MOST_LISTED])
        ]
        if rest := len(self._statements) - len(lines):
            lines.append(span(f"and {rest:,} more", "muted"))
        lines += [span(line[:1].upper() + line[1:], "warning") for line in consequences]
        heading = f"<div>{span('To be removed', 'bad', bold=True)}</div>"
        self.setHtml(heading + "".join(map(_LINE.format, lines)))

    def _keep(self, address: str) -> None:
        self._session.take_changes({self._statements[int(address.removeprefix("keep:"))]: None})
