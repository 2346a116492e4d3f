"""Takes Graphviz's drawing plugins out of the Linux application, which uses only its layout.

They bring some twenty libraries for fonts and images. One is JBIG-KIT, whose GPL does not go
with Graphviz's own licence. PyGraphviz links to the plugins, so each becomes an empty one.
"""

import re
import subprocess
from pathlib import Path

_KEPT = re.compile(r"lib(cdt|cgraph|gvc|gvplugin_\w+|ltdl|pathplan|xdot)-")
_EMPTY_PLUGIN = """
static void *no_interfaces[2];
void *gvplugin_NAME_LTX_library[] = {"NAME", no_interfaces};
"""


def trim_graphviz(libraries: Path) -> None:
    folder = libraries / "pygraphviz.libs"
    for name in ("gd", "pango"):
        (plugin,) = folder.glob(f"libgvplugin_{name}-*")
        plugin.unlink()
        command = [
            "cc",
            "-shared",
            "-fPIC",
            "-x",
            "c",
            "-",
            f"-Wl,-soname,{plugin.name}",
            "-o",
            plugin,
        ]
        subprocess.run(command, input=_EMPTY_PLUGIN.replace("NAME", name), text=True, check=True)
    for library in list(folder.iterdir()):
        if not _KEPT.match(library.name):
            library.unlink()
    for link in list(libraries.iterdir()):  # PyInstaller links to each from the top folder
        if link.is_symlink() and not link.exists():
            link.unlink()
