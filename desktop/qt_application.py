"""The application object: unexpected errors, garbage, Ctrl-C and files that the system opens."""

import gc
import os
import platform
import signal
import sys
import traceback
from pathlib import Path

from PySide6.QtCore import QEvent, QMessageLogContext, QObject, QTimer, QtMsgType, qVersion
from PySide6.QtCore import qInstallMessageHandler as install_message_handler
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from desktop.frame.main_window import MainWindow
from desktop.jobs import message_of
from desktop.requirements import explain_failed_start
from desktop.widgets.dialogs import TextDialog
from desktop.widgets.theme import application_icon
from miner.cli.console import ERROR, report_error
from miner.errors import AxiomineError
from miner.version import VERSION

_SWITCH_SECONDS = 0.001  # how long a worker may keep the window waiting for the interpreter
_COLLECTION_MILLISECONDS = 50
_FULL_COLLECTION_MILLISECONDS = 60_000
_APOLOGY = (
    "Something went wrong inside Axiomine. Your decisions are kept, and you can go on working. "
    "If you report it, please include these details."
)


class Application(QApplication):
    """The Qt application. If Qt cannot start, it says why and exits, where Qt would abort."""

    def __init__(self) -> None:
        warnings: list[str] = []

        def while_starting(kind: QtMsgType, _: QMessageLogContext, message: str) -> None:
            warnings.append(message)
            if kind == QtMsgType.QtFatalMsg:
                report_error(explain_failed_start(warnings[0]))
                os._exit(ERROR)

        self._window: MainWindow | None = None
        install_message_handler(while_starting)
        super().__init__(["axiomine"])
        install_message_handler(None)
        self.setApplicationName("Axiomine")
        self.setApplicationVersion(VERSION)
        self.setDesktopFileName("org.axiomine.Axiomine")
        self.setStyle("Fusion")
        self.setWindowIcon(application_icon())

    def open_window(self, ontology: str | None, data: list[str]) -> MainWindow:
        sys.setswitchinterval(_SWITCH_SECONDS)
        window = self._window = MainWindow()
        _GarbageCollector(window)
        reporter = ErrorReporter(window)
        sys.excepthook = lambda _, error, __: reporter.report(error)
        signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
        window.show()
        QTimer.singleShot(0, window, lambda: window.documents.start(ontology, data))
        return window

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and self._window:
            self._window.documents.open_path(Path(event.file()))
            return True
        return super().event(event)


class ErrorReporter(QObject):
    """Shows an exception that nothing caught, after saving the user's decisions."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._is_showing = False
        window.session.jobs.crashed.connect(self.report)

    def report(self, error: BaseException) -> None:
        if message := message_of(error):
            self._window.session.report_error(message)
            return
        details = "".join(traceback.format_exception(error))
        if sys.stderr:
            print(details, file=sys.stderr)
        if self._is_showing:  # a fault in painting comes again with every frame
            return
        self._is_showing = True
        try:
            self._window.documents.projects.keeper.write_now()
        except (AxiomineError, OSError) as failure:
            details += f"\nThe decisions could not be copied to disk: {failure}"
        versions = f"Axiomine {VERSION}, Python {platform.python_version()}, Qt {qVersion()}"
        details = f"{versions}, {platform.platform()}\n\n{details}"
        QTimer.singleShot(0, self, lambda: self._show(details))

    def _show(self, details: str) -> None:
        parent = QApplication.activeModalWidget() or self._window
        dialog = TextDialog(parent, "Unexpected error", _APOLOGY, details)
        dialog.destroyed.connect(lambda: setattr(self, "_is_showing", False))
        dialog.open()


class _GarbageCollector(QObject):
    """Collects garbage in the window's thread, and all of it only while nothing runs.

    Left to itself, Python would stop every thread to walk a large table of candidates, and could
    destroy a widget from a worker.
    """

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        gc.disable()
        gc.freeze()
        for interval, collect in (
            (_COLLECTION_MILLISECONDS, self._collect_young),
            (_FULL_COLLECTION_MILLISECONDS, self._collect_all),
        ):
            timer = QTimer(self, interval=interval)
            timer.timeout.connect(collect)
            timer.start()
        self._is_due = False
        window.session.workspace_changed.connect(self._note_work)
        window.session.runs.finished.connect(self._note_work)

    def _collect_young(self) -> None:
        young_objects, threshold = gc.get_count()[0], gc.get_threshold()[0]
        if young_objects > threshold:
            gc.collect(1)

    def _note_work(self) -> None:
        self._is_due = True

    def _collect_all(self) -> None:
        if self._is_due and self._window.session.jobs.idle:
            self._is_due = False
            gc.collect()
