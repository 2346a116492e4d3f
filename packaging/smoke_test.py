"""Tries an installed application: every subcommand, the reasoner, and the window.

python3 packaging/smoke_test.py [--root FOLDER] PATH-TO-AXIOMINE
"""

import argparse
import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from environment import ROOT

SECONDS_TO_STAY_OPEN = 10
SPARQL_SHAPE = """
@prefix sh: <http://www.w3.org/ns/shacl#> .
[] sh:targetClass <https://example.org/world#Continent> ;
   sh:sparql [ sh:select "SELECT $this WHERE { $this a ?type }" ] .
"""


class Installed:
    def __init__(self, program: str, root: Path | None, folder: Path) -> None:
        self.folder = folder
        inside = f"/{folder.relative_to(root)}" if root else str(folder)
        enter = ["chroot", str(root), "env", f"--chdir={inside}"] if root else []
        self.command = [*enter, program]
        self.environment = {**os.environ, "AXIOMINE_HOME": f"{inside}/home"}

    def start(self, *arguments: str) -> subprocess.Popen[str]:
        return subprocess.Popen(
            [*self.command, *arguments],
            cwd=self.folder,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        )

    def expect(self, arguments: str, status: int = 0, saying: str = "") -> None:
        process = self.start(*shlex.split(arguments))
        output = process.communicate(timeout=300)[0]
        check(process.returncode == status and saying in output, f"axiomine {arguments}", output)

    def read(self, name: str) -> str:
        return (self.folder / name).read_text(encoding="utf-8")


def check(passed: bool, what: str, details: str = "") -> None:
    print("ok    " if passed else "FAILED", what, flush=True)
    if not passed:
        sys.exit(details)


def try_commands(axiomine: Installed) -> None:
    data = "--ontology world.ttl --data world-data.ttl.gz"
    before = axiomine.read("world.ttl")
    axiomine.expect(f"mine --class Capital {data} -o run.json")
    check(bool(json.loads(axiomine.read("run.json"))["candidates"]), "the run has candidates")
    axiomine.expect("add world.ttl --run run.json --recommended --reason", saying="HermiT")
    check(len(axiomine.read("world.ttl")) > len(before), "the ontology has grown")
    axiomine.expect("export run.json --shapes shapes.ttl --axioms axioms.owx --table table.csv")
    axiomine.expect("export run.json --shex shapes.shex --diagram schema.svg --page schema.html")
    check(":CapitalShape" in axiomine.read("shapes.shex"), "the ShEx has the class's shape")
    for name in ("schema.svg", "schema.html"):
        check(">Capital</text>" in axiomine.read(name), f"{name} has the class's box")
    axiomine.expect(f"validate shapes.ttl {data} --report report.html", saying="accepted")
    axiomine.expect(f"score axioms.owx {data}", saying="Capital SubClassOf City")
    axiomine.expect(f"survey {data}", saying="InverseOf")
    axiomine.expect(f"evolve --grammar value-types --effort 500 {data}", saying="recommended")
    axiomine.expect(f"define --class Capital {data}", saying="EquivalentTo")
    axiomine.expect(f"mine --full --class Capital {data} -o full.json")
    check('"confidence"' in axiomine.read("full.json"), "the table of rates is there")
    axiomine.expect(f"check {data} -o baseline.json", saying="Checked")
    axiomine.expect(f"check {data} --since baseline.json", saying="nothing has changed")
    axiomine.expect("remove world.ttl --axiom 'Capital SubClassOf City'", saying="removed")
    axiomine.expect(f"suspects {data}", saying="suspect nodes")
    (axiomine.folder / "sparql.ttl").write_text(SPARQL_SHAPE, encoding="utf-8")
    axiomine.expect(f"validate sparql.ttl {data}", status=1, saying="rejected")


def try_window(axiomine: Installed) -> None:
    window = axiomine.start()
    try:
        check(False, "the window stays open", window.communicate(timeout=SECONDS_TO_STAY_OPEN)[0])
    except subprocess.TimeoutExpired:
        if shutil.which("xdotool"):
            search = ["xdotool", "search", "--onlyvisible", "--name", "world.ttl.*Axiomine"]
            shown = subprocess.run(search, capture_output=True).returncode == 0
            check(shown, "the window shows the example")
    finally:
        window.kill()
    output = window.communicate()[0]
    check("Traceback" not in output, "the window stays open", output)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("--root", type=Path, help="run it in this chroot")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=options.root and options.root / "tmp") as folder:
        for name in ("world.ttl", "world-data.ttl.gz"):
            shutil.copy(ROOT / "resources" / "example" / name, folder)
        axiomine = Installed(options.program, options.root, Path(folder))
        try_commands(axiomine)
        try_window(axiomine)


if __name__ == "__main__":
    main()
