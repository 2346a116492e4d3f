"""The `axiomine` command: a subcommand if one is named, or else the window."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence

from miner.cli.main import COMMANDS, run_command, window_parser


def main(arguments: Sequence[str] | None = None) -> int:
    os.environ.setdefault(
        "OPENBLAS_NUM_THREADS", "1"
    )  # our few dense products are too small to share
    arguments = sys.argv[1:] if arguments is None else arguments
    if arguments and arguments[0] in COMMANDS:
        # A run makes many lasting values and hardly any cycles: looking for those is wasted time.
        gc.set_threshold(50_000, 20, 100)
        atexit.register(gc.freeze)
        return run_command(arguments)
    options = window_parser().parse_args(arguments)
    from desktop.application import run_window

    return run_window(options.ontology, options.data)
