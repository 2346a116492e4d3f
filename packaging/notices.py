"""The licence notices of everything that the frozen application carries."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from environment import PACKAGING

_NOT_SHIPPED = {"axiomine", "altgraph", "pip", "setuptools", "pyinstaller-hooks-contrib"}
_LICENCE_FILE = re.compile(r"LICEN[CS]E|COPYING|NOTICE", re.IGNORECASE)
_COMMON_LICENCES = Path("/usr/share/common-licenses")


def third_party_notices(libraries: Path) -> str:
    sections = [_python(), *_distributions(), *_system_libraries(libraries), *_gnu_licences()]
    rule = "=" * 79
    preface = (PACKAGING / "notices-preface.txt").read_text(encoding="utf-8")
    return preface + "".join(f"\n{rule}\n{title}\n{rule}\n\n{text}\n" for title, text in sections)


def _python() -> tuple[str, str]:
    places = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    texts = [_read(place / "LICENSE.txt") for place in places if (place / "LICENSE.txt").exists()]
    return f"Python {sys.version.split()[0]}", texts[0] if texts else "PSF License Agreement"


def _distributions() -> Iterator[tuple[str, str]]:
    for package in sorted(metadata.distributions(), key=lambda one: one.name.lower()):
        if package.name.lower().replace("_", "-") in _NOT_SHIPPED:
            continue
        about = package.metadata
        classifiers = [one for one in about.get_all("Classifier", []) if one.startswith("License")]
        stated = about.get("License-Expression") or about.get("License") or "\n".join(classifiers)
        files = [
            _read(Path(file.locate()))
            for file in package.files or ()
            if _LICENCE_FILE.search(file.name) and file.parts[0].endswith(".dist-info")
        ]
        yield f"{package.name} {package.version}", "\n\n".join(files or [stated])


def _system_libraries(libraries: Path) -> Iterator[tuple[str, str]]:
    if not shutil.which("dpkg"):
        return
    names = [f"*/{path.name}" for path in libraries.glob("lib*.so*") if not path.is_symlink()]
    owners = subprocess.run(["dpkg", "--search", *names], capture_output=True, text=True).stdout
    for package in sorted({line.partition(":")[0] for line in owners.splitlines()}):
        if (terms := Path("/usr/share/doc", package, "copyright")).exists():
            yield package, _read(terms)


def _gnu_licences() -> Iterator[tuple[str, str]]:
    """Qt's wheels name their licence without including it, and PyGraphviz's omit libltdl's."""
    for name in ("LGPL-2.1", "LGPL-3", "GPL-3"):
        if (_COMMON_LICENCES / name).exists():
            yield f"GNU {name}", _read(_COMMON_LICENCES / name)


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace").strip()
