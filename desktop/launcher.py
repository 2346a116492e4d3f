"""The `axiomine` command: a subcommand if one is named, or else the window."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence

from miner.cli.console import ERROR, report_error
from miner.cli.main import COMMANDS, run_command, window_parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Do what the arguments ask, and return the exit status."""
    # Our few dense products are too small to share among threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    arguments = sys.argv[1:] if arguments is None else arguments
    if arguments and arguments[0] in COMMANDS:
        # A run makes many lasting values and hardly any cycles: looking for those is wasted time.
        gc.set_threshold(50_000, 20, 100)
        atexit.register(gc.freeze)
        return run_command(arguments)
    options = window_parser().parse_args(arguments)
    return _run_window(options.ontology, options.data)


def _run_window(ontology: str | None, data: list[str]) -> int:
    """Show the window until it is closed, or say why it cannot start."""
    from desktop.requirements import explain_import_error, obstacle_to_window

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
