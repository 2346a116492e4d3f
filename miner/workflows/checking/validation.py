"""Validating a shapes graph: counting it on the data, and writing reports."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from miner.errors import EndpointError, InputError
from miner.evidence.dataset import Dataset
from miner.evidence.scoring import judge
from miner.evidence.shapes.unfolding import isolated
from miner.evidence.validator import Validator
from miner.files.writing import write_atomically
from miner.jobs import Cancelled, Job
from miner.model import shapes as sh
from miner.model.candidates import Basis, Candidate, Counts, Tolerance
from miner.reports.validation.csv_report import csv_report
from miner.reports.validation.html_report import html_report
from miner.reports.validation.turtle_report import turtle_report
from miner.reports.validation.validation import Validation
from miner.workflows.checking.shapes_files import ShapesToValidate
from miner.workflows.data.mismatch import untested_note
from miner.workflows.workspace import Workspace

if TYPE_CHECKING:
    from miner.reports.run_file import Run

REPORT_WRITERS = {".html": html_report, ".ttl": turtle_report, ".csv": csv_report}


def shapes_of(candidates: Iterable[Candidate]) -> ShapesToValidate:
    shapes = dict.fromkeys(candidate.shape for candidate in candidates if candidate.shape)
    return ShapesToValidate("the accepted shapes", list(shapes))


def validate(wanted: ShapesToValidate, workspace: Workspace, job: Job) -> Validation:
    """Count each shape on the data. Ill-formed shapes come last, without counts.

    If it is stopped or cut off, the shapes counted so far are kept and the rest are not run.
    """
    data = workspace.dataset
    triples = data.size(job)
    with closing(workspace.validator(are_from_file=bool(wanted.path))) as validator:
        counts, ending = _count(wanted.shapes, validator, job)
    notes = [*wanted.notes, *validator.notes(counts)]
    if ending:
        notes.append(f"The validation is incomplete: {ending}.")
    elif untested := untested_note(wanted.shapes, counts, data, job):
        notes.insert(0, untested)
    unread = [
        sh.Shape(frozenset(), targets=problem.targets, name=problem.name)
        for problem in wanted.problems
    ]
    counts += [
        Counts(basis=Basis.UNSCORABLE, remark=f"ill-formed: {problem.reason}")
        for problem in wanted.problems
    ]
    return Validation(
        [*wanted.shapes, *unread],
        counts,
        validator.results,
        workspace.names,
        {**workspace.names.prefixes, **wanted.prefixes},
        wanted.description,
        data.description,
        triples,
        notes,
        complete=not ending,
        labels=wanted.labels,
    )


def as_run(
    wanted: ShapesToValidate,
    validation: Validation,
    workspace: Workspace,
    tolerance: Tolerance,
    job: Job,
) -> Run:
    """Return the validation as a reviewed run.

    An ill-formed shape has no text that could be stored, so it is left out.
    """
    from miner.workflows.running.methods import VALIDATE, CountedShapes  # slow to import
    from miner.workflows.running.runs import run_method

    counted = CountedShapes(wanted.shapes, validation.counts[: len(wanted.shapes)], wanted.path)
    run = run_method(VALIDATE, counted, workspace, tolerance, job)
    return replace(run, complete=validation.complete)


def as_candidate(
    validation: Validation,
    number: int,
    constraint: int | None,
    data: Dataset,
    tolerance: Tolerance,
    job: Job,
) -> Candidate | None:
    """Return a shape, or one of its constraints, as a candidate whose evidence can be shown.

    Return None if the data by itself would give other counts, as where classes followed the
    ontology.
    """
    shape, counts = validation.shapes[number], validation.counts[number]
    if constraint is not None:
        part = counts.constraints[constraint]
        shape, passed = isolated(shape, part)[0], part.trials - part.violations
        counts = Counts(part.trials, passed, part.violations, counts.basis, (part,))
    if not counts.known or (data.whole and data.whole.count([shape], job) != [counts]):
        return None
    return judge([shape], [counts], data, tolerance)[0]


def report_writer(path: Path) -> Callable[[Validation, Tolerance, Job], str]:
    """Return the writer of the report that the path's suffix asks for."""
    suffix = path.suffix.lower()
    if writer := REPORT_WRITERS.get(".html" if suffix == ".htm" else suffix):
        return writer
    raise InputError(f"a report's name must end in one of {', '.join(REPORT_WRITERS)}", path)


def write_report(validation: Validation, tolerance: Tolerance, path: Path, job: Job) -> None:
    write_atomically(path, report_writer(path)(validation, tolerance, job).encode())


def _count(shapes: Sequence[sh.Shape], validator: Validator, job: Job) -> tuple[list[Counts], str]:
    """Return the counts of each shape, and the reason for ending early if there was one."""
    counts: list[Counts] = []
    ending = ""
    try:
        for start in range(0, len(shapes), validator.batch_size):
            job.progress("Validating", start, len(shapes))
            counts += validator.count(shapes[start : start + validator.batch_size], job)
    except (Cancelled, EndpointError) as error:
        if not counts:
            raise
        ending = str(error) or "it was stopped"
    counts += [Counts(basis=Basis.UNFINISHED, remark=ending)] * (len(shapes) - len(counts))
    return counts, ending
