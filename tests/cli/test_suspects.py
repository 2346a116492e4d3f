"""The command: its table, page and repairs, shapes, dismissals and endpoints."""

import csv
import json

import pyoxigraph
import pytest

import miner
from miner.graph.loading import load_graph
from miner.jobs import Job
from miner.model.candidates import Tolerance
from miner.workflows.checking.suspects import list_suspects
from miner.workflows.data.sources import DataSource
from miner.workflows.workspace import open_workspace
from tests.support.commands import axiomine
from tests.support.endpoints import oxigraph, served
from tests.support.graphs import HEADER
from tests.support.towns import EX, TOWNS, short, suspects, turtle, written

__all__ = ["oxigraph"]

TWO = [("t7", ":population", '"many"'), ("t9", ":code")]
SHAPES = (
    HEADER
    + """:TownShape a sh:NodeShape ; sh:targetClass :Town ;
    sh:property [ sh:path :population ; sh:minInclusive 2010 ], [ sh:path :code ; sh:minCount 1 ],
        [ sh:path :flag ; sh:minCount 1 ] ."""
)


def store_of(text, graph=None):
    store = pyoxigraph.Store()
    store.load(text, pyoxigraph.RdfFormat.TURTLE, to_graph=graph)
    return store


def test_the_list_and_its_table(tmp_path):
    data, table = written(tmp_path, TWO), tmp_path / "out.csv"
    shown = axiomine("suspects", "--data", data)
    assert shown.status == 0 and "199 of 200 towns have one" in shown.out
    assert shown.out.endswith("2 suspect nodes.\n")
    assert axiomine("suspects", "--data", data, "--table", table).status == 0
    first, second = csv.DictReader(table.read_text(encoding="utf-8").splitlines())
    assert [first[name] for name in ("node", "property", "value")] == [
        f"{EX}t7",
        f"{EX}population",
        '"many"',
    ]
    assert second["node"] == f"{EX}t9" and float(first["score"]) > float(second["score"])


def test_the_run_file(tmp_path):
    path = tmp_path / "run.json"
    assert axiomine("suspects", "--data", written(tmp_path, TWO), "-o", path).status == 0
    stored = json.loads(path.read_text(encoding="utf-8"))
    assert [one["nodes"] for one in stored["suspects"]] == [[f"{EX}t7"], [f"{EX}t9"]]
    assert miner.read_run(path).complete


def test_text_from_the_data_stays_text(tmp_path):
    label = '"=1+1 <script>\\n\\\\u000A} ; DROP ALL"'
    changes = [("t7", ":population", '"2091"'), ("t7", "rdfs:label", label)]
    changes += [("Town", "rdfs:label", label), ("population", "rdfs:label", label)]
    files = {name: tmp_path / name for name in ("table", "page", "repairs")}
    suspects(tmp_path, changes, **files)
    assert "<script>" not in files["page"].read_text() and "&lt;script" in files["page"].read_text()
    assert ",'=1+1" in files["table"].read_text()
    store = store_of(turtle(changes))
    store.update(files["repairs"].read_text())
    assert set(store) == set(store_of(turtle(changes[1:])))


@pytest.mark.parametrize("graph", [None, pyoxigraph.NamedNode("urn:g")])
def test_the_repairs_mend_what_is_certain_and_nothing_else(tmp_path, graph):
    dates = [(f"t{n}", ":founded", f'"{1700 + n}-03-04"') for n in range(TOWNS)]
    certain = [*dates, ("t3", ":population", '"2039"'), ("t4", ":inRegion")]
    certain += [("r1", ":hasTown", ":t1", ":t41", ":t81", ":t121")]
    unsure = [("t7", ":population", '"many"'), ("t8", ":inRegion", ":r9"), ("t9", ":code", '""')]
    store, data, repairs = (
        store_of(turtle(certain + unsure), graph),
        tmp_path / "d.nq",
        tmp_path / "r.ru",
    )
    data.write_bytes(before := store.dump(format=pyoxigraph.RdfFormat.N_QUADS))
    chosen = ["--graph", graph.value] if graph else []
    result = axiomine("suspects", "--data", data, "--repairs", repairs, *chosen)
    assert "203 certain repairs." in result.out and data.read_bytes() == before
    for _ in range(2):
        store.update(repairs.read_text())
        assert set(store) == set(store_of(turtle(unsure), graph))


def test_a_blank_node_is_named_by_its_owner_and_has_no_repair(tmp_path):
    changes = [("t3", ":mayor", "_:x"), ("_:x", "a", ":Person"), ("_:x", ":age", '"44"')]
    arguments = ["--data", written(tmp_path, changes), "--repairs", tmp_path / "r.ru", "--all"]
    result = axiomine("suspects", *arguments)
    assert "[mayor of t3]" in result.out and "0 certain repairs. Left out" in result.out
    pyoxigraph.Store().update((tmp_path / "r.ru").read_text())


