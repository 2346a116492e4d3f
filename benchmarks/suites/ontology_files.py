"""Opening ontologies, and the size of the diff that saving one axiom makes."""

import difflib
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import AXIOMINE, Figure, corpus, run_process
from miner.files.text import read_text

_PIZZA = "https://raw.githubusercontent.com/owlcs/pizza-ontology/refs/heads/master/pizza.owl#"
_DBPEDIA = "http://dbpedia.org/ontology/"
_CASES = (
    ("ontologies/pizza/pizza.owl", f"{_PIZZA}Soho", f"{_PIZZA}VegetarianPizza"),
    ("graphs/dbpedia/dbpedia_2015-04.owl.gz", f"{_DBPEDIA}Chef", f"{_DBPEDIA}Artist"),
)
_OPEN = """
import pathlib, sys
from miner.jobs import Job
from miner.ontology.opening import open_ontology
open_ontology(pathlib.Path(sys.argv[1]), Job())
"""
_ADD_WITH_OWLREADY = """
import io, owlready2, sys
sys.stderr = io.StringIO()  # it warns of every punned property
path, sub, sup = sys.argv[1:]
ontology = owlready2.get_ontology("urn:x#").load(fileobj=open(path, "rb"))
with ontology:
    ontology.world[sub].is_a.append(ontology.world[sup])
ontology.save(path)
"""


def run(scratch: Path) -> Iterator[Figure]:
    for name, sub, sup in _CASES:
        text, title = read_text(corpus() / name), Path(name).name.removesuffix(".gz")
        ours, theirs = scratch / f"ours-{title}", scratch / f"theirs-{title}"
        for path in (ours, theirs):
            path.write_bytes(text.encode())
        opening = run_process([sys.executable, "-c", _OPEN, ours])
        yield Figure(f"Open {title}, whole process", f"{opening.seconds:.2f} s")
        adding = run_process([*AXIOMINE, "add", ours, "--axiom", f"SubClassOf(<{sub}> <{sup}>)"])
        added, removed = _changed_lines(text, read_text(ours))
        measured = f"{adding.seconds:.2f} s, {added:,} lines added, {removed:,} removed"
        yield Figure(f"Add one axiom to {title}", measured, "none removed", added > removed == 0)
        peer = run_process([sys.executable, "-c", _ADD_WITH_OWLREADY, theirs, sub, sup])
        added, removed = _changed_lines(text, read_text(theirs))
        measured = f"{peer.seconds:.2f} s, {added:,} lines added, {removed:,} removed"
        yield Figure(f"Add one axiom to {title} with owlready2", measured)


def _changed_lines(old: str, new: str) -> tuple[int, int]:
    signs = [line[0] for line in difflib.unified_diff(old.split("\n"), new.split("\n"), n=0)][2:]
    return signs.count("+"), signs.count("-")
