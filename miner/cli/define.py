"""`axiomine define`: learning the definition of a class, or of a list of examples."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from miner.cli.options import add_data_options, add_ignore_option, add_sure_option, natural
from miner.errors import InputError
from miner.jobs import Job
from miner.search.definitions.settings import DefinitionSettings

if TYPE_CHECKING:
    from miner.model.candidates import Candidate, Fit
    from miner.reports.run_file import Run
    from miner.syntax.names import Names

_NUMBER_HEADINGS = ("Precision", "Recall", "Length", "Wrong")
_NODES_SHOWN = 10


def add_arguments(parser: ArgumentParser) -> None:
    subject = parser.add_mutually_exclusive_group(required=True)
    subject.add_argument(
        "--class", dest="known", metavar="IRI", help="tell its instances from all other nodes"
    )
    subject.add_argument(
        "--positive", type=Path, metavar="FILE", help="examples of the class, one IRI a line"
    )
    parser.add_argument(
        "--negative", type=Path, metavar="FILE", help="counterexamples (default: all other nodes)"
    )
    parser.add_argument("--name", metavar="IRI", help="the class that the examples are of")
    parser.add_argument(
        "--depth",
        type=natural,
        default=DefinitionSettings.depth,
        metavar="N",
        help="nested restrictions (default: %(default)s)",
    )
    parser.add_argument("--time", type=float, metavar="SECONDS", help="cut the search short")
    add_ignore_option(parser)
    add_sure_option(parser)
    add_data_options(parser)


def run(options: Namespace, job: Job) -> int:
    from miner.cli.console import clear_progress
    from miner.cli.inputs import settings_of, tolerance_of, workspace_of
    from miner.cli.output import Detail, deliver
    from miner.syntax.names import Kind
    from miner.syntax.node_list import read_nodes
    from miner.workflows.running.methods import DEFINE
    from miner.workflows.running.runs import run_method
    from miner.workflows.workspace import class_named

    if options.positive and not options.name:
        raise InputError("--positive needs --name, for the class that the examples are of")
    if not options.positive and (options.name or options.negative):
        raise InputError("--name and --negative go with --positive, not with --class")
    files = {side: path for side in ("positive", "negative") if (path := getattr(options, side))}
    workspace = workspace_of(options, job, *files.values())
    names = workspace.names
    if options.positive:
        defined = class_named(options.name, workspace)
    else:
        defined = names.resolve(options.known, Kind.CLASS)
    settings = settings_of(
        DefinitionSettings,
        options,
        defined=defined,
        ignored=tuple(options.ignore),
        **{side: read_nodes(path, names) for side, path in files.items()},
    )
    definitions = run_method(DEFINE, settings, workspace, tolerance_of(options), job)
    clear_progress()
    if options.output:
        deliver(definitions, workspace, options, Detail.CANDIDATES)
    else:
        _print(definitions, names, options.sure)
    return 0


def _print(definitions: Run, names: Names, wants_sure: bool) -> None:
    from miner.cli.console import print_table, printable
    from miner.cli.empty_lists import why_empty
    from miner.cli.output import RIGHT_ALIGNED, SCORE_HEADINGS, only_sure, sure_footnotes
    from miner.syntax.quantities import counted

    shown = only_sure(definitions) if wants_sure else definitions
    learnt = [(candidate, candidate.fit) for candidate in shown.candidates if candidate.fit]
    headings = ("Id", "", *_NUMBER_HEADINGS, *SCORE_HEADINGS, "Why not", "Definition")
    lines = [_line(candidate, fit, names) for candidate, fit in learnt]
    print_table(headings, lines, {*_NUMBER_HEADINGS, *RIGHT_ALIGNED})
    if wants_sure:
        print(*sure_footnotes(definitions), sep="\n")
        return
    recommended = sum(candidate.review.recommended for candidate, _ in learnt)
    print(f"{counted(len(learnt), 'definition')}, {recommended:,} recommended (*).")
    for line in _about_the_first(*learnt[0], names) if learnt else why_empty(definitions):
        print(printable(line))


def _line(candidate: Candidate, fit: Fit, names: Names) -> list[str]:
    from miner.cli.output import score_cells
    from miner.syntax.display import display_text
    from miner.syntax.statements import id_of

    return [
        id_of(candidate.statement),
        "*" if candidate.review.recommended else "",
        fit.precision.percentage,
        fit.recall.percentage,
        str(fit.length),
        f"{fit.mistakes:,}",
        *score_cells(candidate),
        candidate.review.reason,
        display_text(candidate.statement, names),
    ]


def _about_the_first(candidate: Candidate, fit: Fit, names: Names) -> Iterator[str]:
    """Yield the lines that say what the best definition gets wrong."""
    yield f"The first covers {fit.true_positives:,} of {fit.recall.reference:,} positives."
    for mistake, number, nodes in (
        ("It leaves out", fit.false_negatives, fit.wrongly_excluded),
        ("It wrongly takes in", fit.false_positives, fit.wrongly_included),
    ):
        if number:
            shown = ", ".join(map(names.label, nodes[:_NODES_SHOWN]))
            more = ", …" if number > _NODES_SHOWN else ""
            yield f"{mistake} {number:,}: {shown}{more}"
    yield from candidate.notes
    if not candidate.review.recommended:
        yield candidate.review.explanation
