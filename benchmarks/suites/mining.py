"""The patterns of one class: every class of Mondial, and the largest of DBpedia77k."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.harness import AXIOMINE, Figure, corpus, run_process, timed
from miner import Miner

ATHLETES = 22_249


def run(scratch: Path) -> Iterator[Figure]:
    yield _mondial(corpus() / "graphs" / "mondial")
    data, output = corpus() / "graphs/dbpedia/dbpedia77k-derived.nt.gz", scratch / "run.json"
    command = [*AXIOMINE, "mine", "--class", "Athlete", "--depth", 2, "--data", data, "-o", output]
    first = run_process(command)
    found = json.loads(output.read_text(encoding="utf-8"))["candidates"]
    mined_class = "SubClassOf(<http://dbpedia.org/ontology/Athlete> "  # review adds others
    assert {row["reference"] for row in found if row["text"].startswith(mined_class)} == {ATHLETES}
    yield Figure(
        "Athlete in DBpedia77k, depth 2, unsampled: whole process, first opening",
        f"{first.seconds:.2f} s, {first.megabytes:.0f} MB",
        "500 MB",
        first.megabytes < 500,
    )
    loaded = Miner(data)
    for support in (0.9, 0.1):
        seconds, mined = timed(partial(loaded.mine, "Athlete", depth=2, min_support=support))
        work = f"The same once loaded, at support {support} ({len(mined)} candidates, reviewed)"
        yield Figure(work, f"{seconds:.2f} s", "2 s", seconds < 2)


def _mondial(folder: Path) -> Figure:
    loaded = Miner(folder / "mondial-europe.n3.gz", folder / "mondial-meta.n3")
    classes = loaded._workspace.data_classes
    seconds = max(timed(partial(loaded.mine, name, depth=2))[0] for name in classes)
    work = f"The slowest of Mondial's {len(classes)} classes, depth 2, reviewed, once loaded"
    return Figure(work, f"{seconds:.2f} s", "1 s", seconds < 1)
