"""Where the application keeps its settings, caches and resources, and trimming a cache.

AXIOMINE_HOME moves the settings and the caches.
"""

import os
import time
from contextlib import suppress
from pathlib import Path

import platformdirs

from miner.files import limits

_PACKAGE = Path(__file__).resolve().parent.parent
_ABANDONED_AFTER_SECONDS = 3600


def _installed_folder(name: str) -> Path:
    # A wheel holds these folders inside the package; a checkout holds them beside it.
    inside = _PACKAGE / name
    return inside if inside.is_dir() else _PACKAGE.parent / name


GRAMMARS = _installed_folder("grammars")
RESOURCES = _installed_folder("resources")
MANUAL = _installed_folder("docs")
EXAMPLE_ONTOLOGY = RESOURCES / "example" / "world.ttl"
EXAMPLE_DATA = RESOURCES / "example" / "world-data.ttl.gz"


def settings_folder() -> Path:
    home = os.environ.get("AXIOMINE_HOME")
    return Path(home, "settings") if home else platformdirs.user_config_path("axiomine", False)


def cache_folder() -> Path:
    home = os.environ.get("AXIOMINE_HOME")
    return Path(home, "cache") if home else platformdirs.user_cache_path("axiomine", False)


def make_room(folder: Path, pattern: str, size: int) -> bool:
    """Make room in a cache for `size` more bytes, and tell whether there is now enough.

    It removes what killed processes left behind, and then the files matching `pattern` that were
    opened longest ago.
    """
    from shutil import disk_usage

    for leftover in folder.glob(".*.tmp"):
        if time.time() - leftover.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
            leftover.unlink()
    others = {other: other.stat() for other in folder.glob(pattern)}
    held = sum(status.st_size for status in others.values())
    room = min(limits.MAX_CACHE_SIZE, (disk_usage(folder).free + held) // 2) - size
    if room < 0:
        return False
    for other in sorted(others, key=lambda other: others[other].st_mtime_ns):
        if held > room:
            with suppress(OSError):  # Windows keeps a file that another process has mapped
                other.unlink()
                held -= others[other].st_size
    return held <= room
