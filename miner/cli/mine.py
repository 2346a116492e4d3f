"""`axiomine mine`"""

from argparse import ArgumentParser, Namespace

from miner.cli.options import add_data_options, natural
from miner.evidence.extract import Sampling
from miner.jobs import Job
from miner.search.patterns.settings import MiningSettings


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
        default=MiningSettings.min_support,
        metavar="SHARE",
        help="the share of instances that a pattern needs (default: %(default)s)",
    )
    parser.add_argument(
        "--depth",
        type=natural,
        default=MiningSettings.depth,
        metavar="N",
        help="nested `some` (default: %(default)s)",
    )
    parser.add_argument(
        "--sample",
        type=natural,
        metavar="N",
        help="default: every instance of files, 1,000 of an endpoint",
    )
    parser.add_argument(
        "--sampling",
        choices=list(map(str, Sampling)),
        default=MiningSettings.sampling,
        help="favour instances with many predicates or triples (default: %(default)s)",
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
    from miner.cli.inputs import settings_of, tolerance_of, workspace_of
    from miner.cli.output import Detail, deliver
    from miner.syntax.names import Kind
    from miner.workflows.methods import MINE
    from miner.workflows.runs import run_method

    workspace = workspace_of(options, job)
    settings = settings_of(
        MiningSettings,
        options,
        mined_class=workspace.names.resolve(options.mined_class, Kind.CLASS),
        sampling=Sampling(options.sampling),
        ignored=tuple(options.ignore),
    )
    mined = run_method(MINE, settings, workspace, tolerance_of(options), job)
    deliver(mined, workspace.names, options.output, Detail.ALL)
    return 0
