"""`axiomine score`"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from miner.cli.options import add_data_options
from miner.jobs import Job


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "axioms",
        type=Path,
        metavar="AXIOMS",
        help="a file with one axiom on each line (functional or Manchester), or an ontology",
    )
    add_data_options(parser)


def run(options: Namespace, job: Job) -> int:
    from dataclasses import replace

    from miner.cli.inputs import tolerance_of, workspace_of
    from miner.cli.output import Detail, deliver
    from miner.workflows.running.methods import SCORE
    from miner.workflows.running.runs import run_method
    from miner.workflows.running.scoring import contradicted_first, read_axioms

    workspace, tolerance = workspace_of(options, job, options.axioms), tolerance_of(options)
    axioms = read_axioms(options.axioms, workspace, job)
    scored = run_method(SCORE, axioms, workspace, tolerance, job)
    if not options.output:
        scored = replace(scored, candidates=contradicted_first(scored.candidates))
    deliver(scored, workspace, options.output, Detail.CANDIDATES)
    return 0
