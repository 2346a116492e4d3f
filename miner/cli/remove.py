"""`axiomine remove`: taking typed axioms, or candidates of a run, out of an ontology file."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from miner.cli.console import clear_progress, printable
from miner.cli.editing import print_diff, typed_axiom
from miner.cli.options import add_context_option
from miner.errors import InputError
from miner.jobs import Job

if TYPE_CHECKING:
    from miner.model.candidates import Statement


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("ontology", type=Path, metavar="ONTOLOGY")
    parser.add_argument(
        "--axiom",
        action="append",
        default=[],
        metavar="TEXT",
        help="in functional or Manchester syntax, with the file's prefixes or names; "
        "an annotation is AnnotationAssertion(…); repeatable",
    )
    parser.add_argument(
        "--run", type=Path, metavar="RUN.json", help="take candidates from this run"
    )
    parser.add_argument(
        "--id", action="extend", nargs="+", default=[], help="these axioms or shapes of the run"
    )
    add_context_option(parser)
    parser.add_argument("--dry-run", action="store_true", help="print the diff and write nothing")


def run(options: Namespace, job: Job) -> int:
    from miner.workflows.data.sources import DataSource
    from miner.workflows.workspace import open_workspace
    from miner.workflows.writing.removing import ToRemove, consequence_lines
    from miner.workflows.writing.saving import consequences_of, plan_changes, write_edit

    if bool(options.run) != bool(options.id):
        raise InputError("--run and --id need each other")
    if not options.run and not options.axiom:
        raise InputError("say what to remove: --axiom, or --run with --id")
    chosen = _chosen(options.run, options.id) if options.run else []
    workspace = open_workspace(options.ontology, DataSource(contexts=tuple(options.context)), job)
    names = workspace.names
    typed = dict(typed_axiom(text, names) for text in options.axiom)
    edit = plan_changes(workspace.ontology, (), ToRemove([*typed, *chosen], names), job)
    lines = list(consequence_lines(consequences_of(edit, job), names))
    if not options.dry_run:
        edit = write_edit(edit, job)
    clear_progress()
    if options.dry_run:
        print_diff(edit.whole_diff)
    verb = "to remove" if options.dry_run else "removed"
    lines += [f"{part.path}: {_amount(part.removed)} {verb}" for part in edit.by_file]
    for line in lines:
        print(printable(line), file=sys.stderr)
    return 0


def _chosen(path: Path, ids: list[str]) -> list[Statement]:
    """Return the statements of the candidates with these ids. A row's id names no one statement."""
    from miner.reports.run_file import read_run
    from miner.syntax.statements import id_of

    statements = (candidate.statement for candidate in read_run(path, False, ids).candidates)
    by_id = {id_of(statement): statement for statement in statements}
    for wanted in ids:
        if wanted not in by_id:
            hint = "for a row, give the id of one of its forms, which --forms shows"
            raise InputError(f"no candidate has the id '{wanted}'; {hint}", path)
    return [by_id[wanted] for wanted in ids]


def _amount(statements: Sequence[Statement]) -> str:
    from miner.model.shape_parts import parts_of
    from miner.model.shapes import Shape
    from miner.syntax.quantities import counted

    shapes = [statement for statement in statements if isinstance(statement, Shape)]
    numbers = {
        "axiom": len(statements) - len(shapes),
        "constraint": sum(len(parts_of(shape)) for shape in shapes),
    }
    return " and ".join(counted(number, noun) for noun, number in numbers.items() if number)