def test_shapes_add_their_violations_once(tmp_path):
    (shapes := tmp_path / "shapes.ttl").write_text(SHAPES)
    found = suspects(tmp_path, [("t9", ":code")], shapes=shapes)
    assert short(found) == [
        ("t0", "population", "shape"),
        ("t9", "code", "missing value"),
        ("t0", "flag", "shape"),
    ]
    assert ":TownShape" in found[0].reason and "breaks a shape too" in found[1].reason
    assert len(found[2].nodes) == TOWNS


def test_a_shape_s_message_and_severity_count(tmp_path):
    (shapes := tmp_path / "shapes.ttl").write_text(
        HEADER
        + """[] sh:targetClass :Town ; sh:path :population ; sh:minInclusive 2010 ;
            sh:severity sh:Info ; sh:message "Is this a village?" .
        [] sh:targetClass :Town ; sh:path :population ; sh:maxInclusive 4580 ."""
    )
    grave, slight = suspects(tmp_path, shapes=shapes)
    assert grave.node == f"{EX}t199" and "Is this a village?" in slight.reason


def test_a_dismissal_outlasts_changes_to_the_data(tmp_path):
    def faults(towns, blank):
        empty = [(f"t{n}", ":site", '""') for n in towns]
        return [*TWO, *empty, (blank, "a", ":Person"), (blank, ":age", '"old"')]

    ids = [one.id for one in suspects(tmp_path, faults(range(60), "_:a"))]
    # Users store these, so they must never change.
    assert sorted(ids) == ["29f9843190c5", "57003022e292", "bb044a1fef22", "c9e6308940d0"]
    later = [("t1", ":mayor"), *faults(range(20, 90), "_:b")]
    assert short(suspects(tmp_path, later, dismissed=ids)) == [("t1", "mayor", "missing value")]
    (listed := tmp_path / "dismissed.txt").write_text("# known\n" + " is fine\n".join(ids))
    project = {"axiomine_project": 1, "settings": {"validate": {"dismissed": ids}}}
    (stored := tmp_path / "work.axiomine").write_text(json.dumps(project))
    for path in (listed, stored):
        result = axiomine("suspects", "--data", tmp_path / "towns.ttl", "--dismissed", path)
        assert result.out.endswith("1 suspect node; 4 dismissed.\n")


def test_bad_options_lose_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    before = written(tmp_path).read_bytes()
    (tmp_path / "other.ttl").write_bytes(before)
    (tmp_path / "ids.txt").write_text("0123456789ab\nt7\n")
    for arguments, words in (
        (["--repairs", "towns.ttl"], "towns.ttl"),
        (["--table", "other.ttl"], "holds RDF"),
        (["--table", "a", "--page", "a"], "different names"),
        (["--dismissed", "ids.txt"], "line 2: 't7' is not the id"),
        (["--shapes", "none.ttl"], "none.ttl"),
    ):
        result = axiomine("suspects", "--data", "towns.ttl", *arguments)
        assert result.status == 2 and words in result.err
    assert (tmp_path / "towns.ttl").read_bytes() == (tmp_path / "other.ttl").read_bytes() == before


def test_files_are_written_again(tmp_path):
    files = {"table": tmp_path / "s.csv", "page": tmp_path / "s.html", "repairs": tmp_path / "r.ru"}
    opened = miner.Miner(written(tmp_path, [("t7", ":population", '"2091"')]))
    assert opened.suspects(**files) == opened.suspects(**files) != []


def test_stopping_keeps_what_was_found(tmp_path, monkeypatch):
    monkeypatch.setattr("miner.jobs.PROGRESS_INTERVAL", 0)
    data = written(tmp_path, [("t1", ":code", '""'), ("t2", ":population", "2065000")])
    workspace = open_workspace(None, DataSource((str(data),)), Job())
    job = Job(lambda progress: progress.done == 2 and job.cancel())
    found = list_suspects(workspace, Tolerance(), job)
    assert [one.fault for one in found.findings] == ["empty value"] and "stopped" in found.notes[0]


def test_on_an_endpoint(tmp_path, oxigraph):
    source = served(oxigraph, load_graph([written(tmp_path, TWO)], Job()))
    data = ["--data", source.locations[0], *(f"--graph={one}" for one in source.graphs)]
    assert axiomine("suspects", *data).out.endswith("2 suspect nodes.\n")
    refused = axiomine("suspects", *data, "--way", "server")
    assert refused.status == 2 and "--way download" in refused.err
    (shapes := tmp_path / "shapes.ttl").write_text(SHAPES)
    result = axiomine("suspects", *data, "--way", "server", "--shapes", shapes)
    assert result.status == 0 and "only the violations" in result.err and " t9 " in result.out
