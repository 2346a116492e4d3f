"""What Qt needs of a Linux system. Without it Qt would abort, with no advice."""

import ctypes
import os
import re
import sys
from pathlib import Path

DEBIAN_PACKAGES = (
    "fonts-dejavu-core libdbus-1-3 libegl1 libfontconfig1 libgl1 libglib2.0-0 "
    "libwayland-client0 libwayland-cursor0 libx11-xcb1 libxcb-cursor0 libxcb-icccm4 libxcb-image0 "
    "libxcb-keysyms1 libxcb-randr0 libxcb-render-util0 libxcb-shape0 libxcb-shm0 libxcb-sync1 "
    "libxcb-xfixes0 libxcb-xkb1 libxext6 libxkbcommon-x11-0 libxkbcommon0 libxrender1"
)
_MISSING_LIBRARY = re.compile(r"(lib[\w.+-]+\.so[\d.]*): cannot open shared object")
_INSTEAD = "The commands that need no window still work: see axiomine --help"


def explain_import_error(error: Exception) -> str:
    """Say why Qt did not load, and how to install a library that it lacks."""
    if missing := _MISSING_LIBRARY.search(str(error)):
        return (
            f"the window needs the system library {missing[1]}. On Debian or Ubuntu, run: "
            f"sudo apt-get install {DEBIAN_PACKAGES}"
        )
    return f"Qt could not be loaded: {error}. {_INSTEAD}"


def obstacle_to_window() -> str:
    """Return why no window can open, or an empty text if one can."""
    if not sys.platform.startswith("linux"):
        return ""
    obstacles = []
    for platform in _platforms():
        if not (obstacle := _obstacle_to(platform)):
            return ""
        obstacles.append(obstacle)
    return obstacles[-1] if obstacles else f"there is no display to open a window on. {_INSTEAD}"


def explain_failed_start(reason: str) -> str:
    display = os.environ.get("WAYLAND_DISPLAY") or os.environ.get("DISPLAY")
    where = f" on the display {display}" if display else ""
    return f"no window could be opened{where}: {reason.strip().splitlines()[0]} {_INSTEAD}"


def _platforms() -> list[str]:
    """Return the platform plugins that Qt would try, and that have a display to go to."""
    asked = os.environ.get("QT_QPA_PLATFORM") or "wayland;xcb"
    displays = {"wayland": "WAYLAND_DISPLAY", "xcb": "DISPLAY"}
    names = [name.partition(":")[0] for name in asked.split(";")]
    return [name for name in names if name not in displays or os.environ.get(displays[name])]


def _obstacle_to(platform: str) -> str:
    """Try to load a platform's plugin, and return why that failed, if it did."""
    from PySide6.QtCore import QLibraryInfo

    plugins = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath))
    if (plugin := plugins / "platforms" / f"libq{platform}.so").exists():
        try:
            ctypes.CDLL(str(plugin))
        except OSError as error:
            return explain_import_error(error)
    return ""
