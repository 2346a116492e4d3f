"""The tree of one kind of entity. Its selection is the session's."""

from collections.abc import Iterator

from PySide6.QtCore import QItemSelectionModel, QModelIndex, QObject, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QTreeView

from desktop.browser.tree_model import EntityTreeModel
from desktop.browser.tree_view import EntityTreeView
from desktop.navigation import Place
from desktop.session import Session
from desktop.state.entities.tree import EntityTree, Outline, populated_of
from miner.jobs import Job
from miner.model.terms import Term, in_full
from miner.syntax.names import Kind

_MOST_UNFOLDED = 60  # a tree with no more terms than this opens in full
_MOST_EXPANDED = 5 * _MOST_UNFOLDED
_MOST_RESELECTED = 200
_SELECT_ROW = QItemSelectionModel.SelectionFlag.Select | QItemSelectionModel.SelectionFlag.Rows


class Branches(QObject):
    """The controller of one tree, which keeps it up with the workspace, outline and selection."""

    def __init__(self, session: Session, kind: Kind, plural: str) -> None:
        super().__init__(session)
        self._session, self.kind, self._plural = session, kind, plural
        self._outline = Outline()
        self._is_following = False  # the selection is being set from here, not by the user
        self._counted_data: object = None
        self.model = EntityTreeModel(session, kind)
        self.tree = EntityTreeView(self.model)
        self.tree.setAccessibleName(plural.capitalize())
        self.tree.setSelectionMode(QTreeView.SelectionMode.ExtendedSelection)
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        copy = QAction("Copy the IRI", self.tree)
        copy.triggered.connect(self._copy_iris)
        self.tree.addAction(copy)
        self.tree.selectionModel().selectionChanged.connect(self.publish_selection)
        self.tree.clicked.connect(self.publish_selection)
        session.workspace_changed.connect(self._load)
        session.edits_changed.connect(self._rebuild)
        session.navigation.moved.connect(self._follow_selection)
        self._load()

    def set_outline(self, outline: Outline) -> None:
        self._outline = outline
        self._rebuild()

    def publish_selection(self) -> None:
        """Make what the user selected in this tree the session's place."""
        if not self._is_following:
            self._session.navigation.visit(Place(self._selected_terms(), self.kind))

    def _load(self) -> None:
        """Rebuild the tree for a new workspace, and count again if its data is new."""
        session, data = self._session, self._session.workspace.data
        self.model.populated = populated_of(session.workspace, self.kind)
        if data is not self._counted_data:
            self._counted_data, self.model.sizes = data, {}
            slot = f"{self.kind} sizes"
            session.jobs.discard(slot)
            if data:
                is_class, wanted = self.kind == Kind.CLASS, self.model.populated

                def sizes(job: Job) -> Iterator[tuple[Term, int]]:
                    if is_class:
                        return data.class_sizes(job)
                    return data.lookup().property_sizes(sorted(wanted), job)

                session.jobs.stream(slot, sizes, self._take_sizes, self._sort_if_by_size)
        self._rebuild()

    def _take_sizes(self, sizes: list[tuple[Term, int]]) -> None:
        self.model.sizes.update(sizes)
        self.tree.fit_names()

    def _sort_if_by_size(self, _: object) -> None:
        if self._outline.by_size:
            self._rebuild()

    def _rebuild(self) -> None:
        workspace, sizes, outline = self._session.workspace, self.model.sizes.copy(), self._outline
        edits = self._session.edits
        self._session.jobs.start(
            f"{self.kind} tree",
            lambda _: EntityTree(workspace, self.kind, sizes, outline, edits),
            self._show,
        )

    def _show(self, tree: EntityTree) -> None:
        """Put a new tree in the view, with the same branches open and the same selection."""
        unfolded = self._unfolded(QModelIndex())
        self._is_following = True
        self.model.set_tree(tree)
        self._is_following = False
        if len(tree.matches) <= _MOST_UNFOLDED:
            unfolded = [upper for term in tree.matches for upper in tree.path_to(term)[:-1]]
        elif self.model.rowCount() == 1:
            unfolded.append(tree.children(tree.root)[0].term)
        for term in dict.fromkeys(unfolded[:_MOST_EXPANDED]):
            self.tree.expand(self.model.index_of(term))
        workspace = self._session.workspace
        if tree.total:
            self.tree.hint = f"The data uses none of the {self._plural}."
        elif workspace.data or workspace.ontology.path:
            self.tree.hint = f"There are no {self._plural}."
        else:
            self.tree.hint = "Open an ontology or choose data."
        self._follow_selection()

    def _unfolded(self, parent: QModelIndex) -> list[Term]:
        """Return the terms below `parent` whose branches are open."""
        terms = []
        for node in self.model.node(parent).children or ():
            if not node.children:
                continue
            index = self.model.index(node.row, 0, parent)
            if self.tree.isExpanded(index):
                terms += [node.term, *self._unfolded(index)]
        return terms

    def _selected_terms(self) -> tuple[Term, ...]:
        indexes = (
            index for index in self.tree.selectionModel().selectedIndexes() if not index.column()
        )
        terms = dict.fromkeys(self.model.node(index).term for index in indexes)
        return tuple(term for term in terms if term not in self.model.tree.folders)

    def _follow_selection(self) -> None:
        """Select in this tree what is selected in the session."""
        session, selection = self._session, self.tree.selectionModel()
        if self.kind == Kind.CLASS:
            wanted = session.selected_classes
        elif session.navigation.place.kind == self.kind:
            wanted = session.navigation.place.terms
        else:
            return
        if wanted == self._selected_terms():
            return
        self._is_following = True
        selection.clear()
        for term in wanted[:_MOST_RESELECTED]:
            if (index := self.model.index_of(term)).isValid():
                selection.setCurrentIndex(index, _SELECT_ROW)
                self.tree.scrollTo(index)
        self._is_following = False

    def _copy_iris(self) -> None:
        QApplication.clipboard().setText("\n".join(map(in_full, self._selected_terms())))
