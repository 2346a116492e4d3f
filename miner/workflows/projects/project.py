"""The project file: what is open, the settings, past runs and the user's decisions, as JSON."""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from datetime import datetime
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from miner.errors import InputError
from miner.files.writing import write_atomically
from miner.graph.endpoint.addresses import with_keys
from miner.jobs import Job
from miner.model.candidates import Tolerance
from miner.model.terms import address_of, iri, is_iri
from miner.reports.run_file import (
    Run,
    candidate_from_json,
    candidate_to_json,
    read_json,
    read_run,
    run_from_json,
    run_to_json,
)
from miner.workflows.data.sources import DataSource
from miner.workflows.projects.decisions import Choice, Decision, ShapeWording

FORMAT = 1
SUFFIX = ".axiomine"
_MARK = "axiomine_project"


@dataclass(frozen=True)
class PastRun:
    """A run in the history, with its title and its date."""

    title: str
    started: datetime
    run: Run
    is_pinned: bool = False  # others are compared with it, so no limit of kept work drops it

    @property
    def key(self) -> tuple[str, datetime]:
        return self.title, self.started


@dataclass(frozen=True)
class Project:
    """All that a project file holds."""

    ontology: Path | None = None
    source: DataSource = field(default_factory=DataSource)
    tolerance: Tolerance = field(default_factory=Tolerance)
    settings: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # by method
    runs: Sequence[PastRun] = ()
    decisions: Sequence[Decision] = ()
    own: tuple[str, ...] = ()  # namespaces, as in a workspace
    borrowed: tuple[str, ...] = ()
    label_property: str = ""


def tolerance_from(settings: Mapping[str, Any]) -> Tolerance:
    """Return the tolerance among a run's settings, or raise if it is damaged."""
    names = [setting.name for setting in fields(Tolerance)]
    values = {name: settings[name] for name in names if name in settings}
    if not all(isinstance(value, int | float) for value in values.values()):
        raise InputError("the error rate and alpha must be numbers")
    return Tolerance(**values)


def read_past_run(path: Path, job: Job) -> PastRun:
    """Read a run file, whose name and time stand in for a title and a date."""
    run = read_run(path, job=job)
    tolerance_from(run.settings)
    return PastRun(path.name, datetime.fromtimestamp(int(path.stat().st_mtime)), run)


def is_project(path: Path) -> bool:
    """Tell a project by its suffix, or else by its first bytes."""
    if path.suffix.lower() == SUFFIX:
        return True
    try:
        with path.open("rb") as file:
            return f'"{_MARK}"'.encode() in file.read(64)
    except OSError:
        return False


def write_project(project: Project, path: Path) -> None:
    """Write the project, with its paths relative to the file and without any password."""
    folder = path.resolve().parent

    def relative(place: str) -> str:
        whole = Path(place).absolute()
        try:
            return Path(os.path.relpath(whole.parent.resolve() / whole.name, folder)).as_posix()
        except ValueError:  # on another drive
            return whole.as_posix()

    project = with_paths(project, relative)
    source = project.source
    if source.is_endpoint:
        source = replace(source, locations=tuple(map(_without_password, source.locations)))
    document = {
        _MARK: FORMAT,
        "ontology": project.ontology.as_posix() if project.ontology else None,
        "source": asdict(source),
        "tolerance": asdict(project.tolerance),
        "settings": project.settings,
        "own": project.own,
        "borrowed": project.borrowed,
        "label_property": project.label_property,
        "decisions": list(map(decision_to_json, project.decisions)),
        "runs": [
            {
                "title": past.title,
                "started": past.started.isoformat(),
                **({"pinned": True} if past.is_pinned else {}),
                **run_to_json(past.run),
            }
            for past in project.runs
        ],
    }
    write_atomically(path, (json.dumps(document, ensure_ascii=False, indent=1) + "\n").encode())


