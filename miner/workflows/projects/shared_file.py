"""Reading and saving a project file that others may save too."""

from pathlib import Path
from typing import NamedTuple

from miner.files.locking import locked
from miner.files.merging import Stamp, stamp_of
from miner.jobs import Job
from miner.workflows.projects.merging import with_all_grammars, with_merged_settings
from miner.workflows.projects.project import Project, read_project, write_project


class Version(NamedTuple):
    """What a project file held at one time."""

    project: Project
    stamp: Stamp | None


def read_version(path: Path, job: Job) -> Version:
    stamp = stamp_of(path)  # first, so that a change during the reading is noticed later
    return Version(read_project(path, job), stamp)


def save_anew(project: Project, path: Path, job: Job) -> Version:
    """Write the project in the place of whatever project the file holds."""
    with locked(path, job=job):
        write_project(project, path)
        return Version(project, stamp_of(path))


def save_over(seen: Version, base: Project, ours: Project, path: Path, job: Job) -> Version | None:
    """Write our project, whose decisions and runs take account of the version that we have seen.

    Its other settings are merged. Return None, and write nothing, if the file has changed again.
    """
    with locked(path, job=job):
        if stamp_of(path) not in (seen.stamp, None):
            return None
        merged = with_all_grammars(with_merged_settings(base, ours, seen.project), ours)
        write_project(merged, path)
        return Version(merged, stamp_of(path))
