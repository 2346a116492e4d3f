"""From the frozen application to what users download."""

import gzip
import platform
import shutil
import subprocess
import sys
from email.utils import formatdate
from pathlib import Path
from string import Template

from environment import PACKAGING, ROOT, listed_packages, run
from icons import SIZES, SOURCE

from miner.version import VERSION

APPLICATION_ID = "org.axiomine.Axiomine"
MAINTAINER = "The Axiomine maintainers <maintainers@axiomine.invalid>"


def build_installers(application: Path, build: Path, dist: Path) -> list[Path]:
    stem = dist / f"axiomine-{VERSION}-{platform.system()}-{platform.machine()}".lower()
    if sys.platform == "darwin":
        return [_disk_image(application, build / "image", Path(f"{stem}.dmg"))]
    if sys.platform == "win32":
        portable = shutil.make_archive(str(stem), "zip", application.parent, application.name)
        return [_windows_setup(application, build, Path(f"{stem}-setup.exe")), Path(portable)]
    archive = Path(f"{stem}.tar.xz")
    packing = ["--use-compress-program=xz --threads=0", "--owner=0", "--group=0"]
    run("tar", *packing, "-cf", archive, "-C", application.parent, application.name)
    return [_debian_package(application, build, dist), archive]


def _debian_package(application: Path, build: Path, dist: Path) -> Path:
    root, recipes = _emptied(build / "debian"), PACKAGING / "linux"
    share = root / "usr" / "share"
    shutil.copytree(application, root / "usr/lib/axiomine", symlinks=True)
    (root / "usr/bin").mkdir()
    (root / "usr/bin/axiomine").symlink_to("../lib/axiomine/axiomine")
    icons = share / "icons" / "hicolor"
    for source, target in {
        recipes / f"{APPLICATION_ID}.desktop": share / f"applications/{APPLICATION_ID}.desktop",
        recipes / "metainfo.xml": share / f"metainfo/{APPLICATION_ID}.metainfo.xml",
        recipes / "mime.xml": share / "mime/packages/axiomine.xml",
        ROOT / "LICENSE": share / "doc/axiomine/copyright",
        SOURCE: icons / "scalable/apps/axiomine.svg",
        **{build / f"icons/{n}.png": icons / f"{n}x{n}/apps/axiomine.png" for n in SIZES},
    }.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)
    change = f"axiomine ({VERSION}) stable; urgency=medium\n\n  * Release {VERSION}.\n\n"
    signed = f"{change} -- {MAINTAINER}  {formatdate(localtime=True)}\n"
    (share / "doc/axiomine/changelog.gz").write_bytes(gzip.compress(signed.encode(), mtime=0))

    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    files = [path for path in root.rglob("*") if path.is_file() and not path.is_symlink()]
    libc = f"libc6 (>= {platform.libc_ver()[1]})"
    control = Template((recipes / "control").read_text(encoding="utf-8")).substitute(
        version=VERSION,
        architecture=architecture,
        maintainer=MAINTAINER,
        kilobytes=sum(path.stat().st_size for path in files) // 1024,
        depends=", ".join([libc, "libstdc++6", "libzstd1", "zlib1g", *listed_packages("window")]),
    )
    (root / "DEBIAN").mkdir()
    (root / "DEBIAN/control").write_text(control, encoding="utf-8")
    package = dist / f"axiomine_{VERSION}_{architecture}.deb"
    run("dpkg-deb", "--root-owner-group", "-Zxz", "--build", root, package)
    return package


def _windows_setup(application: Path, build: Path, setup: Path) -> Path:
    compiler = shutil.which("iscc") or r"C:\Program Files (x86)\Inno Setup 6\ISCC.exe"
    values = {"Version": VERSION, "Application": application, "Icon": build / "icons/axiomine.ico"}
    defines = [f"/D{name}={value}" for name, value in values.items()]
    recipe = PACKAGING / "windows" / "axiomine.iss"
    run(compiler, "/Q", *defines, f"/O{setup.parent}", f"/F{setup.stem}", recipe)
    return setup


def _disk_image(application: Path, staging: Path, image: Path) -> Path:
    # Adding Java broke the seal that PyInstaller made.
    run("codesign", "--force", "--deep", "--sign", "-", application)
    shutil.copytree(application, _emptied(staging) / application.name, symlinks=True)
    (staging / "Applications").symlink_to("/Applications")
    layout = ["-volname", "Axiomine", "-srcfolder", staging, "-format", "ULMO"]
    run("hdiutil", "create", "-ov", *layout, image)
    return image


def _emptied(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder
