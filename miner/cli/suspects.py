"""`axiomine suspects`: ranking the nodes that look wrong among their peers."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from miner.cli.console import clear_progress
from miner.cli.options import add_data_options
from miner.jobs import Job

if TYPE_CHECKING:
    from miner.reports.suspects.listing import SuspectList

_SHOWN = 50
_WIDEST_CELL = 32


def add_arguments(parser: ArgumentParser) -> None:
    def file(option: str, name: str, purpose: str) -> None:
        parser.add_argument(option, type=Path, metavar=name, help=purpose)

    file("--shapes", "FILE", "also list the violations of this shapes graph")
    file("--table", "FILE.csv", "write every finding as CSV")
    file("--page", "FILE.html", "write every finding as a web page")
    file("--repairs", "FILE.ru", "write the certain repairs as SPARQL Update, without running it")
    file("--dismissed", "FILE", "leave out those dismissed in this project, or listed here by id")
    parser.add_argument(
        "--all",
        action="store_true",
        help=f"show more than the first {_SHOWN}, and the nodes of systematic defects",
    )
    add_data_options(parser)


def run(options: Namespace, job: Job) -> int:
    from miner.cli.inputs import tolerance_of, workspace_of
    from miner.reports.suspects.repairs import repairs_note
    from miner.workflows.checking.shapes_files import open_shapes
    from miner.workflows.checking.suspects import (
        list_suspects,
        outputs_of,
        read_dismissed,
        write_suspects,
    )

    outputs = outputs_of(options.table, options.page, options.repairs, options.output)
    dismissed = read_dismissed(options.dismissed, job) if options.dismissed else set()
    shapes = open_shapes(options.shapes, job, options.context) if options.shapes else None
    inputs = filter(None, [options.shapes, options.dismissed, *(shapes.imported if shapes else ())])
    workspace = workspace_of(options, job, *inputs, outputs=list(outputs.values()))
    suspects = list_suspects(workspace, tolerance_of(options), job, shapes).without(dismissed)
    for note in suspects.notes:
        job.warn(note)
    for suffix, path in outputs.items():
        write_suspects(suspects, path, suffix)
    clear_progress()
    if options.all or not outputs:
        _print(suspects, options.all)
    print(suspects.summary)
    if options.repairs:
        print(repairs_note(suspects))
    return 0


def _print(suspects: SuspectList, everything: bool) -> None:
    from miner.cli.console import print_table
    from miner.reports.suspects.listing import HEADINGS

    rows = []
    listed = suspects.findings if everything else suspects.findings[:_SHOWN]
    for finding in listed:
        rows.append([finding.id, *suspects.cells(finding)])
        if everything and finding.count > 1:
            rows += [["", *suspects.cells(finding, case)] for case in finding.cases]
    shortened = [[*map(_cut, cells), last] for *cells, last in rows]
    print_table(["Id", *HEADINGS], shortened, {"Score"})
    if more := len(suspects.findings) - len(listed):
        print(f"Not shown: {more:,} more findings. --all shows them, and --table writes them.")


def _cut(text: str) -> str:
    """Shorten a long cell in the middle, since names made up by a program differ at the end."""
    half = _WIDEST_CELL // 2
    return text if len(text) <= _WIDEST_CELL else f"{text[:half]}…{text[1 - half :]}"
