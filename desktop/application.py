"""Starting the window, or saying why it cannot start."""

import os
import sys

from desktop.requirements import explain_import_error, obstacle_to_window
from miner.cli.console import ERROR, report_error


def run_window(ontology: str | None, data: list[str]) -> int:
    try:
        import PySide6.QtWidgets  # noqa: F401
    except ImportError as error:
        report_error(explain_import_error(error))
        return ERROR
    if obstacle := obstacle_to_window():
        report_error(obstacle)
        return ERROR
    from desktop.qt_application import Application

    application = Application()
    window = application.open_window(ontology, data)
    status = application.exec()
    if not window.session.jobs.idle:
        # A library call that cannot be stopped would make Qt abort when it destroys the thread.
        sys.stderr.flush()
        os._exit(status)
    return status
