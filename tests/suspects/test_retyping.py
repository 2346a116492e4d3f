"""A repair of a datatype keeps the value and its spelling, and chooses the usual datatype."""

import pyoxigraph
import pytest

import miner
from tests.support.graphs import HEADER

INTEGER, DECIMAL, FLOAT = "{n}", "{n}.5", '"{n}.5"^^xsd:float'
YEAR, DATE = '"{n}"^^xsd:gYear', '"{n}-03-04"^^xsd:date'
MOMENT = '"{n}-03-04T10:00:00"^^xsd:dateTime'
CASES = [  # the usual values, the odd one, and its datatype once repaired
    (INTEGER, '"1920"', "integer"),
    (INTEGER, '"01920"', None),
    (INTEGER, '"+1920"', None),
    (INTEGER, '"16777217"^^xsd:float', None),
    (INTEGER, '"1"^^xsd:boolean', None),
    (DECIMAL, '"0.25"', "decimal"),
    (DECIMAL, '"1.10"', None),
    (FLOAT, "1920", "float"),
    (FLOAT, '"0.1"', "float"),
    (FLOAT, "16777217", None),
    (FLOAT, "1e60", None),
    (FLOAT, "1e-60", None),
    (FLOAT, '"12e3"', None),
    ("{n}e0", "9007199254740993", None),
    ("true", '"false"', "boolean"),
    ("true", "1", None),
    (YEAR, '"1920"', "gYear"),
    (YEAR, '"19200304"', None),
    (DATE, '"1920-03-04"', "date"),
    (DATE, '"1920-03-04T10:00:00"', None),
    (MOMENT, '"1920-03-04T10:00:00"', "dateTime"),
    (MOMENT, '"1920-03-04"', None),
    ('"{n}-03-04"', '"1920-03-04T10:00:00"', None),
]


@pytest.fixture(scope="module")
def stores(tmp_path_factory):
    """The data in Oxigraph, before and after the repairs."""
    folder = tmp_path_factory.mktemp("repairs")
    text = HEADER + "".join(
        f":n{n} a :Kind ; :p{case} {usual.format(n=1900 + n) if n else odd} .\n"
        for case, (usual, odd, _) in enumerate(CASES)
        for n in range(120)
    )
    (folder / "data.ttl").write_text(text)
    miner.Miner(folder / "data.ttl").suspects(repairs=folder / "repairs.ru")
    before, after = pyoxigraph.Store(), pyoxigraph.Store()
    for store in (before, after):
        store.load(text, pyoxigraph.RdfFormat.TURTLE)
    after.update((folder / "repairs.ru").read_text())
    return before, after


@pytest.mark.parametrize("case", range(len(CASES)), ids=[" ".join(case[:2]) for case in CASES])
def test_the_odd_value_is_repaired_only_if_nothing_is_lost(stores, case):
    query = f"PREFIX : <http://example.org/> SELECT ?value {{ :n0 :p{case} ?value }}"
    [before], [after] = ([row[0] for row in store.query(query)] for store in stores)
    assert after.value == before.value
    if datatype := CASES[case][2]:
        assert after.datatype.value.endswith(f"#{datatype}") and after != before
    else:
        assert after == before
