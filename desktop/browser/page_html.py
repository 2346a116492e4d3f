"""An entity's page as HTML. A link that is no name is `action:argument`."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from desktop.browser.looks import MARKS
from desktop.state.entities.sections import Entry, Heading, Sections
from desktop.widgets.rich_text import link, span, tokens_html
from desktop.widgets.theme import colours
from miner.model.candidates import Statement
from miner.model.terms import Term, in_full, is_iri
from miner.model.vocabulary import is_reserved
from miner.syntax.names import Kind
from miner.syntax.tokens import COMMA, Token, plain_text
from miner.workflows.projects.decisions import Decisions
from miner.workflows.projects.edits import DECLARED_AS
from miner.workflows.workspace import Workspace

_LINES_AT_FIRST = 8  # of a long section
_SLACK = 1.5  # a section is cut only if it is this many times as long as it would then be
_LONGEST_TEXT = 2_000
_NAMES_AT_FIRST = 16
_IN_ONE_LINE = (Heading.DISJOINT, Heading.DOMAIN_OF, Heading.RANGE_OF, Heading.CHARACTERISTICS)
_COLOURS = {Heading.ACCEPTED: "good", Heading.SUGGESTED: "warning"}
_LINE_STYLE = "margin-left: 18px; text-indent: -10px; margin-top: 2px"
PENCIL = "pencil"  # the name of the picture, which the page supplies
_DEFINITION_STYLE = "margin-top: 7px"


def title_html(term: Term, kind: Kind, workspace: Workspace) -> str:
    """Return the head of a page: the entity's mark and name, its kind and its IRI."""
    names, ontology = workspace.names, workspace.ontology
    _, mark, colour = MARKS[kind]
    kind_text = str(kind).capitalize()
    if term in ontology.annotation_properties and term not in ontology.entities:
        kind_text, mark, colour = "Annotation property", "■", "literal"
    elif is_reserved(term):
        kind_text, mark = "Built into OWL and RDF", ""
    elif names.is_pending(term):
        kind_text += ", not saved yet"
    elif kind not in (Kind.INDIVIDUAL, Kind.DATATYPE) and term not in ontology.entities:
        kind_text += " that only the data uses" if workspace.data else ""
    address = in_full(term) if is_iri(term) else "A blank node"
    is_editable = kind in DECLARED_AS and is_iri(term) and not is_reserved(term)
    pencil = (
        _pencil("menu:", "Add a subclass, a parent, a label or an axiom.") if is_editable else ""
    )
    return (
        f"<div><big>{span(mark, colour)} {span(names.caption(term), bold=True)}</big>{pencil}</div>"
        f"<div>{span(kind_text, 'muted')}</div><div><small>{span(address, 'muted')}</small></div>"
    )


def sections_html(sections: Sections, unfolded: Mapping[Heading, int], decisions: Decisions) -> str:
    """Return the sections that have entries, in the order of `Heading`.

    `unfolded` has how many entries the user wants of each section that she asked more of.
    """
    return "".join(
        _section_html(heading, sections[heading], unfolded.get(heading), decisions)
        for heading in Heading
        if sections.get(heading)
    )


def _section_html(
    heading: Heading, entries: Sequence[Entry], wanted: int | None, decisions: Decisions
) -> str:
    """Return a heading, its first entries, and a link to the others if there are any."""
    shown, what_is_left = _first_entries(heading, entries, wanted)
    more = link(f"more:{heading.name}", f"{len(entries) - len(shown):,} {what_is_left}")
    if heading in _IN_ONE_LINE:
        lines = list(_merged_lines(shown, decisions))
    else:
        lines = [_entry_html(entry, decisions) for entry in shown]
    if 0 < len(shown) < len(entries):
        lines.append(more)
    style = _DEFINITION_STYLE if heading == Heading.DEFINITION else _LINE_STYLE
    body = "".join(f'<div style="{style}">{line}</div>' for line in lines)
    if heading == Heading.DEFINITION:  # it stands right under the title, without a caption
        return body
    caption = span(heading, _COLOURS.get(heading, "muted"), bold=True)
    if not shown:
        caption += f" &nbsp;{more}"
    return f'<div style="margin-top: 9px">{caption}</div>{body}'


def _first_entries(
    heading: Heading, entries: Sequence[Entry], wanted: int | None
) -> tuple[Sequence[Entry], str]:
    """Return the entries to show, and the words for the rest."""
    if wanted is not None:
        return entries[:wanted], "more"
    readable = [entry for entry in entries if not entry.is_foreign]
    most = _NAMES_AT_FIRST if heading in _IN_ONE_LINE else _LINES_AT_FIRST
    if len(readable) > _SLACK * most:
        return readable[:most], "more"
    return readable, "in other languages"


def _merged_lines(entries: Sequence[Entry], decisions: Decisions) -> Iterator[str]:
    """Yield the entries' lines, with each run of single names that share a note joined into one."""
    for (is_name, note), group in groupby(
        entries, lambda entry: (len(entry.tokens) == 1, entry.note)
    ):
        if is_name:
            listed = tokens_html([COMMA]).join(_text_html(entry, decisions) for entry in group)
            yield f"{listed} {tokens_html(note, 'muted')}"
        else:
            yield from (_entry_html(entry, decisions) for entry in group)


def _text_html(entry: Entry, decisions: Decisions) -> str:
    """Return an entry's text, with a pencil if it can be edited. What is to go is struck out."""
    text = tokens_html(map(_shortened, entry.tokens))
    if entry.statement is None:
        return text
    decision = decisions.about(entry.statement)
    if decision and decision.removes:
        text = f"<s>{span(plain_text(map(_shortened, entry.tokens)), 'bad')}</s>"
    return text + _pencil(edit_address(entry.statement), "Replace or remove it.")


def edit_address(statement: Statement) -> str:
    """Return the address of a statement's pencil, which holds while the page has the object."""
    return f"edit:{id(statement)}"


def _pencil(address: str, explanation: str) -> str:
    picture = f'<img src="{PENCIL}" width="16" height="12" title="{explanation}">'
    return f'<a href="{address}">{picture}</a>'


def _entry_html(entry: Entry, decisions: Decisions) -> str:
    """Return an entry's line. That of a suggested row has a button to accept it or decide on it."""
    text = _text_html(entry, decisions)
    if (row := entry.row) is None:
        return f"{text} {tokens_html(entry.note, 'muted')}"
    holds = link(f"show:{row.fact.id}", entry.note[0].text, "See its evidence.")
    ground = f"background-color: {colours().selection}; font-weight: bold"
    if row.asks(decisions):
        action = link(f"show:{row.fact.id}", "\xa0Decide\xa0", "Only you can answer this.", ground)
    else:
        action = link(
            f"accept:{row.fact.id}", "\xa0Accept\xa0", "Take its ticked axioms and shapes.", ground
        )
    return f"{text} {holds} {action}"


def _shortened(token: Token) -> Token:
    is_long = len(token.text) > _LONGEST_TEXT
    return token._replace(text=f"{token.text[:_LONGEST_TEXT]}…") if is_long else token
