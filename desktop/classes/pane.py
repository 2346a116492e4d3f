"""The class tree with its filter. Its selection is the session's."""

from PySide6.QtCore import QItemSelectionModel, QModelIndex, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QHeaderView, QTreeView, QWidget

from desktop.classes.model import ClassTreeModel
from desktop.session import Session
from desktop.state.class_tree import ClassTree, Outline
from desktop.state.wording import in_full
from desktop.widgets.controls import column, icon_button, row, search_field
from desktop.widgets.views import Hinted
from miner.model.terms import Term

_MOST_UNFOLDED = 60
_MOST_RESELECTED = 200
_SELECT_ROW = QItemSelectionModel.SelectionFlag.Select | QItemSelectionModel.SelectionFlag.Rows


class _Tree(Hinted, QTreeView):
    pass


class ClassesPane(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.model = ClassTreeModel(session)
        self.filter = search_field("Filter classes")
        self.only_populated = icon_button(
            "eye-off-outline", "Hide the classes that have no instances", self._rebuild
        )
        self.by_size = icon_button(
            "sort-numeric-descending", "Put the largest classes first", self._rebuild
        )
        for toggle in (self.only_populated, self.by_size):
            toggle.setCheckable(True)
        self.tree = _Tree(uniformRowHeights=True, headerHidden=True, indentation=14)
        self.tree.setAccessibleName("Classes")
        self.tree.setModel(self.model)
        self.tree.setSelectionMode(QTreeView.SelectionMode.ExtendedSelection)
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        copy = QAction("Copy the IRI", self.tree)
        copy.triggered.connect(self._copy_iris)
        self.tree.addAction(copy)
        self.tree.header().setStretchLastSection(False)
        self.tree.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.setLayout(column(row(self.filter, self.only_populated, self.by_size), self.tree))
        self._rebuilding = False
        self._counted_data: object = None
        self.filter.textChanged.connect(self._rebuild)
        self.filter.returnPressed.connect(self._select_best_match)
        self.tree.selectionModel().selectionChanged.connect(self._publish_selection)
        session.workspace_changed.connect(self._load)
        session.classes_selected.connect(self._follow_selection)
        self._load()

    def _load(self) -> None:
        session, data = self._session, self._session.workspace.data
        self.model.populated = frozenset(session.workspace.data_classes)
        if data is not self._counted_data:
            self._counted_data, self.model.sizes = data, {}
            session.jobs.discard("class sizes")
            if data:
                session.jobs.stream("class sizes", data.class_sizes, self._take_sizes, self._sized)
        self._rebuild()

    def _take_sizes(self, sizes: list[tuple[Term, int]]) -> None:
        self.model.sizes.update(sizes)
        widest = f"{max(self.model.sizes.values()):,}"
        self.tree.setColumnWidth(1, self.fontMetrics().horizontalAdvance(widest) + 14)
        self.tree.viewport().update()

    def _sized(self, _: object) -> None:
        if self.by_size.isChecked():
            self._rebuild()

    def _rebuild(self) -> None:
        workspace, sizes = self._session.workspace, self.model.sizes.copy()
        outline = Outline(
            self.filter.text(), self.only_populated.isChecked(), self.by_size.isChecked()
        )
        self._session.jobs.start(
            "class tree", lambda _: ClassTree(workspace, sizes, outline), self._show
        )

    def _show(self, tree: ClassTree) -> None:
        unfolded = self._unfolded(QModelIndex())
        self._rebuilding = True
        self.model.set_tree(tree)
        self._rebuilding = False
        if len(tree.matches) <= _MOST_UNFOLDED:
            unfolded = [upper for term in tree.matches for upper in tree.path_to(term)[:-1]]
        elif self.model.rowCount() == 1:
            unfolded.append(tree.children(tree.root)[0].term)
        for term in dict.fromkeys(unfolded[: 5 * _MOST_UNFOLDED]):
            self.tree.expand(self.model.index_of(term))
        if not self.model.sizes:
            self.tree.setColumnWidth(1, 24)
        self.tree.hint = (
            "No class matches.\nClear the filter to see them all."
            if tree.total
            else "Classes appear here once you open an ontology or choose data."
        )
        self._follow_selection()

    def _unfolded(self, parent: QModelIndex) -> list[Term]:
        terms = []
        for node in self.model.node(parent).children or ():
            if node.children and self.tree.isExpanded(
                index := self.model.index(node.row, 0, parent)
            ):
                terms += [node.term, *self._unfolded(index)]
        return terms

    def _selected_terms(self) -> tuple[Term, ...]:
        indexes = (one for one in self.tree.selectionModel().selectedIndexes() if not one.column())
        terms = dict.fromkeys(self.model.node(index).term for index in indexes)
        return tuple(term for term in terms if term not in self.model.tree.folders)

    def _publish_selection(self) -> None:
        if not self._rebuilding:
            self._session.select_classes(self._selected_terms())

    def _follow_selection(self) -> None:
        wanted, selection = self._session.selected_classes, self.tree.selectionModel()
        if wanted == self._selected_terms():
            return
        self._rebuilding = True
        selection.clear()
        for term in wanted[:_MOST_RESELECTED]:
            if (index := self.model.index_of(term)).isValid():
                selection.setCurrentIndex(index, _SELECT_ROW)
                self.tree.scrollTo(index)
        self._rebuilding = False

    def _copy_iris(self) -> None:
        QApplication.clipboard().setText("\n".join(map(in_full, self._session.selected_classes)))

    def _select_best_match(self) -> None:
        names, typed = self._session.workspace.names, self.filter.text().strip().casefold()

        def distance(term: Term) -> tuple[bool, int, Term]:
            name = names.label(term).casefold()
            return not name.startswith(typed), len(name), term

        if matches := self.model.tree.matches:
            self._session.select_classes([min(matches, key=distance)])
            self.tree.setFocus()
