"""`axiomine check`: counting the ontology's axioms and shapes, and saying what has changed."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from miner.cli.console import REJECTED, clear_progress, print_table, printable
from miner.cli.options import add_data_options
from miner.errors import InputError
from miner.jobs import Job

if TYPE_CHECKING:
    from miner.reports.changes.comparison import Comparison
    from miner.syntax.names import Names

_NODES_PRINTED = 20


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--shapes",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="also check this shapes graph; repeatable",
    )
    parser.add_argument(
        "--since", type=Path, metavar="RUN.json", help="print only what changed since this check"
    )
    parser.add_argument("--junit", type=Path, metavar="FILE", help="also write JUnit XML")
    parser.add_argument(
        "--report", dest="page", type=Path, metavar="FILE.html", help="also write a page"
    )
    add_data_options(parser)
    parser.epilog = (
        "The exit status is 1 if a statement fails, or with --since if one that held is broken."
        " Otherwise it is 2 if something could not be counted. -o keeps the result for --since."
    )


def run(options: Namespace, job: Job) -> int:
    from miner.cli.inputs import tolerance_of, workspace_of
    from miner.reports.run_file import read_run, write_run
    from miner.workflows.checking.check import as_baseline, check, check_report_paths, write_reports
    from miner.workflows.checking.shapes_files import open_shapes

    reports = [path for path in (options.junit, options.page) if path]
    check_report_paths(options.junit, options.page, filter(None, [options.since]))
    if options.output and options.output.resolve() in [path.resolve() for path in reports]:
        raise InputError("the files to write need different names", options.output)
    earlier = read_run(options.since, job=job) if options.since else None
    files = [open_shapes(path, job, options.context) for path in options.shapes]
    imported = (path for file in files for path in file.imported)
    workspace = workspace_of(options, job, *options.shapes, *imported, outputs=reports)
    comparison = check(files, earlier, workspace, tolerance_of(options), job)
    checked = comparison.run
    if options.output and not checked.complete and options.output.is_file():
        job.warn(f"{options.output} is kept as it was, since this check is incomplete.")
    elif options.output:
        write_run(as_baseline(checked), options.output)
    write_reports(comparison, workspace.names, options.junit, options.page)
    clear_progress()
    if earlier or not options.output:
        _print_report(comparison, workspace.names)
    print(comparison.summary, file=sys.stderr if earlier or options.output else sys.stdout)
    if comparison.faults:
        return REJECTED
    if not checked.complete:
        raise InputError("the check is incomplete")
    if left_out := len(comparison.not_counted) + checked.ill_formed:
        raise InputError(f"{left_out:,} of the axioms and shapes could not be counted")
    return 0


def _print_report(comparison: Comparison, names: Names) -> None:
    """Print the statements that need a look, each above its nodes, and then the terms."""
    from miner.reports.changes.wording import nodes_text, statement_text, stray_text
    from miner.syntax.statements import id_of

    figures = ["Then", "Now"] if comparison.earlier else ["Count"]
    lines = []
    for checked in comparison.reported:
        counts = [checked.then_text, checked.now_text][-len(figures) :]
        statement = checked.candidate.statement
        lines.append([id_of(statement), checked.verdict, *counts, statement_text(checked, names)])
        if nodes := nodes_text(checked, names, _NODES_PRINTED):
            lines.append(["", "", *[""] * len(figures), f"  {nodes}"])
    print_table(["Id", "Verdict", *figures, "Statement"], lines, set(figures))
    for stray in comparison.terms:
        print(printable(stray_text(stray, names)))
