"""Driving the window as a user does. Import the fixtures that you use into the test module."""

import time

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QTabBar

from desktop.frame.main_window import MainWindow
from desktop.methods.catalogue import TABS
from desktop.methods.class_tab import Mode
from desktop.state import columns
from desktop.state.lines import Group, Heading
from miner.syntax.names import Kind
from miner.workflows.running.methods import Method

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier
CONTROL = Qt.KeyboardModifier.ControlModifier
PICTURE = "\ufffc"  # stands for one in plain text


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the window did not get there in time"
        QApplication.processEvents()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        time.sleep(0.004)  # unlike QTest.qWait, this lets the workers have the interpreter


def click(widget):
    assert widget.isVisible() and widget.isEnabled(), "the user could not click this"
    place = widget.rect().center()
    if isinstance(widget, QAbstractButton) and widget.inherits("QCheckBox"):
        place.setX(8)
    QTest.mouseClick(widget, LEFT, PLAIN, place)


def click_index(view, index, modifiers=PLAIN):
    assert index.isValid()
    view.scrollTo(index)
    QTest.mouseClick(view.viewport(), LEFT, modifiers, view.visualRect(index).center())


class User:
    def __init__(self, window):
        self.window = window
        self.session = window.session
        self.table = window.centre.candidates.table
        self.questions = []
        self.crashes = []
        self.session.jobs.crashed.connect(self.crashes.append)
        window.resize(1280, 720)
        window.show()
        window.activateWindow()
        QTest.qWaitForWindowActive(window, 1000)

    def settle(self):
        """Waits until no work is running or about to."""
        window, session = self.window, self.session
        QApplication.processEvents()
        wait_until(
            lambda: (
                session.jobs.idle
                and not session.runs.is_reviewing
                and not window.evidence.is_fetching
            )
        )
        QApplication.processEvents()
        if self.crashes:
            raise self.crashes.pop()

    def start(self, ontology=None, *data):
        """As `axiomine ONTOLOGY --data DATA` does."""
        self.window.documents.start(ontology and str(ontology), [str(one) for one in data])
        self.settle()
        return self

    def press(self, command):
        """Clicks the button of a command."""
        click(self.window.commands.buttons[command])
        self.settle()

    def pick(self, command):
        """Chooses a command from its menu."""
        action = self.window.commands[command]
        assert action.isEnabled(), f"{command} is disabled"
        action.trigger()
        self.settle()

    def key(self, key, modifiers=PLAIN):
        self.window.activateWindow()
        wait_until(self.window.isActiveWindow)
        QTest.keyClick(self.window.focusWidget() or self.window, key, modifiers)
        self.settle()

    def type(self, field, text):
        field.setFocus()
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Delete)
        QTest.keyClicks(field, text)
        self.settle()

    def open_tab(self, method):
        bar = self.window.centre.bar
        place = [one.name for one in TABS].index(method)
        QTest.mouseClick(bar, LEFT, PLAIN, bar.tabRect(place).center())
        self.settle()
        return self.window.centre.current

    def raise_pane(self, title):
        """Clicks the tab of a pane that is stacked with others, and returns the pane."""
        for bar in self.window.findChildren(QTabBar, options=Qt.FindDirectChildrenOnly):
            for place in range(bar.count()):
                if bar.isVisible() and bar.tabText(place) == title:
                    QTest.mouseClick(bar, LEFT, PLAIN, bar.tabRect(place).center())
        self.settle()
        dock = next(dock for dock in self.window.docks.values() if dock.windowTitle() == title)
        assert not dock.visibleRegion().isEmpty()
        return dock.widget().layout().itemAt(0).widget()

    def select_class(self, name, modifiers=PLAIN):
        term = self.session.workspace.names.resolve(name, Kind.CLASS)
        classes = self.window.classes
        click_index(classes.tree, classes.model.index_of(term), modifiers)
        self.settle()

    def find(self, text):
        """Searches from the keyboard, and takes the best that is found."""
        self.key(Qt.Key.Key_L, CONTROL)
        self.type(self.window.entities.search, text)
        self.key(Qt.Key.Key_Return)

    def follow(self, page, text):
        """Clicks the first link with this text in a page."""
        cursor = page.document().find(text)
        while not cursor.isNull() and not cursor.charFormat().isAnchor():
            cursor = page.document().find(text, cursor)
        assert not cursor.isNull() and not page.visibleRegion().isEmpty(), page.toPlainText()
        cursor.setPosition(cursor.selectionStart() + 1)
        page.setTextCursor(cursor)
        QTest.mouseClick(page.viewport(), LEFT, PLAIN, page.cursorRect(cursor).center())
        self.settle()

    def follow_in(self, view, index, text):
        """Selects a line of a view, and clicks the name with this text in it."""
        view.setCurrentIndex(index)
        view.scrollTo(index)
        self.settle()
        area = next(area for area, token in view.links.spots_in(index) if token.text == text)
        QTest.mouseClick(view.viewport(), LEFT, PLAIN, area.center())
        self.settle()

    def page(self):
        """The lines of the entity's page, without its pencils."""
        lines = self.window.description.toPlainText().replace(PICTURE, "").splitlines()
        return [" ".join(line.split()) for line in lines if line.strip()]

    def search(self, method, search):
        """Starts a run of the named method, whose search is this function of a job."""
        stand_in = Method(method, lambda *given: search(given[-1]), lambda _: {})
        self.session.runs.search(stand_in, None, method.capitalize())

    def mine(self, name):
        """Runs on a class for its patterns alone, unless another mode was chosen."""
        tab = self.window.centre.tab("mine")
        if tab.mode == Mode.CLASS:
            tab.mode_box.setCurrentText(Mode.PATTERNS)
        self.run_on(name)

    def run_on(self, name):
        self.select_class(name)
        self.press("run")

    def show(self, start):
        """Chooses what the table shows, by the start of the entry."""
        box = self.window.centre.candidates.filters.show_box
        place = box.findText(start, Qt.MatchFlag.MatchStartsWith)
        assert place >= 0, [box.itemText(one) for one in range(box.count())]
        box.setCurrentIndex(place)
        self.settle()

    def places(self):
        """Of the table's lines, without the headings."""
        lines = self.table.model().lines
        return [place for place, line in enumerate(lines) if not isinstance(line, Heading)]

    def groups(self):
        """The headings that fold lines away."""
        model = self.table.model()
        groups = (line for line in model.lines if isinstance(line, Group))
        return [model.cell(group, columns.CANDIDATE) for group in groups]

    def cells(self, column=columns.CANDIDATE):
        model, number = self.table.model(), columns.ALL.index(column)
        return [model.index(place, number).data() for place in self.places()]

    def index(self, text):
        """Of the line with this text, or this number among the cells."""
        number = text if isinstance(text, int) else self.cells().index(text)
        return self.table.model().index(self.places()[number], 1)

    def select(self, text, modifiers=PLAIN):
        """Clicks a line, and returns its candidate, row or form."""
        index = self.index(text)
        line = self.table.model().lines[index.row()]
        click_index(self.table, index.siblingAtColumn(0), modifiers)  # on no name
        self.table.setFocus()
        self.settle()
        return line

    def toggle(self, text):
        """Clicks the arrow of a row, or the tick of a form."""
        index = self.index(text)
        self.table.scrollTo(index)
        area = self.table.visualRect(index)
        indent = self.table.cells.indent_of(self.table.model().lines[index.row()])
        spot = QPoint(area.left() + indent - 6, area.center().y())
        QTest.mouseClick(self.table.viewport(), LEFT, PLAIN, spot)
        self.table.setFocus()
        self.settle()

    def notice(self, key="latest"):
        banner = self.window.centre.notices.banners.get(key)
        return banner.notice.text if banner else None

    def take_up(self, key, caption):
        """Clicks a button of a notice."""
        click(self.window.centre.notices.banners[key].buttons[caption])
        self.settle()

    @property
    def dialog(self):
        return QApplication.activeModalWidget()

    def will_answer(self, caption):
        """Clicks this button in the next question that the window asks."""
        timer = QTimer(self.window, interval=10)

        def answer():
            if self.dialog and self.dialog.inherits("QMessageBox"):
                timer.stop()
                box = self.dialog
                self.questions.append(box.text())
                buttons = {one.text().replace("&", ""): one for one in box.buttons()}
                click(buttons.get(caption, buttons["Cancel"]))
                assert caption in buttons, list(buttons)

        timer.timeout.connect(answer)
        timer.start()

    def will_choose(self, *paths):
        """Picks these in the next file dialog."""
        timer = QTimer(self.window, interval=10)

        def choose():
            if isinstance(dialog := self.dialog, QFileDialog):
                timer.stop()
                dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
                field = dialog.focusWidget()
                several = " ".join(f'"{path}"' for path in paths)
                field.setText(several if len(paths) > 1 else str(paths[0]))
                dialog.accept()
                if dialog.isVisible():
                    dialog.reject()

        timer.timeout.connect(choose)
        timer.start()

    def leave(self):
        """Ends the window without a question, and fails if a thread outlives it."""
        while self.dialog:
            self.dialog.reject()
        stopped = self.session.jobs.shut_down(10)
        assert stopped, "a thread is still running"
        self.window.hide()
        self.window.deleteLater()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        assert not self.crashes


@pytest.fixture
def new_user(qtbot, home):
    """Opens a window each time that it is called."""
    users = []
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)

    def open_window():
        users.append(User(MainWindow()))
        return users[-1]

    yield open_window
    for one in users:
        one.leave()


@pytest.fixture
def user(new_user):
    """Someone at an empty window: `user.start(ontology, data)`, `user.window`, `user.session`."""
    return new_user()


@pytest.fixture
def window(user):
    return user.window
