"""The command line: its subcommands, and how their errors are reported.

Each subcommand is a module with `add_arguments(parser)` and `run(options, job)`, which returns the
exit status. It imports its heavy libraries only when it runs.
"""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from difflib import get_close_matches
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from miner.cli.console import ERROR, console_job, report_error
from miner.errors import AxiomineError
from miner.jobs import Cancelled
from miner.version import VERSION

COMMANDS = {
    "mine": "find the patterns that the instances of one class share",
    "survey": "find the axioms and shapes of the whole graph",
    "evolve": "search the axioms or shapes that a grammar can write",
    "define": "learn the definition of a class, or of a list of examples",
    "score": "count the evidence for axioms",
    "validate": "judge a shapes graph, tolerating an error rate",
    "check": "count the ontology's axioms and shapes, and say what broke",
    "suspects": "rank the nodes that look wrong among their peers",
    "add": "insert axioms into an ontology file",
    "remove": "take axioms, annotations or constraints out of an ontology file",
    "export": "write a run's shapes, axioms, table, diagram or page",
}


class Parser(argparse.ArgumentParser):
    """A parser whose errors are one line, like all others."""

    def error(self, message: str) -> NoReturn:
        report_error(f"{message} (see {self.prog} --help)")
        raise SystemExit(ERROR)


def window_parser() -> Parser:
    """Return the parser of the arguments when no subcommand is given."""
    listed = "\n".join(f"  {name:<10}{summary}" for name, summary in COMMANDS.items())
    parser = Parser(
        prog="axiomine",
        usage="axiomine [ONTOLOGY] [--data SOURCE]...\n       axiomine COMMAND ...",
        description="Mine OWL axioms and SHACL shapes from RDF data.\n"
        "Without a command it opens the window; with nothing given, on the example.",
        epilog=f"commands (each has its own --help):\n{listed}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "ontology",
        nargs="?",
        type=_not_a_command,
        metavar="ONTOLOGY",
        help="an ontology or a project",
    )
    parser.add_argument(
        "--data",
        action="append",
        default=[],
        metavar="SOURCE",
        help="a file, a folder or an endpoint URL; repeatable for files",
    )
    parser.add_argument("--version", action="version", version=f"Axiomine {VERSION}")
    return parser


def run_command(arguments: Sequence[str]) -> int:
    """Run `COMMAND ...`, and return the exit status."""
    _accept_any_character()
    name = arguments[0]
    command = import_module(f"miner.cli.{name}")
    parser = Parser(prog=f"axiomine {name}", description=f"{COMMANDS[name].capitalize()}.")
    command.add_arguments(parser)
    options = parser.parse_args(arguments[1:])
    try:
        with console_job() as job:
            status: int = command.run(options, job)
            sys.stdout.flush()
            return status
    except BrokenPipeError:  # the reader, say `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (Cancelled, KeyboardInterrupt):
        report_error("stopped before anything was found")
    except AxiomineError as error:
        report_error(str(error))
    except OSError as error:
        report_error(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except MemoryError:
        report_error("out of memory")
    except Exception as error:
        if os.environ.get("AXIOMINE_DEBUG"):
            raise
        report_error(f"unexpected {error!r}; set AXIOMINE_DEBUG=1 for details to report")
    return ERROR


def _not_a_command(word: str) -> str:
    """Refuse a misspelt or misplaced command, which must not open a window in a script."""
    if word.isalpha() and not Path(word).exists():
        if word in COMMANDS:
            raise argparse.ArgumentTypeError(f"the command '{word}' must come before its options")
        close = get_close_matches(word.lower(), COMMANDS, n=1)
        hint = f"did you mean '{close[0]}'?" if close else f"the commands are {', '.join(COMMANDS)}"
        raise argparse.ArgumentTypeError(f"'{word}' is neither a file nor a command; {hint}")
    return word


def _accept_any_character() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
