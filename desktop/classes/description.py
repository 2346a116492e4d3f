"""What the ontology already says of the selected class."""

from collections.abc import Iterable

from desktop.session import Session
from desktop.state.wording import in_full
from desktop.widgets.rich_text import Page, span, tokens_html
from desktop.widgets.theme import theme
from miner.model import axioms as ax
from miner.model.expressions import THING, Class, Expression
from miner.model.terms import Term
from miner.ontology.ontology import Ontology
from miner.syntax.display import display_tokens
from miner.syntax.manchester.writer import ManchesterWriter, by_label
from miner.syntax.tokens import Token, plain_text
from miner.workflows.workspace import Workspace

_MOST_IN_A_SECTION = 40
_HEADINGS = (
    "Equivalent To",
    "SubClass Of",
    "SubClass Of (inherited)",
    "Disjoint With",
    "Domain of",
    "Range of",
    "Also mentioned in",
)
Sections = dict[str, list[list[Token]]]


class DescriptionPane(Page):
    def __init__(self, session: Session) -> None:
        super().__init__("What the ontology already says")
        self._session = session
        for signal in (session.classes_selected, session.workspace_changed, theme().changed):
            signal.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        session, workspace = self._session, self._session.workspace
        if not session.selected_classes:
            session.jobs.discard("description")
            self.show_hint("Select a class to see what the ontology already says of it.")
            return
        term = session.selected_classes[-1]
        session.jobs.start("description", lambda _: _page(term, workspace), self.setHtml)


def _page(term: Term, workspace: Workspace) -> str:
    parts = [span(workspace.names.label(term), explanation=in_full(term), bold=True)]
    sections = _sections(term, workspace)
    for heading, entries in sections.items():
        entries.sort(key=plain_text)
        lines = list(map(tokens_html, entries[:_MOST_IN_A_SECTION]))
        if len(entries) > len(lines):
            lines.append(span(f"and {len(entries) - len(lines):,} more", "muted"))
        parts.append(f'<div style="margin-top: 6px">{span(heading, "muted")}</div>')
        parts += [f'<div style="margin-left: 16px; text-indent: -8px">{one}</div>' for one in lines]
    if not sections:
        declared = term in workspace.ontology.classes
        said = "The ontology only declares it." if declared else "Only the data uses this class."
        parts.append(f"<p>{span(said, 'muted')}</p>")
    return "".join(parts)


def _sections(term: Term, workspace: Workspace) -> Sections:
    """Grouped as Protégé's description view groups them."""
    ontology, this = workspace.ontology, Class(term)
    writer = ManchesterWriter(by_label(workspace.names))
    sections: Sections = {heading: [] for heading in _HEADINGS}

    def add(heading: str, parts: Iterable) -> None:
        sections[heading] += map(writer.part, parts)

    for axiom in ontology.axioms_mentioning(term):
        match axiom:
            case ax.SubClassOf(sub, sup) if sub == this:
                add("SubClass Of", [sup])
            case ax.SubClassOf(Class(), sup) if sup == this:
                pass  # the tree shows the subclasses
            case ax.EquivalentClasses(operands) if this in operands:
                add("Equivalent To", operands - {this})
            case ax.DisjointClasses(operands) if this in operands:
                add("Disjoint With", operands - {this})
            case ax.PropertyDomain(property, domain) if domain == this:
                add("Domain of", [property])
            case ax.PropertyRange(property, range) if range == this:
                add("Range of", [property])
            case _:
                sections["Also mentioned in"].append(display_tokens(axiom, workspace.names))
    ancestors = ontology.hierarchy.ancestors(term) - {term}
    inherited = {sup for ancestor in ancestors for sup in _superclasses(ancestor, ontology)}
    add("SubClass Of (inherited)", inherited - _superclasses(term, ontology) - {this, THING})
    return {heading: entries for heading, entries in sections.items() if entries}


def _superclasses(term: Term, ontology: Ontology) -> set[Expression]:
    return {
        axiom.sup
        for axiom in ontology.axioms_mentioning(term)
        if isinstance(axiom, ax.SubClassOf) and axiom.sub == Class(term)
    }
