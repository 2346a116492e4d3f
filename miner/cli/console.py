"""Progress, warnings and errors on standard error, and Ctrl-C as a request to stop."""

import re
import shutil
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from miner.jobs import Job, Progress

REJECTED, ERROR = 1, 2  # exit statuses
NOT_APPLICABLE = "-"  # the cell of a score that a candidate does not have

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f]+")


def printable(text: str) -> str:
    """Return the text as one line that cannot drive the terminal, whatever the data holds."""
    return _CONTROL_CHARACTERS.sub(" ", text)


def report_error(message: str) -> None:
    print(f"axiomine: error: {printable(message)}", file=sys.stderr)


def clear_progress() -> None:
    _overwrite_line("")


@contextmanager
def console_job() -> Iterator[Job]:
    """Give a job that reports on standard error.

    The first Ctrl-C cancels the job, so that results are kept. A second ends the process.
    """
    job = Job(_show_progress, _show_warning)

    def interrupt(*_: object) -> None:
        job.cancel()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    in_main_thread = threading.current_thread() is threading.main_thread()
    previous = signal.signal(signal.SIGINT, interrupt) if in_main_thread else None
    try:
        yield job
    finally:
        clear_progress()
        if previous is not None:
            signal.signal(signal.SIGINT, previous)


def _show_progress(progress: Progress) -> None:
    if progress.total:
        _overwrite_line(f"{progress.message}: {(progress.done or 0) / progress.total:.0%}")
    else:
        _overwrite_line(progress.message + (f": {progress.done:,}" if progress.done else ""))


def _show_warning(message: str) -> None:
    clear_progress()
    print(f"axiomine: warning: {printable(message)}", file=sys.stderr)


def _overwrite_line(text: str) -> None:
    if sys.stderr.isatty():
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{printable(text)[:width]:<{width}}\r", end="", file=sys.stderr, flush=True)


def print_table(headings: Sequence[str], rows: Sequence[Sequence[str]], right: set[str]) -> None:
    """Print aligned columns. Those whose heading is in `right` are aligned to the right.

    The last column is never cut or wrapped, so that it can be searched and copied.
    """
    if not rows:
        return
    table = [headings, *([printable(cell) for cell in row] for row in rows)]
    widths = [max(len(row[column]) for row in table) for column in range(len(headings) - 1)]
    for row in table:
        cells = [
            cell.rjust(width) if heading in right else cell.ljust(width)
            for cell, width, heading in zip(row, widths, headings, strict=False)
        ]
        print("  ".join([*cells, row[-1]]))
    print()
