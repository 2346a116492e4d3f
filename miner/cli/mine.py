"""`axiomine mine`: finding the patterns that the instances of one class share."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from miner.cli.options import add_data_options, add_detail_options, add_ignore_option, natural
from miner.errors import InputError
from miner.evidence.extract import Sampling
from miner.jobs import Job
from miner.search.patterns.settings import MiningSettings


def add_arguments(parser: ArgumentParser) -> None:
    subject = parser.add_mutually_exclusive_group(required=True)
    subject.add_argument(
        "--class",
        dest="classes",
        action="append",
        metavar="IRI",
        help="whole, with a prefix, or by its local name or label; repeatable with --full",
    )
    subject.add_argument(
        "--of", metavar="EXPRESSION", help="a class expression, in Manchester or functional syntax"
    )
    subject.add_argument("--nodes", type=Path, metavar="FILE", help="one IRI a line")
    parser.add_argument(
        "--full",
        action="store_true",
        help="also survey the class and its properties, and define it, as Run does in the window",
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
    add_ignore_option(parser)
    add_detail_options(parser)
    add_data_options(parser)


def run(options: Namespace, job: Job) -> int:
    from miner.cli.inputs import settings_of, tolerance_of, workspace_of
    from miner.cli.output import Detail, deliver, detail_of
    from miner.model import expressions as ex
    from miner.syntax.axiom_list import parse_typed_expression
    from miner.syntax.node_list import read_nodes
    from miner.workflows.running.class_runs import ClassRunSettings
    from miner.workflows.running.methods import MINE, MINE_IN_FULL
    from miner.workflows.running.runs import run_method

    if options.full and not options.classes:
        raise InputError("--full needs --class: an expression or a list of nodes has only patterns")
    if not options.full and len(options.classes or ()) > 1:
        job.warn("Only the last --class is mined. Several need --full.")
    workspace = workspace_of(options, job, *filter(None, [options.nodes]))
    names, tolerance = workspace.names, tolerance_of(options)
    classes = [workspace.resolve_class(name, job) for name in options.classes or ()]
    if options.nodes:
        subject: ex.Expression = ex.OneOf(frozenset(read_nodes(options.nodes, names)))
    elif options.of is not None:
        subject = parse_typed_expression(options.of, names)
    else:
        subject = ex.Class(classes[-1])
    settings = settings_of(
        MiningSettings,
        options,
        mined=subject,
        sampling=Sampling(options.sampling),
        ignored=tuple(options.ignore),
    )
    if options.full:
        in_full = ClassRunSettings(tuple(dict.fromkeys(classes)), settings)
        mined = run_method(MINE_IN_FULL, in_full, workspace, tolerance, job)
    else:
        mined = run_method(MINE, settings, workspace, tolerance, job)
    deliver(mined, workspace, options, detail_of(options) if options.full else Detail.ALL)
    return 0
