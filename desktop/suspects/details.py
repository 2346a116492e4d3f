"""The selected finding in full: its reason, its repair, and its node's triples or its nodes."""

from collections.abc import Sequence

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QTreeWidget, QWidget

from desktop.evidence.instance_list import LineItem, links_of_lines
from desktop.session import Session
from desktop.state.instances import MOST_INSTANCES, Line, described
from desktop.widgets.controls import column, configured, label
from desktop.widgets.rich_text import Prose
from miner.model.terms import is_iri
from miner.reports.suspects.listing import SuspectList
from miner.reports.suspects.repairs import repairs_of
from miner.suspects.findings import Finding
from miner.syntax.english.mentions import with_mentions
from miner.syntax.tokens import Role, Token

_SLOT = "suspect's triples"


class Details(QWidget):
    """The evidence pane of a suspect: a card with the reason, above a list of triples or nodes."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.node = label(tone="strong", wrap=True)
        self.reason = Prose()
        self.lines = QTreeWidget(columnCount=2)
        self.lines.setRootIsDecorated(False)
        self.lines.setAccessibleName("Details of the suspect")
        links_of_lines(self.lines)
        words = column(self.node, self.reason, margin=8)
        card = configured(QFrame(), ground="card")
        card.setLayout(words)
        self.setLayout(column(card, self.lines))
        self.setFocusProxy(self.lines)

    def show_finding(self, finding: Finding | None, suspects: SuspectList | None) -> None:
        session, workspace = self._session, self._session.workspace
        session.jobs.discard(_SLOT)
        self.lines.clear()
        if not finding or not suspects:
            return
        _, subject, *_ = suspects.cells(finding)
        self.node.setText(subject)
        repair = " Export > Repairs mends this." if repairs_of(finding) else ""
        first = finding.cases[0]
        terms = (finding.property, first.node, first.value)
        likely = [Token("", Role.NAME, term) for term in terms if term and is_iri(term)]
        self.reason.say(with_mentions(finding.reason + repair, workspace.names, likely))
        if finding.count > 1:
            self.lines.setHeaderLabels(["Node", "Value"])
            lines = [
                Line(
                    suspects.label(node), suspects.label(value), (node, value) if value else (node,)
                )
                for node, value, _ in finding.cases[:MOST_INSTANCES]
            ]
            if more := len(finding.cases) - len(lines):
                lines.append(Line(f"and {more:,} more"))
            self._fill(lines)
        else:
            node = finding.cases[0].node
            self.lines.setHeaderLabels(["Property", "Value"])
            session.jobs.start(
                _SLOT, lambda job: described(node, {finding.property}, workspace, job), self._fill
            )

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.lines.setColumnWidth(0, self.width() * 2 // 5)

    def _fill(self, lines: Sequence[Line]) -> None:
        self.lines.addTopLevelItems([LineItem(line._replace(node=None)) for line in lines])
