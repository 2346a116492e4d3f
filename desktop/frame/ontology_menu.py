"""The Ontology menu, and the places outside it that offer its commands."""

from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu, QWidget

from desktop.frame.commands import SEPARATOR, Actions, Command, Entries
from desktop.frame.panes import PaneWindow
from desktop.widgets.controls import column, holding, row
from desktop.widgets.rich_text import Prose
from miner.model.vocabulary import RDFS
from miner.syntax.display import display_tokens
from miner.syntax.names import Kind
from miner.syntax.tokens import Token

_OF_A_TERM = ("new below", "parent", "label", "comment", "axiom", "declare", "deprecate")
_MOST_NAMED = 3  # of the axioms in a candidate's way


def ontology_entries(window: PaneWindow) -> Entries:
    editor = window.editor

    def new(kind: Kind, title: str) -> Command:
        add = partial(editor.add_term, kind)
        return Command(f"new {kind}", title, add, enabled=lambda: editor.is_free)

    def has_term() -> bool:
        return editor.term is not None

    return [
        new(Kind.CLASS, "New &class…"),
        new(Kind.OBJECT_PROPERTY, "New &object property…"),
        new(Kind.DATA_PROPERTY, "New &data property…"),
        SEPARATOR,
        Command(
            "new below",
            "New &subclass or subproperty…",
            lambda: editor.add_term(editor.kind, editor.term),
            ("Ctrl+N",),
            has_term,
        ),
        Command("parent", "Add a &parent…", editor.add_parent, enabled=has_term),
        Command("label", "Add a &label…", partial(editor.annotate, RDFS.label), enabled=has_term),
        Command(
            "comment", "Add a co&mment…", partial(editor.annotate, RDFS.comment), enabled=has_term
        ),
        Command("axiom", "Add an &axiom…", editor.add_axiom, enabled=lambda: editor.is_free),
        Command(
            "declare",
            "D&eclare",
            editor.declare,
            enabled=editor.is_undeclared,
            explanation="Make a term that only the data uses one of the ontology's.",
        ),
        Command("deprecate", "Depreca&te", editor.deprecate, enabled=editor.can_deprecate),
        SEPARATOR,
        Command(
            "replace",
            "Replace &in the ontology…",
            editor.replace_inspected,
            enabled=lambda: editor.is_free and (editor.stated() or editor.conflicting()),
            explanation="Type another statement, or choose one of the nearest forms that hold.",
        ),
        Command(
            "remove",
            "&Remove from the ontology",
            editor.remove_selected,
            ("Del",),
            lambda: editor.is_free and editor.stated(),
            explanation="No file changes until you save.",
        ),
    ]


def offer_editing(window: PaneWindow, actions: Actions) -> None:
    """Put the commands in the menus of the trees, the page and the table, and by the evidence."""
    editor, table = window.editor, window.centre.candidates.table
    for kind, branches in window.entities.trees.items():
        branches.tree.addActions([actions[name] for name in (f"new {kind}", *_OF_A_TERM)])
    window.description.edit_wanted.connect(editor.offer_for)
    window.description.menu_wanted.connect(partial(_offer_term_menu, window, actions))
    actions["remove"].setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
    table.addActions([actions["replace"], actions["remove"]])
    window.evidence.addAction(actions["remove"])
    window.evidence.contents.addWidget(RepairBar(window, actions))
    editor.changed.connect(actions.refresh)


def _offer_term_menu(window: PaneWindow, actions: Actions, place: QPoint) -> None:
    menu = QMenu(window)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    menu.addActions([actions[name] for name in _OF_A_TERM])
    menu.popup(place)


class RepairBar(QWidget):
    """The buttons under the evidence of a statement of the files, or of one that conflicts."""

    def __init__(self, window: PaneWindow, actions: Actions) -> None:
        super().__init__()
        self._editor, self._session = window.editor, window.session
        self.obstacles = Prose()
        self._replace = actions.button("replace", "Replace…")
        self._remove = actions.button("remove", "Remove")
        self.setLayout(column(self.obstacles, holding(row(self._replace, self._remove))))
        self.hide()
        self._editor.changed.connect(self._follow)
        self._session.decisions_changed.connect(self._follow)

    def _follow(self) -> None:
        is_stated = bool(self._editor.stated())
        conflict = None if is_stated else self._editor.conflicting()
        self.setVisible(is_stated or conflict is not None)
        self._remove.setVisible(is_stated)
        self.obstacles.setVisible(conflict is not None)
        self._replace.setText("Replace that with this…" if conflict else "Replace…")
        if conflict:
            _, in_the_way = conflict
            names, tokens = self._session.workspace.names, [Token("In its way: ")]
            for number, old in enumerate(in_the_way[:_MOST_NAMED]):
                tokens += [Token("; " if number else ""), *display_tokens(old.statement, names)]
            if in_the_way[_MOST_NAMED:]:
                tokens.append(Token("; …"))
            if in_the_way[1:]:
                self._replace.setText("Replace one of those with this…")
            self.obstacles.say(tokens)
