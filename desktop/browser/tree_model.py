"""A tree of classes or properties as a Qt model."""

from typing import Any, overload

from PySide6.QtCore import QAbstractItemModel, QModelIndex, QObject, Qt
from PySide6.QtGui import QColor, QFont

from desktop.browser.looks import icon_of
from desktop.session import Session
from desktop.state.entities.tree import EntityTree, Node, Outline
from desktop.widgets.controls import tooltip
from desktop.widgets.theme import colours, icon
from desktop.widgets.views import ROOT, Index
from miner.model.terms import Term, in_full
from miner.syntax.names import Kind
from miner.syntax.quantities import counted

Role = Qt.ItemDataRole


class EntityTreeModel(QAbstractItemModel):
    """A model of an `EntityTree` with two columns: each term's name, and its size in the data."""

    def __init__(self, session: Session, kind: Kind) -> None:
        super().__init__(session)
        self._session, self._kind = session, kind
        self.sizes: dict[Term, int] = {}
        self.populated: frozenset[Term] = frozenset()
        self.tree = EntityTree(session.workspace, kind, self.sizes, Outline())

    def set_tree(self, tree: EntityTree) -> None:
        self.beginResetModel()
        self.tree = tree
        self.endResetModel()

    def node(self, index: Index) -> Node:
        return index.internalPointer() if index.isValid() else self.tree.root

    def index_of(self, term: Term) -> QModelIndex:
        """Return the index of a term's first place, or an invalid one if it is not shown."""
        node = self.tree.node_of(term)
        return self.createIndex(node.row, 0, node) if node else ROOT

    def index(self, row: int, column: int, parent: Index = ROOT) -> QModelIndex:
        children = self.tree.children(self.node(parent))
        return self.createIndex(row, column, children[row]) if 0 <= row < len(children) else ROOT

    @overload
    def parent(self, /) -> QObject | None: ...
    @overload
    def parent(self, child: Index, /) -> QModelIndex: ...
    def parent(self, child: Index | None = None, /) -> QObject | QModelIndex | None:
        if child is None:
            return super().parent()
        above = self.node(child).parent
        return self.createIndex(above.row, 0, above) if above and above.parent else ROOT

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.column() > 0 else len(self.tree.children(self.node(parent)))

    def columnCount(self, parent: Index = ROOT) -> int:
        return 2

    def hasChildren(self, parent: Index = ROOT) -> bool:
        return parent.column() <= 0 and self.tree.has_children(self.node(parent))

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        term, is_name = self.node(index).term, index.column() == 0
        if caption := self.tree.folders.get(term):
            return _folder_data(caption, role) if is_name else None
        if role == Role.DisplayRole:
            return self.tree.names.label(term) if is_name else self._size_text(term)
        if role == Role.ToolTipRole:
            return tooltip(self._description(term))
        if role == Role.ForegroundRole and term in self._session.edits.declared:
            return QColor(colours().good)
        is_unused = self._session.workspace.data is not None and term not in self.populated
        if role == Role.ForegroundRole and is_unused:
            return QColor(colours().muted)
        if role == Role.DecorationRole and is_name:
            return icon_of(self._kind, self._only_in_data(term))
        if role == Role.FontRole and is_name and self._only_in_data(term):
            font = QFont()
            font.setItalic(True)
            return font
        return None

    def _only_in_data(self, term: Term) -> bool:
        session = self._session
        return not (term in session.workspace.ontology.entities or term in session.edits.declared)

    def _size_text(self, term: Term) -> str:
        if term in self.sizes:
            return f"{self.sizes[term]:,}"
        if self._session.workspace.data is None:
            return ""
        return "…" if term in self.populated else "0"

    def _description(self, term: Term) -> str:
        lines = [self.tree.names.label(term), in_full(term)]
        unit = "instance" if self._kind == Kind.CLASS else "triple"
        if term in self.sizes:
            lines.append(counted(self.sizes[term], unit))
        elif term in self.populated:
            lines.append(f"Its {unit}s are not counted yet.")
        if self._only_in_data(term):
            lines.append("Only the data uses it; the ontology does not declare it.")
        elif term in self._session.edits.declared:
            lines.append("You have declared it, and not saved that yet.")
        return "\n".join(lines)


def _folder_data(caption: str, role: int) -> Any:
    """Return what the view shows of a folder, which holds a part of a very long list."""
    by_role = {
        Role.DisplayRole: caption,
        Role.ToolTipRole: tooltip(caption),
        Role.DecorationRole: icon("folder-outline", "muted"),
    }
    return by_role.get(Role(role))
