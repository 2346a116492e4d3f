"""The page of the selected entity or, while there is none, of the ontology."""

from collections import defaultdict
from collections.abc import Callable

from PySide6.QtCore import QPoint, Qt, QUrl, Signal
from PySide6.QtGui import QCursor, QPainter, QPixmap

from desktop.browser.page_html import edit_address, sections_html, title_html
from desktop.candidates.model import CandidatesModel
from desktop.navigation import Place
from desktop.session import Session
from desktop.state.deciding import step_for
from desktop.state.entities.annotations import annotation_sections
from desktop.state.entities.description import Describer
from desktop.state.entities.facts import Pairs, facts_of
from desktop.state.entities.finding import learn_labels
from desktop.state.entities.sections import Entry, Heading, Sections
from desktop.state.entities.subjects import pending_of
from desktop.widgets.rich_text import Page, span
from desktop.widgets.theme import icon, theme
from miner.jobs import Job
from miner.model.candidates import Statement
from miner.model.terms import Term, in_full, is_blank
from miner.syntax.names import Kind
from miner.syntax.tokens import Token
from miner.workflows.projects.decisions import Choice
from miner.workflows.projects.edits import DECLARED_AS
from miner.workflows.workspace import Workspace

Part = tuple[Sections, Pairs]  # what one job finds: sections, and annotations still to be sorted

_SLOTS = _ONTOLOGY, _PENDING, _DATA = "page's ontology", "page's pending", "page's data"
_ENTRIES_PER_CLICK = 200  # on a section's "more" link
_PAUSE_SECONDS = 0.15  # so that running down the tree sends no query for each entity


