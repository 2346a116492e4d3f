"""`axiomine evolve`: searching the axioms or shapes that a grammar can write."""

import sys
from argparse import ArgumentParser, Namespace, _ActionsContainer
from dataclasses import replace
from enum import StrEnum
from pathlib import Path

from miner.cli.options import add_data_options, add_detail_options, natural
from miner.files.folders import GRAMMARS
from miner.jobs import Job
from miner.search.evolution.settings import (
    DEFAULT_GRAMMAR,
    EXPLANATIONS,
    FOR_ANY_SEARCH,
    EvolutionSettings,
)


def add_arguments(parser: ArgumentParser) -> None:
    shipped = ", ".join(sorted(path.stem for path in GRAMMARS.glob("*.bnf")))
    start = parser.add_mutually_exclusive_group()
    start.add_argument(
        "--grammar",
        metavar="FILE|NAME",
        help=f"a BNF file, or one of: {shipped} (default: {DEFAULT_GRAMMAR})",
    )
    start.add_argument(
        "--continue",
        dest="earlier",
        type=Path,
        metavar="RUN.json",
        help="go on with this run, with its settings, for --effort more candidates",
    )
    parser.add_argument(
        "--class",
        dest="classes",
        action="append",
        default=[],
        metavar="IRI",
        help="only candidates about this class; repeatable",
    )
    add_detail_options(parser)
    classic = parser.add_argument_group("classic search")
    for name, explanation in EXPLANATIONS.items():
        _add_setting(parser if name in FOR_ANY_SEARCH else classic, name, explanation)
    add_data_options(parser)


def _add_setting(group: _ActionsContainer, name: str, explanation: str) -> None:
    """Add the option for a field of `EvolutionSettings`. The type of its default tells its own."""
    default = getattr(EvolutionSettings, name)
    if isinstance(default, bool):
        group.add_argument(f"--{name}", action="store_true", help=explanation)
        return
    option = group.add_argument(f"--{name.replace('_', '-')}", default=default, help=explanation)
    if default is not None:
        option.help = f"{explanation} (default: {default})"
    if isinstance(default, StrEnum):
        option.choices = list(map(str, type(default)))
    elif isinstance(default, int):
        option.type, option.metavar = natural, "N"
    else:
        option.type, option.metavar = float, "SECONDS" if default is None else "SHARE"


def run(options: Namespace, job: Job) -> int:
    from miner.cli.inputs import settings_of, tolerance_of, workspace_of
    from miner.cli.output import deliver, detail_of
    from miner.reports.run_file import read_run
    from miner.search.evolution.grammars.grammar import read_grammar
    from miner.workflows.projects.project import tolerance_from
    from miner.workflows.running.evolving import (
        EvolutionTask,
        continuation,
        find_grammar,
        load_grammar,
        recall_of,
        stop_reason_of,
    )
    from miner.workflows.running.methods import EVOLVE
    from miner.workflows.running.runs import run_method

    settings = settings_of(EvolutionSettings, options)
    if options.earlier:
        earlier = read_run(options.earlier, job=job)
        task, tolerance = continuation(earlier, settings), tolerance_from(earlier.settings)
        workspace = workspace_of(options, job)
    else:
        path = find_grammar(DEFAULT_GRAMMAR if options.grammar is None else options.grammar)
        grammar = load_grammar(path, job)
        read_grammar(grammar.text, grammar.name)  # a typing error need not wait for the data
        workspace, tolerance = workspace_of(options, job, path), tolerance_of(options)
        classes = tuple(workspace.resolve_class(name, job) for name in options.classes)
        task = EvolutionTask(grammar, replace(settings, classes=classes))
    evolved = run_method(EVOLVE, task, workspace, tolerance, job)
    deliver(evolved, workspace, options, detail_of(options))
    if reason := stop_reason_of(evolved):
        print(reason.sentence, file=sys.stderr)
    if recall := recall_of(evolved):
        print(recall, file=sys.stderr)
    return 0
