"""`add` and `add_axioms` warn of what an axiom does to the data, and of deprecated terms."""

import pytest

from miner import add_axioms
from tests.support.commands import axiomine
from tests.support.graphs import HEADER

ONTOLOGY = (
    HEADER
    + """
:Ship a owl:Class ; owl:disjointWith :Sailor . :Sailor a owl:Class .
:Hulk a owl:Class ; owl:deprecated true .
:tows a owl:ObjectProperty .
"""
)
RANGE = "tows Range Sailor"


@pytest.fixture
def files(tmp_path):
    ontology, data = tmp_path / "o.ttl", tmp_path / "d.ttl"
    ontology.write_text(ONTOLOGY)
    data.write_text(HEADER + ":tug :tows :barge . :barge a :Ship .")
    return str(ontology), str(data)


def test_add_checks_the_data_if_it_is_given(files):
    ontology, data = files
    assert "inconsistent" not in axiomine("add", ontology, "--axiom", RANGE, "--dry-run").err
    result = axiomine("add", ontology, "--axiom", RANGE, "--data", data)
    assert result.status == 0
    assert "make the data inconsistent, at barge" in result.err


def test_add_warns_of_a_deprecated_term(files):
    result = axiomine("add", files[0], "--axiom", "Hulk SubClassOf Ship")
    assert "Hulk, which is deprecated" in result.err


def test_the_api_warns_likewise(files, monkeypatch):
    monkeypatch.setattr("miner.workflows.writing.warning.reasoner_available", lambda: False)
    ontology, data = files
    with pytest.warns(UserWarning, match="make the data inconsistent, at barge"):
        assert "range" in add_axioms(ontology, RANGE, data=data, dry_run=True)
