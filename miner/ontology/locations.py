"""The remembered places of imports, companions, JSON-LD contexts, and each ontology's shapes."""

import json
from pathlib import Path
from typing import Literal, TypeAlias

from miner.errors import InputError
from miner.files.contexts import Places
from miner.files.folders import settings_folder
from miner.files.locking import locked
from miner.files.text import read_text
from miner.files.writing import write_atomically
from miner.jobs import Job

FORMAT = 1

Section: TypeAlias = Literal["imports", "companions", "shapes", "contexts"]
_SECTIONS: tuple[Section, ...] = ("imports", "companions", "shapes", "contexts")


def store_path() -> Path:
    return settings_folder() / "ontology-locations.json"


def recall(section: Section, key: str, job: Job) -> Path | None:
    """Return the remembered place, if any. A damaged store only gives a warning."""
    return _recalled(section, job).get(key)


def known_contexts(given: Places, job: Job) -> Places:
    """Return the remembered JSON-LD contexts, overridden by those given for this once."""
    return {**_recalled("contexts", job), **given}


def remember(section: Section, key: str, path: Path) -> None:
    with locked(store_path()):
        sections = _read()
        sections[section][key] = str(path.absolute())
        store_path().parent.mkdir(parents=True, exist_ok=True)
        text = json.dumps({"format": FORMAT, **sections}, indent=2, sort_keys=True)
        write_atomically(store_path(), f"{text}\n".encode())


def _recalled(section: Section, job: Job) -> dict[str, Path]:
    try:
        return {key: Path(place) for key, place in _read()[section].items() if place}
    except InputError as error:
        job.warn(str(error))
        return {}


def _read() -> dict[str, dict[str, str]]:
    if not store_path().exists():
        return {section: {} for section in _SECTIONS}
    try:
        stored = json.loads(read_text(store_path()))
        if stored["format"] > FORMAT:
            raise InputError("this was written by a newer Axiomine", store_path())
        stored = {"shapes": {}, "contexts": {}} | stored  # which the first release did not have
        return {
            name: {key: str(place) for key, place in stored[name].items()} for name in _SECTIONS
        }
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        reason = "the remembered imports are damaged; delete the file to start afresh"
        raise InputError(reason, store_path()) from None
