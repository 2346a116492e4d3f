"""`axiomine export`: writing a run's shapes, axioms, table, diagram or page."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from pathlib import Path

from miner.cli.console import clear_progress
from miner.cli.options import add_sure_option
from miner.cli.stored_runs import sure_of
from miner.errors import InputError
from miner.jobs import Job


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("run", type=Path, metavar="RUN.json")
    chosen = parser.add_mutually_exclusive_group()
    chosen.add_argument("--recommended", action="store_true", help="leave out the rest")
    add_sure_option(chosen)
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
    parser.add_argument("--shex", type=Path, metavar="FILE", help="the shapes as ShExC")
    parser.add_argument("--diagram", type=Path, metavar="FILE.svg", help="the schema as a picture")
    parser.add_argument(
        "--page", type=Path, metavar="FILE.html", help="the diagram, and a table for each class"
    )


def run(options: Namespace, job: Job) -> int:
    from miner.reports.run_file import read_run
    from miner.reports.run_names import names_of
    from miner.reports.schema.background import Background
    from miner.reports.shapes_graph.exporting import export_shapes
    from miner.workflows.schema import exports
    from miner.workflows.writing.exporting import export_axioms, export_table

    _check_outputs(options)
    stored = read_run(options.run, options.recommended or options.sure)
    try:
        Background.from_json(stored.schema)  # so that damage shows before anything is written
    except InputError as error:
        raise InputError(error.reason, options.run) from None
    names, chosen = names_of(stored), stored.candidates
    if options.sure:
        chosen = sure_of(stored.candidates, options.run, job)
    if options.shapes:
        count = export_shapes(chosen, names, options.shapes, with_counts=not options.no_counts)
        _report(options.shapes, count, "shapes")
    if options.axioms:
        _report(options.axioms, export_axioms(chosen, names, options.axioms), "axioms")
    if options.table:
        _report(options.table, export_table(chosen, names, options.table), "rows")
    if options.shex:
        _report(options.shex, exports.export_shex(stored, chosen, options.shex, job), "shapes")
    suggested = chosen if options.sure else None
    if (options.recommended or options.sure) and (options.diagram or options.page):
        stored = read_run(options.run)  # for the counts of what the ontology says
    if options.diagram:
        count = exports.export_diagram(stored, options.diagram, suggested)
        _report(options.diagram, count, "classes")
    if options.page:
        _report(options.page, exports.export_page(stored, options.page, job, suggested), "classes")
    return 0


def _check_outputs(options: Namespace) -> None:
    """Refuse the request before anything is written, if any of its files cannot be."""
    from miner.files.outputs import Output
    from miner.files.writing import check_output
    from miner.workflows.schema.exports import check_is_svg
    from miner.workflows.writing.saving import check_replaceable

    kinds = {"shapes": None, "axioms": None, "table": Output.TABLE}
    kinds |= {"shex": Output.SHEX, "diagram": Output.IMAGE, "page": Output.PAGE}
    outputs = {name: path for name in kinds if (path := getattr(options, name))}
    if not outputs:
        raise InputError(f"say what to write: {_listed_options(kinds, 'or')}")
    if len({path.resolve() for path in outputs.values()}) < len(outputs):
        raise InputError(f"{_listed_options(outputs, 'and')} each need a file of their own")
    for name, path in outputs.items():
        check_output(path, [options.run], kinds[name])
    if options.diagram:
        check_is_svg(options.diagram)
    if options.axioms:
        check_replaceable(options.axioms)


def _listed_options(names: Iterable[str], word: str) -> str:
    *first, last = (f"--{name}" for name in names)
    return f"{', '.join(first)} {word} {last}"


def _report(path: Path, count: int, what: str) -> None:
    clear_progress()
    print(f"{path}: {what} written: {count:,}", file=sys.stderr)