def read_project(path: Path, job: Job | None = None) -> Project:
    job = job or Job()
    document = read_json(path, "a project", job)
    if not isinstance(document, dict) or not isinstance(document.get(_MARK), int):
        raise InputError(f'not a project: it has no "{_MARK}" number', path)
    if document[_MARK] > FORMAT:
        raise InputError(f"project format {document[_MARK]} needs a newer Axiomine", path)
    folder = path.resolve().parent
    try:
        project = _project_of(document, job)
        return with_paths(project, lambda place: os.path.normpath(folder / place))
    except KeyError as error:
        raise InputError(f"the project is damaged: {error} is missing", path) from None
    except (InputError, ValueError, TypeError, AttributeError) as error:
        raise InputError(f"the project is damaged: {error}", path) from None


def decision_to_json(decision: Decision) -> dict[str, Any]:
    stored: dict[str, Any] = {"choice": decision.choice, "written": decision.written}
    if decision.replaced:
        stored["replaced"] = True
    if decision.is_edit:
        stored["edit"] = True
    if decision.wording:
        stored["severity"], stored["message"] = decision.wording
    if decision.as_decided:
        stored["as_decided"] = candidate_to_json(decision.as_decided)
    return stored | candidate_to_json(decision.candidate)


def decision_from_json(row: Mapping[str, Any]) -> Decision:
    wording = None
    if severity := row.get("severity"):
        if not isinstance(severity, str) or not is_iri(severity):
            raise InputError('"severity" is not an IRI')
        wording = ShapeWording(severity, str(row.get("message", "")))
    return Decision(
        candidate_from_json(row),
        Choice(row["choice"]),
        written=bool(row.get("written")),
        replaced=bool(row.get("replaced")),
        is_edit=bool(row.get("edit")),
        wording=wording,
        as_decided=candidate_from_json(row["as_decided"]) if row.get("as_decided") else None,
    )


def _project_of(document: Mapping[str, Any], job: Job) -> Project:
    runs = [
        PastRun(
            str(stored["title"]),
            datetime.fromisoformat(stored["started"]),
            run_from_json(stored),
            bool(stored.get("pinned")),
        )
        for stored in document.get("runs", ())
    ]
    for past in runs:
        tolerance_from(past.run.settings)  # so that damage shows now
    return Project(
        Path(document["ontology"]) if document.get("ontology") else None,
        _source_of(document.get("source", {})),
        tolerance_from(document.get("tolerance", {})),
        {method: dict(values) for method, values in document.get("settings", {}).items()},
        runs,
        list(map(decision_from_json, job.stoppable(document.get("decisions", ())))),
        _strings("own", document.get("own", ())),
        _strings("borrowed", document.get("borrowed", ())),
        _iri_or_nothing("label_property", document.get("label_property", "")),
    )


def _strings(name: str, value: object) -> tuple[str, ...]:
    if not isinstance(value, list | tuple):
        raise InputError(f'"{name}" is not a list')
    return tuple(map(str, value))


def _iri_or_nothing(name: str, value: object) -> str:
    if not isinstance(value, str) or (value and not (is_iri(value) and value.endswith(">"))):
        raise InputError(f'"{name}" is not an IRI in angle brackets')
    return iri(address_of(value)) if value else ""


def _source_of(stored: Mapping[str, Any]) -> DataSource:
    """Read a stored source.

    Each value is given the type of its default, so a new field needs no change here.
    """
    values: dict[str, Any] = {}
    for name, default in vars(DataSource()).items():
        value = stored.get(name, default)
        if isinstance(default, tuple):
            values[name] = _strings(name, value)
        else:
            values[name] = value if default is None else type(default)(value)
    return DataSource(**values)


def with_paths(project: Project, convert: Callable[[str], str]) -> Project:
    """Convert every path: the ontology, data files, and settings whose key ends in `_path`."""

    def converted(settings: Mapping[str, Any]) -> dict[str, Any]:
        return {
            key: convert(value) if key.endswith("_path") and value else value
            for key, value in settings.items()
        }

    source = project.source
    if not source.is_endpoint:
        source = replace(source, locations=tuple(map(convert, source.locations)))
    return replace(
        project,
        ontology=Path(convert(str(project.ontology))) if project.ontology else None,
        source=source,
        settings={method: converted(values) for method, values in project.settings.items()},
        runs=[
            replace(past, run=replace(past.run, settings=converted(past.run.settings)))
            for past in project.runs
        ],
    )


def _without_password(address: str) -> str:
    parts = urlsplit(with_keys(address, {}))
    return parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl()
