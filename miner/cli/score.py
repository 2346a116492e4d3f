"""`axiomine score`: counting the evidence for the axioms in a file."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from miner.cli.options import add_data_options, add_sure_option
from miner.jobs import Job


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "axioms",
        type=Path,
        metavar="AXIOMS",
        help="a file with one axiom on each line (functional or Manchester), or an ontology",
    )
    add_sure_option(parser)
    add_data_options(parser)


def run(options: Namespace, job: Job) -> int:
    from miner.cli.inputs import tolerance_of, workspace_of
    from miner.cli.output import Detail, deliver
    from miner.workflows.running.methods import SCORE, SCORE_CONTRADICTED_FIRST
    from miner.workflows.running.runs import run_method

    workspace, tolerance = workspace_of(options, job, options.axioms), tolerance_of(options)
    method = SCORE if options.output else SCORE_CONTRADICTED_FIRST  # a run file keeps their order
    scored = run_method(method, options.axioms, workspace, tolerance, job)
    deliver(scored, workspace, options, Detail.CANDIDATES)
    return 0
