"""What the window remembers from one start to the next."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from miner.errors import AxiomineError
from miner.files.folders import settings_folder
from miner.files.locking import locked
from miner.files.merging import merged_items, merged_values
from miner.files.writing import write_atomically

FORMAT = 1
MOST_RECENT = 10
_LONGEST_WAIT_SECONDS = 2  # for another window, since the window's own thread saves


@dataclass
class Preferences:
    """The user's preferences, the window's layout, and what she opened lately."""

    theme: str = "system"
    annotate: bool = False  # saved axioms with their evidence
    use_reasoner: bool = True  # on saving
    shape_counts: bool = True  # in exported shapes
    geometry: str = ""  # Qt's own encodings, in base 64
    layout: str = ""
    recent: list[str] = field(default_factory=list)  # ontologies and projects
    recent_data: list[str] = field(default_factory=list)  # files and folders
    last_work: str = ""  # an ontology, a project, or kept work that has neither
    rendering: str = "label"
    language: str = ""  # of labels; empty for the system's
    shown_columns: list[str] = field(default_factory=list)  # headings, besides the usual ones
    hidden_columns: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._as_stored: dict[str, Any] = {}  # our values when we last read or wrote the file

    @classmethod
    def load(cls) -> "Preferences":
        """Read the stored preferences. A missing or damaged value is replaced by its default."""
        preferences = cls()
        with suppress(OSError, ValueError, AttributeError, RecursionError):
            stored = json.loads(_file().read_bytes())
            for name, default in asdict(preferences).items():
                if type(value := stored.get(name)) is type(default):
                    is_list = isinstance(value, list)
                    setattr(preferences, name, list(map(str, value)) if is_list else value)
        preferences._as_stored = asdict(preferences)
        return preferences

    def save(self) -> None:
        """Store the preferences that have changed, and leave the rest as another window set them.

        A failure is ignored, since a read-only home folder must not stop the work.
        """
        with suppress(OSError, AxiomineError), locked(_file(), seconds=_LONGEST_WAIT_SECONDS):
            base, ours = self._as_stored, asdict(self)
            theirs = asdict(self.load()) if _file().exists() else ours
            merged = merged_values(base, ours, theirs)
            for name in ("recent", "recent_data"):
                if base and ours[name] != base[name]:
                    newest, older = ours[name][:1], theirs[name]
                    rest = merged_items(base[name], older, ours[name])
                    merged[name] = list(dict.fromkeys([*newest, *rest]))[:MOST_RECENT]
            _file().parent.mkdir(parents=True, exist_ok=True)
            document = {"format": FORMAT, **merged}
            write_atomically(_file(), json.dumps(document, indent=2).encode(), is_vetted=True)
            self._as_stored = ours

    def remember(self, recent: list[str], path: Path) -> None:
        """Put the path first in one of the lists of recent files, and save."""
        place = str(path.absolute())
        recent[:] = [place, *(other for other in recent if other != place)][:MOST_RECENT]
        self.save()


def _file() -> Path:
    return settings_folder() / "window.json"
