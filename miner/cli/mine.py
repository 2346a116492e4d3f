"""`axiomine mine`"""

from argparse import ArgumentParser, Namespace

from miner.cli.options import add_data_options, natural
from miner.jobs import Job


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--class",
        dest="mined_class",
        required=True,
        metavar="IRI",
        help="whole, with a prefix, or by its local name or label",
    )
    parser.add_argument(
        "--min-support",
        type=float,
        default=0.9,
        metavar="SHARE",
        help="the share of instances that a pattern needs (default: 0.9)",
    )
    parser.add_argument(
        "--depth", type=natural, default=1, metavar="N", help="nested `some` (default: 1)"
    )
    parser.add_argument(
        "--sample",
        type=natural,
        metavar="N",
        help="default: every instance of files, 1,000 of an endpoint",
    )
    parser.add_argument(
        "--sampling",
        choices=["uniform", "predicates", "triples"],
        default="uniform",
        help="favour instances with many predicates or triples (default: uniform)",
    )
    parser.add_argument(
        "--ignore",
        action="append",
        default=[],
        metavar="REGEX",
        help="leave out predicates whose IRI matches; repeatable",
    )
    add_data_options(parser)


def run(options: Namespace, job: Job) -> int:
    from miner.cli.inputs import tolerance_of, workspace_of
    from miner.cli.output import Detail, deliver
    from miner.evidence.extract import Sampling
    from miner.search.patterns.mining import MiningSettings
    from miner.syntax.names import Kind
    from miner.workflows.runs import mining_run

    workspace = workspace_of(options, job)
    settings = MiningSettings(
        workspace.names.resolve(options.mined_class, Kind.CLASS),
        options.min_support,
        options.depth,
        options.sample,
        Sampling(options.sampling),
        tuple(options.ignore),
        options.seed,
    )
    mined = mining_run(settings, workspace, tolerance_of(options), job)
    deliver(mined, workspace.names, options.output, Detail.ALL)
    return 0
