"""`axiomine evolve`"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from enum import StrEnum

from miner.cli.options import add_data_options, add_detail_options, natural
from miner.files.bundled import GRAMMARS
from miner.jobs import Job
from miner.search.evolution.settings import EXPLANATIONS, FOR_ANY_SEARCH, EvolutionSettings


def add_arguments(parser: ArgumentParser) -> None:
    shipped = ", ".join(sorted(path.stem for path in GRAMMARS.glob("*.bnf")))
    parser.add_argument(
        "--grammar", required=True, metavar="FILE|NAME", help=f"a BNF file, or one of: {shipped}"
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
        default = getattr(EvolutionSettings, name)
        add = (parser if name in FOR_ANY_SEARCH else classic).add_argument
        option = add(f"--{name.replace('_', '-')}", default=default, help=explanation)
        if default is not None:
            option.help = f"{explanation} (default: {default})"
        if isinstance(default, StrEnum):
            option.choices = list(map(str, type(default)))
        elif isinstance(default, int):
            option.type, option.metavar = natural, "N"
        else:
            option.type, option.metavar = float, "SECONDS" if default is None else "SHARE"
    add_data_options(parser)


def run(options: Namespace, job: Job) -> int:
    from miner.cli.inputs import settings_of, tolerance_of, workspace_of
    from miner.cli.output import deliver, detail_of
    from miner.search.evolution.grammars.grammar import read_grammar
    from miner.syntax.names import Kind
    from miner.workflows.evolving import EvolutionTask, find_grammar, load_grammar
    from miner.workflows.methods import EVOLVE
    from miner.workflows.runs import run_method

    settings = settings_of(EvolutionSettings, options)
    grammar = load_grammar(options.grammar, job)
    read_grammar(grammar.text, grammar.name)  # so that a typing error does not wait for the data
    workspace = workspace_of(options, job, find_grammar(options.grammar))
    classes = tuple(workspace.names.resolve(name, Kind.CLASS) for name in options.classes)
    task = EvolutionTask(grammar, replace(settings, classes=classes))
    evolved = run_method(EVOLVE, task, workspace, tolerance_of(options), job)
    deliver(evolved, workspace.names, options.output, detail_of(options))
    return 0
