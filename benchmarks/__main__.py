"""Runs the benchmarks and prints their figures: `python -m benchmarks [NAME]...`."""

import argparse
import compileall
import os
import pkgutil
import platform
import tempfile
from importlib import import_module
from pathlib import Path

from benchmarks.harness import Skipped

_VERDICTS = {True: "met", False: "**missed**", None: ""}


def main() -> None:
    folder = Path(__file__).parent / "suites"
    available = [module.name for module in pkgutil.iter_modules([str(folder)])]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(available))
    names = parser.parse_args().names or available
    if unknown := set(names) - set(available):
        parser.error(f"no benchmark is named {', '.join(sorted(unknown))}")
    for package in ("miner", "desktop"):  # as an installed package is, and as the peers are
        compileall.compile_dir(folder.parent.parent / package, quiet=1)
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in names:
        print(f"\n## {name}\n\n| Work | Measured | Target | |\n| --- | --- | --- | --- |")
        with tempfile.TemporaryDirectory() as scratch:
            os.environ["AXIOMINE_HOME"] = str(Path(scratch, "home"))
            try:
                for figure in import_module(f"benchmarks.suites.{name}").run(Path(scratch)):
                    cells = [figure.work, figure.measured, figure.target, _VERDICTS[figure.met]]
                    print(f"| {' | '.join(cells)} |", flush=True)
            except Skipped as reason:
                print(f"\nSkipped: {reason}")


if __name__ == "__main__":
    main()