class EntityPage(Page):
    """The page that shows what the ontology, the pending rows and the data say of an entity.

    These three parts come from jobs of their own, so that a slow server holds up only its part.
    """

    row_wanted = Signal(object)  # QueueRow
    edit_wanted = Signal(object, QPoint)  # the Statement of a line, and the place for its menu
    menu_wanted = Signal(QPoint)  # for the entity itself

    def __init__(self, session: Session, candidates: CandidatesModel) -> None:
        super().__init__("Entity")
        self._session, self._candidates = session, candidates
        self._describer = Describer(session.workspace)
        self._place = Place()
        self._title = self._html = ""
        self._parts: dict[str, Part] = {}
        self._unfolded: dict[Heading, int] = {}  # how many entries the user has asked for
        self._editable: dict[str, Statement] = {}  # by the address of its pencil
        self._annotations: dict[tuple[Term, Term], Statement] = {}  # those that the files state
        self._is_new = True  # another entity is shown, so the page scrolls to its top
        self._is_in_view = True
        self._is_stale = False  # a server was left alone while the page was out of view
        self.chosen.connect(self._act)
        session.navigation.moved.connect(self._follow_place)
        session.workspace_changed.connect(self._start_over)
        session.edits_changed.connect(self._start_over)
        candidates.listed.connect(self._look_for_pending)
        theme().changed.connect(self._start_over)
        self._start_over()

    def set_in_view(self, is_in_view: bool) -> None:
        """Note whether the page is in view, and catch up with what it skipped while it was not.

        Out of view, it neither asks a server nor looks through the rows.
        """
        was_in_view, self._is_in_view = self._is_in_view, is_in_view
        if not was_in_view:
            self._look_for_pending()
        if is_in_view and self._is_stale:
            self._look_in_data()

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        """Supply the pencil, which is the page's only picture, with some room before it."""
        picture = QPixmap(64, 48)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            icon("pencil-outline", "muted").paint(painter, 16, 0, 48, 48)
        return picture

    def _follow_place(self) -> None:
        place = self._session.navigation.place
        if (place.term, place.kind) != (self._place.term, self._place.kind):
            self._place, self._unfolded, self._is_new = place, {}, True
            self._start_over()

    def _start_over(self) -> None:
        workspace, term, kind = self._session.workspace, self._place.term, self._place.kind
        if self._describer.workspace is not workspace:
            self._describer = Describer(workspace)
        describer, self._parts = self._describer, {}
        for slot in _SLOTS:
            self._session.jobs.discard(slot)
        if term is None and workspace.ontology.path is None:
            self._html = ""
            self.show_hint("Select a class, a property or an individual, or click any name.")
            return

        def describe(job: Job) -> tuple[str, Part]:
            if term is None:
                return _overview(workspace)
            if is_blank(term):
                learn_labels([term], workspace, job)
            part = describer.sections(term, kind, job), workspace.ontology.annotations(term)
            return title_html(term, kind, workspace), part

        def take(description: tuple[str, Part]) -> None:
            self._title, self._parts[_ONTOLOGY] = description
            _, pairs = self._parts[_ONTOLOGY]
            self._annotations = _statements_of(term, pairs) if term and kind in DECLARED_AS else {}
            self._render()

        self._session.jobs.start(_ONTOLOGY, describe, take)
        self._look_for_pending()
        self._look_in_data()

    def _look_for_pending(self) -> None:
        if self._is_in_view and (term := self._place.term):
            queue, names = self._candidates.listing.queue, self._session.workspace.names
            decisions = self._session.decisions.snapshot()
            self._start(_PENDING, lambda job: (pending_of(term, queue, decisions, names, job), []))

    def _look_in_data(self) -> None:
        workspace, term, kind = self._session.workspace, self._place.term, self._place.kind
        is_remote = workspace.data is not None and workspace.data.whole is None
        self._is_stale = is_remote and not self._is_in_view
        if term is None or self._is_stale:
            return

        def look(job: Job) -> Part:
            if is_remote:
                job.wait(_PAUSE_SECONDS)
            return facts_of(term, kind, workspace, job)

        if is_remote and kind != Kind.CLASS:
            self._take(_DATA, _remark("Asking the server…"))
        self._start(_DATA, look)

    def _start(self, slot: str, look: Callable[[Job], Part]) -> None:
        self._session.jobs.start(
            slot,
            look,
            lambda part: self._take(slot, part),
            on_failed=lambda why: self._take(slot, _remark(f"No answer: {why}.")),
        )

    def _take(self, slot: str, part: Part) -> None:
        self._parts[slot] = part
        self._render()

    def _sections(self) -> Sections:
        """Return the sections of all the parts that have arrived, merged by heading."""
        parts = [self._parts[slot] for slot in _SLOTS if slot in self._parts]
        names = self._session.workspace.names
        pairs = (pair for _, pairs in parts for pair in pairs)
        merged: Sections = defaultdict(list, annotation_sections(pairs, names, self._annotations))
        for sections, _ in parts:
            for heading, entries in sections.items():
                merged[heading] += entries
        return merged

    def _render(self) -> None:
        if _ONTOLOGY not in self._parts:
            return
        sections = self._sections()
        statements = (entry.statement for entries in sections.values() for entry in entries)
        self._editable = {edit_address(stated): stated for stated in statements if stated}
        body = sections_html(sections, self._unfolded, self._session.decisions)
        if not body and not any(map(self._session.jobs.is_running, _SLOTS)):
            body = f"<p>{span('Nothing more is said of it.', 'muted')}</p>"
        if (html := self._title + body) != self._html:
            bar, self._html = self.verticalScrollBar(), html
            scrolled = 0 if self._is_new else bar.value()
            self._is_new = False
            self.setHtml(html)
            bar.setValue(scrolled)

    def _act(self, address: str) -> None:
        """Follow a link that is no name: a pencil, `more:HEADING`, `show:ROW` or `accept:ROW`."""
        action, _, argument = address.partition(":")
        if action in ("menu", "edit"):
            self._offer_edits(address)
            return
        if action == "more":
            heading = Heading[argument]
            self._unfolded[heading] = self._unfolded.get(heading, 0) + _ENTRIES_PER_CLICK
            self._render()
            return
        session, queue = self._session, self._candidates.listing.queue
        rows = [row for row in (queue.rows if queue else ()) if row.fact.id == argument]
        if rows and action == "show":
            self.row_wanted.emit(rows[0])
        elif rows and not session.jobs.is_running("workspace") and not session.jobs.is_writing:
            step = step_for(rows, Choice.ACCEPTED, self._candidates.ticks, session.decisions)
            session.take_changes(step.changes(self._candidates.ticks, session.decisions))

    def _offer_edits(self, address: str) -> None:
        by_key = self.viewport().mapToGlobal(self.cursorRect().bottomLeft())
        place = QCursor.pos() if self.underMouse() else by_key
        if address in self._editable:
            self.edit_wanted.emit(self._editable[address], place)
        elif address == "menu:":
            self.menu_wanted.emit(place)


def _statements_of(term: Term, pairs: Pairs) -> dict[tuple[Term, Term], Statement]:
    from miner.ontology.insertion.additions import annotation_axiom  # which loads the writers

    return {pair: annotation_axiom(term, *pair) for pair in pairs}


def _remark(text: str) -> Part:
    """Return a part that is only a remark, to stand where the data's facts would."""
    return {Heading.DATA: [Entry([], [Token(text)])]}, []


def _overview(workspace: Workspace) -> tuple[str, Part]:
    """Return the title and the contents of the ontology's own page."""
    ontology = workspace.ontology
    iri: Term | None = ontology.iri
    assert ontology.path
    title = (
        f"<div><big>{span(ontology.path.name, bold=True)}</big></div>"
        f"<div><small>{span(in_full(iri) if iri else '', 'muted')}</small></div>"
    )
    contents = {
        "Classes": ontology.classes,
        "Object properties": ontology.object_properties,
        "Data properties": ontology.data_properties,
        "Individuals": ontology.individuals,
        "Logical axioms": ontology.axioms,
    }
    metrics = [
        Entry([Token(caption)], [Token(f"{len(members):,}")])
        for caption, members in contents.items()
    ]
    return title, ({Heading.METRICS: metrics}, ontology.annotations(iri) if iri else [])
