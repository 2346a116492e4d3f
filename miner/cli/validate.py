"""`axiomine validate`: judging a shapes graph, tolerating an error rate."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from miner.cli.console import NOT_APPLICABLE, REJECTED, clear_progress, print_table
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
        report_writer(options.report)  # refuses an unknown suffix before the slow work
        if options.output and options.output.resolve() == options.report.resolve():
            raise InputError("the report and the run file need different names", options.report)
    wanted = open_shapes(options.shapes, job, options.context)
    workspace = workspace_of(options, job, options.shapes, *wanted.imported)
    validation = validate(wanted, workspace, job)
    judged = validation.judge(tolerance)
    verdicts = [shape.verdict for shape in judged]
    not_run = [number for number, verdict in enumerate(verdicts) if verdict == ShapeVerdict.NOT_RUN]
    if validation.complete:  # otherwise one note explains them all
        for number in not_run:
            text, remark = validation.shape_text(number), validation.remark(number)
            job.warn(f"{options.shapes}: {text}: {remark}")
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
    rejected = [
        number for number, verdict in enumerate(verdicts) if verdict == ShapeVerdict.REJECTED
    ]
    least_severity = SH[options.fail_on.title()]
    if any(validation.fails(number, least_severity, tolerance) for number in rejected):
        return REJECTED
    if not_run:
        raise InputError(f"{len(not_run):,} of {len(judged):,} shapes did not run", options.shapes)
    return 0


def _print_verdicts(validation: Validation, judged: Sequence[Judged], tolerance: Tolerance) -> None:
    from miner.reports.validation.validation import FIGURE_HEADINGS, percent, tally

    clear_progress()
    headings = [heading.replace("χ²", "Chi2") for heading in FIGURE_HEADINGS]
    headings += ["ARI", "Fitness"]
    rows = list(_rows(validation, judged, tolerance))
    severity = ["Severity"] if validation.has_severities else []
    print_table(["Verdict", *headings, *severity, "Shape"], rows, set(headings))
    print(f"{tally(judged)}, at an error rate of {percent(tolerance.error_rate)}.")


def _rows(
    validation: Validation, judged: Sequence[Judged], tolerance: Tolerance
) -> Iterator[list[str]]:
    """Yield the table's lines, the worst shape first.

    Under a shape with several constraints come those that have violations.
    """
    from miner.reports.validation.validation import worst_first

    def severity(number: int, place: int | None = None) -> list[str]:
        return [validation.severity(number, place)] if validation.has_severities else []

    for number in worst_first(judged):
        shape, sampled = judged[number], validation.is_sampled(number)
        parts = validation.counts[number].constraints
        text = _shape_text(validation, number, is_tested=bool(shape.trials))
        yield [shape.verdict, *_figures(shape, sampled), *severity(number), text]
        if len(parts) > 1 and shape.violations:
            constraints = validation.judge_constraints(number, tolerance)
            for place in worst_first(constraints):
                constraint = constraints[place]
                if constraint.violations:
                    cells = [*_figures(constraint, sampled), *severity(number, place)]
                    text = validation.constraint_text(parts[place])
                    yield [f"  {constraint.verdict}", *cells, f"  {text}"]


def _figures(judged: Judged, sampled: bool) -> list[str]:
    """Return the figures of a report, and then those of every table. A shape has no ARI."""
    from miner.reports.validation.validation import figures

    fitness = NOT_APPLICABLE if judged.fitness is None else f"{judged.fitness:,.1f}"
    return [*figures(judged, sampled), NOT_APPLICABLE, fitness]


def _shape_text(validation: Validation, number: int, is_tested: bool) -> str:
    """Return a shape with any remark on it. One with several constraints is shortened."""
    has_several = len(validation.counts[number].constraints) > 1
    if has_several and not is_tested:  # a large standard has thousands of those
        text = validation.shape_title(number)
    else:
        text = validation.shape_text(number)
    if has_several and len(text) > _LONGEST_SHAPE:
        text = f"{text[:_LONGEST_SHAPE]}…"
    remark = validation.remark(number)
    return f"{text}  ({remark})" if remark else text
