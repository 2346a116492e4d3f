"""Where sh:targetClass cannot be used, the trials are still the instances of the class."""

import csv
import json

import pytest

from tests.support.commands import axiomine

# 20 cats, of which one is also a dog; 29 more dogs; 100 people. 17 cats have the owner p0, two
# have the owner d0, who is no person, and one has none.
FACTS = [
    *(f":c{number} TYPE :Cat ; :legs 4 ." for number in range(20)),
    *(f":c{number} :owner :p0 ." for number in range(17)),
    ":c17 :owner :d0 . :c18 :owner :d0 . :c0 TYPE :Dog .",
    *(f":d{number} TYPE :Dog ." for number in range(29)),
    *(f":p{number} TYPE :Person ." for number in range(100)),
]
HEAD = "@prefix : <http://example.org/> . @prefix wdt: <http://www.wikidata.org/prop/direct/> .\n"


@pytest.fixture
def data(tmp_path):
    path = tmp_path / "pets.ttl"
    path.write_text(HEAD + "\n".join(FACTS).replace("TYPE", "wdt:P31"))
    return ["--data", path, "--type-property", "wdt:P31"]


def evolved(phenotype, data, folder):
    grammar, run = folder / "one.bnf", folder / "run.json"
    grammar.write_text(f'<Shape> := "a sh:NodeShape ; {phenotype}"')
    assert axiomine("evolve", "--grammar", grammar, *data, "-o", run).status == 0
    (found,) = json.loads(run.read_text())["candidates"]
    return found["reference"], found["exceptions"]


@pytest.mark.parametrize(
    ("phenotype", "counts"),
    [
        ("sh:targetClass :Cat ; sh:not [ sh:class :Dog ]", (20, 1)),
        ("sh:targetClass :Dog ; sh:not [ sh:class :Cat ]", (30, 1)),
        ("sh:targetSubjectsOf :owner ; sh:property [ sh:path :owner ; sh:class :Person ]", (19, 2)),
    ],
)
def test_an_evolved_shape_has_the_trials_that_it_would_have_with_rdf_type(
    data, tmp_path, phenotype, counts
):
    assert evolved(phenotype, data, tmp_path) == counts


def test_an_export_validates_with_the_trials_of_each_of_its_constraints(data, tmp_path):
    axioms, run, shapes, report = (tmp_path / one for one in ("a.txt", "r.json", "s.ttl", "r.csv"))
    axioms.write_text("Cat SubClassOf owner some Person\nCat SubClassOf legs value 4\n")
    assert axiomine("score", axioms, *data, "-o", run).status == 0
    assert axiomine("export", run, "--shapes", shapes).status == 0

    result = axiomine("validate", shapes, *data, "--report", report)

    assert result.status == 1  # 3 of 40, which 149 typed nodes for each constraint would hide
    rows = list(csv.DictReader(report.read_text(encoding="utf-8-sig").splitlines()))
    counts = sorted((int(row["trials"]), int(row["violations"])) for row in rows)
    assert counts == [(20, 0), (20, 3), (40, 3)]
    assert "Cat: owner min 1 (class Person)" in result.out
    assert "Cat: legs hasValue 4; owner min 1 (class Person)" in result.out
