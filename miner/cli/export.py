"""`axiomine export`"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from miner.errors import InputError
from miner.jobs import Job


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("run", type=Path, metavar="RUN.json")
    parser.add_argument("--recommended", action="store_true", help="leave out the rest")
    parser.add_argument(
        "--shapes",
        type=Path,
        metavar="FILE",
        help="a shapes graph in Turtle; what the file already holds is kept",
    )
    parser.add_argument("--no-counts", action="store_true", help="leave counts out of the shapes")
    parser.add_argument(
        "--axioms", type=Path, metavar="FILE", help="a new ontology, in the extension's syntax"
    )
    parser.add_argument("--table", type=Path, metavar="FILE", help="a CSV table")


def run(options: Namespace, job: Job) -> int:
    from miner.files.outputs import Output
    from miner.files.writing import check_output
    from miner.reports.run_file import read_run
    from miner.reports.shapes_graph.exporting import export_shapes
    from miner.workflows.exporting import export_axioms, export_table, names_of
    from miner.workflows.saving import check_replaceable

    outputs = [path for path in (options.shapes, options.axioms, options.table) if path]
    if not outputs:
        raise InputError("say what to write: --shapes, --axioms or --table")
    if len({path.resolve() for path in outputs}) < len(outputs):
        raise InputError("--shapes, --axioms and --table each need a file of their own")
    for path in outputs:
        check_output(path, [options.run], Output.TABLE if path == options.table else None)
    if options.axioms:
        check_replaceable(options.axioms)
    stored = read_run(options.run, options.recommended)
    names, chosen = names_of(stored), stored.candidates
    if options.shapes:
        count = export_shapes(chosen, names, options.shapes, with_counts=not options.no_counts)
        _report(options.shapes, count, "shapes")
    if options.axioms:
        _report(options.axioms, export_axioms(chosen, names, options.axioms), "axioms")
    if options.table:
        _report(options.table, export_table(chosen, names, options.table), "rows")
    return 0


def _report(path: Path, count: int, what: str) -> None:
    print(f"{path}: {what} written: {count:,}", file=sys.stderr)
