"""Finding the kept work of an ontology or a project that has moved.

Work is kept by path. So each folder of kept work has a label that says which ontology it is about.
"""

import json
import os
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from hashlib import file_digest
from pathlib import Path
from typing import NamedTuple

from miner.files.locking import locked
from miner.files.merging import stamp_of
from miner.files.writing import write_atomically
from miner.jobs import Job
from miner.ontology.ontology import Ontology
from miner.workflows.projects.kept_work import KeptWork
from miner.workflows.projects.merging import (
    Clash,
    News,
    by_statement,
    grammar_texts,
    news_in,
    verdict_of,
)
from miner.workflows.projects.project import Project, with_paths

FORMAT = 1
_LABEL = "subject.json"


@dataclass(frozen=True)
class _Label:
    """What some kept work is about."""

    path: str  # of the ontology or the project
    project_name: str  # empty for an ontology
    iri: str
    digest: str  # of the ontology's file
    # The folders whose work was brought here or declined, with the time of that work.
    answered: dict[str, int] = field(default_factory=dict)

    def matches(self, other: "_Label") -> bool:
        is_same_ontology = self.digest == other.digest or (self.iri != "" and self.iri == other.iri)
        return is_same_ontology and self.project_name == other.project_name


class MovedWork(NamedTuple):
    """The work on a file that is no longer where it was."""

    work: KeptWork
    old_path: Path
    project: Project  # without its runs, and with the paths that have moved along mended
    base: Project

    def news_for(self, present: Project) -> News:
        """Return what this work has decided that the present work lacks, or has otherwise.

        A decision that was saved, and that a colleague has changed since, is a clash too.
        """
        base, here, old = (
            by_statement(project.decisions) for project in (self.base, present, self.project)
        )
        incoming, clashes = news_in(base, here, old)
        clashes += [
            Clash(statement, here.get(statement), decision)
            for statement, decision in old.items()
            if verdict_of(base.get(statement)) == verdict_of(decision)
            and verdict_of(here.get(statement)) != verdict_of(decision)
        ]
        return News(incoming, clashes)


def label_work(work: KeptWork, ontology: Ontology) -> None:
    """Note which ontology the work is about, so that it can be recognised elsewhere."""
    assert work.subject and ontology.path
    with ontology.path.open("rb") as file:
        digest = file_digest(file, "sha256").hexdigest()
    name = "" if work.subject.resolve() == ontology.path.resolve() else work.subject.name
    label = _Label(str(work.subject.resolve()), name, ontology.iri or "", digest)
    with locked(work.folder / _LABEL):
        before = _read_label(work.folder)
        if (label := replace(label, answered=before.answered if before else {})) != before:
            _write_label(work.folder, label)


def find_moved_work(work: KeptWork, present: Project, job: Job) -> MovedWork | None:
    """Return the latest work on the same ontology at a path that is gone, if it has anything new.

    An ontology is the same if it has the same IRI or the same bytes.
    """
    if (label := _read_label(work.folder)) is None:
        return None
    folders = (path.parent for path in work.folder.parent.glob(f"*/{_LABEL}"))
    for folder in sorted(folders, key=_time_of, reverse=True):
        if folder == work.folder or label.answered.get(folder.name) == _time_of(folder):
            continue
        old = _read_label(folder)
        if old and old.matches(label) and stamp_of(Path(old.path)) is None:
            earlier = KeptWork(folder)
            if project := earlier.read(job):
                project = _relocated(project, Path(old.path).parent, Path(label.path).parent)
                moved = MovedWork(earlier, Path(old.path), project, earlier.read_base(job))
                if _has_news(moved, present):
                    return moved
    return None


def mark_answered(work: KeptWork, moved: MovedWork) -> None:
    """See to it that this work, and what it had taken in, is not offered here again."""
    folder = moved.work.folder
    with locked(work.folder / _LABEL):
        if (label := _read_label(work.folder)) and (old := _read_label(folder)):
            answered = old.answered | label.answered | {folder.name: _time_of(folder)}
            _write_label(work.folder, replace(label, answered=answered))


def _has_news(moved: MovedWork, present: Project) -> bool:
    return bool(
        any(moved.news_for(present))
        or grammar_texts(moved.project) - grammar_texts(present)
        or any(moved.work.folder.glob("run-*"))
    )


def _relocated(project: Project, old_folder: Path, new_folder: Path) -> Project:
    """Look for each file that is gone at the same place relative to the new folder."""

    def found(place: str) -> str:
        with suppress(ValueError):  # on another drive
            moved = os.path.normpath(new_folder / os.path.relpath(place, old_folder))
            if stamp_of(Path(moved)) and not stamp_of(Path(place)):
                return moved
        return place

    return with_paths(project, found)


def _time_of(folder: Path) -> int:
    stamp = stamp_of(KeptWork(folder).file)
    return stamp[0] if stamp else 0


def _read_label(folder: Path) -> _Label | None:
    """Return the label, or None if it is missing or damaged. Opening the ontology renews it."""
    with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
        stored = json.loads((folder / _LABEL).read_bytes())
        if stored["format"] == FORMAT:
            path, name, iri, digest = (
                str(stored[key]) for key in ("path", "project_name", "iri", "digest")
            )
            return _Label(path, name, iri, digest, dict(stored["answered"]))
    return None


def _write_label(folder: Path, label: _Label) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    document = {"format": FORMAT, **asdict(label)}
    write_atomically(folder / _LABEL, json.dumps(document).encode(), is_vetted=True)
