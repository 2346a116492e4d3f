"""`axiomine survey`: finding the axioms and shapes of the whole graph."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from miner.cli.options import add_data_options, add_detail_options, natural
from miner.jobs import Job


def add_arguments(parser: ArgumentParser) -> None:
    for option, destination in (("--class", "classes"), ("--property", "properties")):
        parser.add_argument(
            option,
            dest=destination,
            action="append",
            default=[],
            metavar="IRI",
            help=f"survey only this {option.removeprefix('--')}; repeatable",
        )
    parser.add_argument("--only", choices=["axioms", "shapes"], help="default: both")
    parser.add_argument(
        "--ranges", action="store_true", help="add the extremes of numbers and dates to the shapes"
    )
    parser.add_argument("--patterns", action="store_true", help="add IRI patterns to the shapes")
    parser.add_argument("--closed", action="store_true", help="add sh:closed to the shapes")
    parser.add_argument(
        "--min-trials",
        type=natural,
        metavar="N",
        help="leave out what rests on fewer (default: 2 to 16, by the size of the graph)",
    )
    parser.add_argument(
        "--since",
        type=Path,
        metavar="RUN.json",
        help="print only the rows that are new, changed or gone since this survey",
    )
    add_detail_options(parser)
    add_data_options(parser)


def run(options: Namespace, job: Job) -> int:
    from dataclasses import replace

    from miner.cli.inputs import settings_of, tolerance_of, workspace_of
    from miner.cli.output import deliver, detail_of, only_sure, print_changes
    from miner.search.survey.surveying import SurveySettings
    from miner.syntax.names import PROPERTY_KINDS
    from miner.workflows.running.comparing import read_earlier, what_is_new
    from miner.workflows.running.methods import SURVEY
    from miner.workflows.running.runs import run_method

    axioms, shapes = options.only != "shapes", options.only != "axioms"
    settings = settings_of(SurveySettings, options, axioms=axioms, shapes=shapes)
    earlier = read_earlier(options.since, SURVEY.name, job) if options.since else None
    workspace = workspace_of(options, job)
    resolve = workspace.names.resolve
    settings = replace(
        settings,
        classes=tuple(workspace.resolve_class(name, job) for name in options.classes),
        properties=tuple(resolve(name, *PROPERTY_KINDS) for name in options.properties),
    )
    surveyed = run_method(SURVEY, settings, workspace, tolerance_of(options), job)
    if options.output or not earlier:
        deliver(surveyed, workspace, options, detail_of(options))
    if earlier:
        after = Job() if job.cancelled else job  # after Ctrl-C, what was found is still compared
        if options.sure:
            surveyed, earlier = only_sure(surveyed), only_sure(earlier)
        changes = what_is_new(surveyed, earlier, workspace, after)
        print_changes(changes, workspace.names, with_forms=options.forms or options.all)
    return 0
