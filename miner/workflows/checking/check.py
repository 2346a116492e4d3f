"""Checking an ontology against its data from a script, and writing the baseline and the reports."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from miner.errors import InputError
from miner.evidence.shapes.unfolding import unfolded
from miner.files.outputs import Output
from miner.files.writing import check_output, write_atomically
from miner.jobs import Job
from miner.model.candidates import Candidate, Tolerance
from miner.model.shapes import SetConstraint, Shape
from miner.reports.changes.comparison import Comparison, compare
from miner.reports.changes.html_report import html_report
from miner.reports.changes.junit import junit_report
from miner.reports.run_file import Run
from miner.syntax.names import Names
from miner.workflows.checking.shapes_files import ShapesToValidate
from miner.workflows.projects.decisions import Choice, Decision, Decisions
from miner.workflows.running.check_runs import CheckSettings
from miner.workflows.running.methods import CHECK
from miner.workflows.running.runs import run_method
from miner.workflows.workspace import Workspace


def check(
    shapes_files: Sequence[ShapesToValidate],
    earlier: Run | None,
    workspace: Workspace,
    tolerance: Tolerance,
    job: Job,
) -> Comparison:
    """Count all that the user's files state, and set it against the earlier run if there is one."""
    run = run_method(CHECK, settings_for(shapes_files, job), workspace, tolerance, job)
    if run.complete and not (run.candidates or run.ill_formed or workspace.ontology.entities):
        raise InputError("there is nothing to check: give an ontology, or shapes")
    if earlier and not earlier.complete:
        job.warn("The earlier run is incomplete, so some statements have no earlier count.")
    comparison = compare(run, earlier, tolerance)
    if earlier and not any(checked.then and checked.now for checked in comparison.statements):
        job.warn("The earlier run has none of these statements, so no break can be found.")
    return comparison


def settings_for(shapes_files: Sequence[ShapesToValidate], job: Job) -> CheckSettings:
    """Return the settings that check these files too, and warn of what they leave out."""
    for file in shapes_files:
        for note in file.notes:
            job.warn(note)
    return CheckSettings(
        [shape for file in shapes_files for shape in file.shapes],
        [problem for file in shapes_files for problem in file.problems],
    )


def counts_as_accepted(decisions: Decisions) -> list[Candidate]:
    """Return what the user accepted, as it is saved, with the counts that she saw at the time."""
    return [
        replace(decision.as_decided or decision.candidate, statement=decision.saved_as)
        for decision in decisions
        if decision.choice != Choice.REJECTED and _misses_alike(decision)
    ]


def _misses_alike(decision: Decision) -> bool:
    """Tell whether the misses that she saw can be compared with those of what is saved.

    An axiom is missed by nodes, but its shape may be violated by each of their values.
    """
    seen, saved = decision.as_decided or decision.candidate, decision.saved_as
    if seen.kind == "shape" or not isinstance(saved, Shape) or not seen.counts.misses:
        return True
    return all(
        chain[-1].path is None or isinstance(constraint, SetConstraint)
        for chain, constraint in unfolded((saved,))
    )


def as_baseline(run: Run) -> Run:
    """Return the check as it is written. Where a digest names the data, the day is left out.

    So the same files give the same bytes, on any day.
    """
    return replace(run, origin=replace(run.origin, time="")) if run.origin.digest else run


def check_report_paths(junit: Path | None, page: Path | None, inputs: Iterable[Path]) -> None:
    """Refuse, before the slow work, a report that could not be written."""
    if page and page.suffix.lower() not in (".html", ".htm"):
        raise InputError("the report's name must end in .html", page)
    protected = list(inputs)
    for path, kind in ((junit, Output.JUNIT), (page, Output.PAGE)):
        if path:
            check_output(path, protected, kind)
    if junit and page and junit.resolve() == page.resolve():
        raise InputError("the files to write need different names", page)


def write_reports(
    comparison: Comparison, names: Names, junit: Path | None, page: Path | None
) -> None:
    for path, writer in ((junit, junit_report), (page, html_report)):
        if path:
            write_atomically(path, writer(comparison, names).encode(errors="backslashreplace"))
