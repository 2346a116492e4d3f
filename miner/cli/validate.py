"""`axiomine validate`"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from miner.cli.console import REJECTED, clear_progress, print_table
from miner.cli.options import add_data_options
from miner.errors import InputError
from miner.jobs import Job

if TYPE_CHECKING:
    from miner.evidence.verdicts import Judged
    from miner.model.candidates import Tolerance
    from miner.reports.validation.validation import Validation

_LONGEST_SHAPE = 100


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("shapes", type=Path, metavar="SHAPES", help="a SHACL shapes graph")
    parser.add_argument(
        "--report",
        type=Path,
        metavar="FILE",
        help="also write a report: .ttl (standard, with psh: summaries), .html or .csv",
    )
    parser.add_argument(
        "--fail-on",
        choices=("info", "warning", "violation"),
        default="info",
        help="the least severity that counts for the exit status (default: info, so all do)",
    )
    add_data_options(parser)
    parser.epilog = (
        "The exit status is 1 if a shape is rejected, or else 2 if one could not be run."
        " --error-rate 0 is standard SHACL."
    )


def run(options: Namespace, job: Job) -> int:
    from miner.cli.inputs import tolerance_of, workspace_of
    from miner.evidence.verdicts import ShapeVerdict
    from miner.model.vocabulary import SH
    from miner.workflows.checking.shapes_files import open_shapes
    from miner.workflows.checking.validation import as_run, report_writer, validate, write_report

    tolerance = tolerance_of(options)
    if options.report:
        report_writer(options.report)
        if options.output and options.output.resolve() == options.report.resolve():
            raise InputError("the report and the run file need different names", options.report)
    wanted = open_shapes(options.shapes, job, options.context)
    workspace = workspace_of(options, job, options.shapes, *wanted.imported)
    validation = validate(wanted, workspace, job)
    judged = validation.judge(tolerance)
    not_run = [number for number, one in enumerate(judged) if one.verdict == ShapeVerdict.NOT_RUN]
    for number in not_run if validation.complete else ():
        job.warn(f"{options.shapes}: {validation.shape_text(number)}: {validation.remark(number)}")
    for note in validation.all_notes:
        job.warn(note)
    after = Job() if job.cancelled else job  # after Ctrl-C, what was counted is still written
    if options.output:
        from miner.reports.run_file import write_run
        from miner.workflows.schema.schemas import with_schema

        validated = as_run(wanted, validation, workspace, tolerance, after)
        write_run(with_schema(validated, workspace), options.output)
    if options.report:
        write_report(validation, tolerance, options.report, after)
    if not options.output:
        _print_verdicts(validation, judged, tolerance)
    rejected = [number for number, one in enumerate(judged) if one.verdict == ShapeVerdict.REJECTED]
    if any(validation.fails(one, SH[options.fail_on.title()], tolerance) for one in rejected):
        return REJECTED
    if not_run:
        raise InputError(f"{len(not_run):,} of {len(judged):,} shapes did not run", options.shapes)
    return 0


def _print_verdicts(validation: Validation, judged: Sequence[Judged], tolerance: Tolerance) -> None:
    from miner.reports.validation.validation import FIGURE_HEADINGS, percent, tally

    clear_progress()
    headings = [one.replace("χ²", "Chi2") for one in FIGURE_HEADINGS]
    rows = list(_rows(validation, judged, tolerance))
    severity = ["Severity"] * validation.has_severities
    print_table(["Verdict", *headings, *severity, "Shape"], rows, set(headings))
    print(f"{tally(judged)}, at an error rate of {percent(tolerance.error_rate)}.")


def _rows(
    validation: Validation, judged: Sequence[Judged], tolerance: Tolerance
) -> Iterator[list[str]]:
    """Under a shape with several constraints come those that have violations."""
    from miner.reports.validation.validation import figures, worst_first

    for number in worst_first(judged):
        shape, sampled = judged[number], validation.is_sampled(number)
        remark, parts = validation.remark(number), validation.counts[number].constraints
        is_idle = len(parts) > 1 and not shape.trials  # a large standard has thousands of those
        text = validation.shape_title(number) if is_idle else validation.shape_text(number)
        if len(parts) > 1 and len(text) > _LONGEST_SHAPE:
            text = f"{text[:_LONGEST_SHAPE]}…"
        cells = [
            *figures(shape, sampled),
            *[validation.severity(number)] * validation.has_severities,
        ]
        yield [shape.verdict, *cells, f"{text}  ({remark})" if remark else text]
        if len(parts) > 1 and shape.violations:
            inside = validation.judge_constraints(number, tolerance)
            for place in worst_first(inside):
                if (one := inside[place]).violations:
                    text = validation.constraint_text(parts[place])
                    severity = [validation.severity(number, place)] * validation.has_severities
                    yield [f"  {one.verdict}", *figures(one, sampled), *severity, f"  {text}"]
