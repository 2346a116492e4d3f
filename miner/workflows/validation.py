"""Validating a shapes graph: reading it, counting it on the data, and writing reports."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from miner.errors import EndpointError, InputError
from miner.evidence.dataset import Dataset
from miner.evidence.scoring import judge
from miner.evidence.shapes.unfolding import isolated
from miner.evidence.validator import Validator
from miner.files.sniffing import detect_syntax
from miner.files.text import read_document
from miner.files.writing import write_atomically
from miner.graph.parsing import parse_rdf
from miner.jobs import Cancelled, Job
from miner.model import shapes as sh
from miner.model.candidates import Basis, Candidate, Counts, Tolerance
from miner.model.hierarchy import Typing
from miner.model.vocabulary import OWL
from miner.reports.validation.csv_report import csv_report
from miner.reports.validation.html_report import html_report
from miner.reports.validation.turtle_report import turtle_report
from miner.reports.validation.validation import Validation
from miner.syntax.shacl.reader import IllFormedShape, read_shapes
from miner.workflows.workspace import Workspace

if TYPE_CHECKING:
    from miner.reports.run_file import Run

REPORT_WRITERS = {".html": html_report, ".ttl": turtle_report, ".csv": csv_report}


@dataclass(frozen=True)
class ShapesToValidate:
    description: str
    shapes: Sequence[sh.Shape]
    problems: Sequence[IllFormedShape] = ()
    prefixes: Mapping[str, str] = field(default_factory=dict)
    path: Path | None = None  # none for mined shapes


def open_shapes(path: Path, job: Job) -> ShapesToValidate:
    job.progress("Reading the shapes")
    document = read_document(path, job)
    syntax = detect_syntax(document.text, path.name)
    triples, prefixes = parse_rdf(document.text, syntax, path, document.base, job=job)
    shapes, problems = read_shapes(triples)
    if not shapes and not problems:
        raise InputError("there is no shape with a target, so nothing to validate", path)
    if any(predicate == OWL.imports for _, predicate, _ in triples):
        job.warn(f"{path.name}: owl:imports is not followed, so only its own shapes are validated.")
    return ShapesToValidate(path.name, shapes, problems, prefixes, path)


def shapes_of(candidates: Iterable[Candidate]) -> ShapesToValidate:
    shapes = dict.fromkeys(one.shape for one in candidates if one.shape)
    return ShapesToValidate("the accepted shapes", list(shapes))


def validate(wanted: ShapesToValidate, workspace: Workspace, job: Job) -> Validation:
    """If it is stopped or cut off, the shapes counted so far are kept and the rest are not run."""
    data = workspace.dataset
    # Mined shapes spell out their classes, so only a file's need the user's typing.
    typing_note = _typing_note(workspace) if wanted.path else ""
    triples = data.size(job)
    with closing(data.validator(typing_note)) as validator:
        counts, ending = _count(wanted.shapes, validator, job)
    notes = validator.notes(counts)
    unread = [sh.Shape(frozenset(), targets=one.targets, name=one.name) for one in wanted.problems]
    counts += [
        Counts(basis=Basis.UNSCORABLE, remark=f"ill-formed: {one.reason}")
        for one in wanted.problems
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
        [*notes, f"The validation is incomplete: {ending}."] if ending else notes,
        complete=not ending,
    )


def as_run(
    wanted: ShapesToValidate,
    validation: Validation,
    workspace: Workspace,
    tolerance: Tolerance,
    job: Job,
) -> Run:
    """An ill-formed shape has no text that could be stored, so it is left out."""
    from miner.workflows.runs import collect

    counts = validation.counts[: len(wanted.shapes)]
    found = judge(wanted.shapes, counts, workspace.dataset, tolerance)
    settings = {"shapes": str(wanted.path)} if wanted.path else {}
    run = collect("validate", settings, found, workspace, tolerance, job)
    return replace(run, complete=validation.complete)


def as_candidate(
    validation: Validation,
    number: int,
    constraint: int | None,
    data: Dataset,
    tolerance: Tolerance,
    job: Job,
) -> Candidate | None:
    """A shape, or one of its constraints, as a candidate whose evidence can be shown.

    None if the data by itself would give other counts, as where classes followed the ontology.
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
    suffix = path.suffix.lower()
    if writer := REPORT_WRITERS.get(".html" if suffix == ".htm" else suffix):
        return writer
    raise InputError(f"a report's name must end in one of {', '.join(REPORT_WRITERS)}", path)


def write_report(validation: Validation, tolerance: Tolerance, path: Path, job: Job) -> None:
    write_atomically(path, report_writer(path)(validation, tolerance, job).encode())


def _count(shapes: Sequence[sh.Shape], validator: Validator, job: Job) -> tuple[list[Counts], str]:
    """With the reason for ending early, if there was one."""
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


def _typing_note(workspace: Workspace) -> str:
    """What the user has added to SHACL's own idea of an instance; empty if nothing."""
    typing, standard, short = workspace.dataset.typing, Typing(), workspace.names.short
    parts = []
    if typing.type_property != standard.type_property:
        parts.append(short(typing.type_property))
    if typing.asserted_only:
        parts.append("asserted types only")
    else:
        if typing.subclass_property != standard.subclass_property:
            parts.append(short(typing.subclass_property))
        added = workspace.ontology.hierarchy.edges
        if whole := workspace.dataset.whole:
            added -= whole.typed.data_hierarchy.edges
        if added:
            parts.append("the ontology's hierarchy")
    return " and ".join(parts)
