"""A validation as a table: a row for each shape, followed by a row for each of its constraints."""

from collections.abc import Iterator

from miner.evidence.verdicts import Judged, ShapeVerdict
from miner.jobs import Job
from miner.model.candidates import Tolerance
from miner.model.terms import address_of, is_iri
from miner.reports.tables import csv_text
from miner.reports.validation.validation import Validation

_HEADINGS = (
    *("level", "shape", "text", "verdict", "trials", "confirmations", "violations", "generality"),
    *("likelihood", "chi_squared", "acceptability", "fitness", "error_rate", "sampled", "remark"),
    "severity",
)


def csv_report(validation: Validation, tolerance: Tolerance, job: Job) -> str:
    return csv_text([_HEADINGS, *_rows(validation, tolerance, job)])


def _rows(validation: Validation, tolerance: Tolerance, job: Job) -> Iterator[list[object]]:
    for number, judged in enumerate(validation.judge(tolerance)):
        job.check()
        name = validation.shapes[number].name
        shape = address_of(name) if name and is_iri(name) else f"shape {number + 1}"
        ending = [tolerance.error_rate, validation.is_sampled(number)]
        figures = _figures(validation, judged)
        text = validation.shape_text(number)
        remarks = [validation.remark(number), validation.severity(number)]
        yield ["shape", shape, text, *figures, *ending, *remarks]
        parts = validation.counts[number].constraints
        for place, judged_part in enumerate(validation.judge_constraints(number, tolerance)):
            text = validation.constraint_text(parts[place])
            figures = _figures(validation, judged_part)
            severity = validation.severity(number, place)
            yield ["constraint", shape, text, *figures, *ending, "", severity]


def _figures(validation: Validation, judged: Judged) -> list[object]:
    """Return the cells from the verdict to the fitness. What was not run has only a verdict."""
    numbers: list[object] = [judged.trials, judged.trials - judged.violations, judged.violations]
    numbers += [validation.generality(judged.trials), judged.likelihood, judged.chi_squared]
    numbers += [judged.acceptability, judged.fitness]
    was_run = judged.verdict != ShapeVerdict.NOT_RUN
    return [judged.verdict, *(numbers if was_run else [None] * len(numbers))]
