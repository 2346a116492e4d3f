"""Listing the suspects of the data, with the violations of any shapes, and writing the list."""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from miner.errors import InputError
from miner.files.text import read_document
from miner.files.writing import write_atomically
from miner.jobs import Cancelled, Job
from miner.model.candidates import Tolerance
from miner.model.terms import iri
from miner.reports.blank_names import blank_names
from miner.reports.suspects.from_shapes import merged, shape_findings
from miner.reports.suspects.listing import SuspectList
from miner.reports.suspects.repairs import sparql_update
from miner.reports.suspects.tables import suspects_csv, suspects_html, suspects_json
from miner.suspects.findings import Finding, ranked
from miner.syntax.quantities import counted
from miner.workflows.checking.shapes_files import ShapesToValidate
from miner.workflows.checking.validation import validate
from miner.workflows.projects.project import is_project, read_project
from miner.workflows.workspace import Workspace

WRITERS: dict[str, Callable[[SuspectList], str]] = {
    ".csv": suspects_csv,
    ".html": suspects_html,
    ".ru": sparql_update,
    ".json": suspects_json,
}
_NOT_DOWNLOADED = (
    "Comparing nodes with their peers needs the whole graph, and this endpoint is not downloaded"
)
_HIGHEST_RATE = 0.2  # with more exceptions than this, a habit is none
_ID = re.compile(r"[0-9a-f]{12}")


def list_suspects(
    workspace: Workspace, tolerance: Tolerance, job: Job, shapes: ShapesToValidate | None = None
) -> SuspectList:
    """Rank the nodes that differ from their peers, and those that violate the shapes.

    If it is stopped, what the checks so far have found is kept.
    """
    from miner.suspects.search import find_suspects  # imports scipy

    data, names = workspace.dataset, workspace.names
    whole, notes = data.whole, []
    mined: list[Finding] = []
    stated: list[Finding] = []
    if whole:
        # At a rate of 0, which asks for standard SHACL, nothing would be rare.
        rate = min(tolerance.error_rate or Tolerance().error_rate, _HIGHEST_RATE)
        mined = find_suspects(whole.typed, names, rate, job)
    elif shapes:
        notes.append(f"{_NOT_DOWNLOADED}: only the violations of the shapes are listed.")
    else:
        raise InputError(
            f"{_NOT_DOWNLOADED}. Have it downloaded (--way download), choose a smaller graph"
            " of it, or give shapes"
        )
    if shapes:
        with suppress(Cancelled):
            validation = validate(shapes, workspace, job)
            notes += [*shapes.notes, *validation.unchecked_notes]
            if not_run := sum(not counts.known for counts in validation.counts):
                notes.append(f"{counted(not_run, 'shape')} did not run; validate to see why.")
            # One at a time, so that a stop keeps those before it.
            for finding in shape_findings(validation, whole.graph if whole else None, job):
                stated.append(finding)
    complete = not job.cancelled
    if not complete:
        notes.append("The list is incomplete: it was stopped.")
    findings = ranked(merged(mined, stated))
    cases = (case for finding in findings for case in finding.cases)
    mentioned = {term for case in cases for term in (case.node, case.value) if term}
    blanks = blank_names(mentioned, whole.typed, names) if whole else {}
    graphs = [iri(name.removeprefix("<").removesuffix(">")) for name in workspace.source.graphs]
    return SuspectList(findings, names, data.description, graphs, blanks, notes, complete)


def outputs_of(*paths: str | os.PathLike[str] | None) -> dict[str, Path]:
    """Return the files to write, by the suffix of their writer.

    `paths` are in the order of WRITERS, with None for each that is not wanted.
    """
    outputs = {suffix: Path(path) for suffix, path in zip(WRITERS, paths, strict=True) if path}
    if len({path.resolve() for path in outputs.values()}) < len(outputs):
        raise InputError("the files to write need different names")
    return outputs


def write_suspects(suspects: SuspectList, path: Path, suffix: str) -> None:
    write_atomically(path, WRITERS[suffix](suspects).encode(errors="backslashreplace"))


def read_dismissed(path: Path, job: Job) -> set[str]:
    """Return the ids of the dismissed findings in a project, or in a list.

    In a list an id starts each line, and the rest is for remarks.
    """
    if is_project(path):
        stored = read_project(path, job).settings.get("validate", {}).get("dismissed")
        return set(map(str, stored)) if isinstance(stored, list) else set()
    ids = set()
    for number, line in enumerate(read_document(path, job).text.splitlines(), 1):
        if words := line.partition("#")[0].split():
            if not _ID.fullmatch(words[0]):
                raise InputError(f"'{words[0][:40]}' is not the id of a finding", path, number)
            ids.add(words[0])
    return ids
