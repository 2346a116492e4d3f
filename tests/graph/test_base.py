"""Files that share relative ids."""

import pytest

import miner
from miner.graph import cache
from tests.support.commands import axiomine
from tests.support.rdf_files import TYPE, E, loaded, written

XML = f'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="{E}">{{}}</rdf:RDF>'
AXIOM = "Pump SubClassOf feeds some Tank"


@pytest.fixture
def plant(tmp_path):
    folder = tmp_path / "plant"
    written(folder / "a.xml", XML.format("".join(f'<Pump rdf:ID="p{n}"/>' for n in range(10))))
    pumps = (f"<#p{n}> a <{E}Pump> ; <{E}feeds> <#t> ." for n in range(10))
    written(folder / "b.ttl", "\n".join(pumps))
    written(folder / "c.nt", f"<#t> {TYPE} <{E}Tank> .\n")
    return folder


def test_shared_ids_are_warned_of_and_joined_by_a_base(plant, tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "SMALLEST_CACHED", 1)
    axioms = written(tmp_path / "axioms.txt", AXIOM)
    apart = axiomine("score", axioms, "--data", plant)
    assert "'#p0' and 10 more are in several files" in apart.err and "--base" in apart.err
    assert " 0 of 20" in apart.out
    joined = axiomine("score", axioms, "--data", plant, "--base", f"{E}plant")
    assert "10 of 10" in joined.out and "several files" not in joined.err
    (scored,) = miner.Miner(plant, base="urn:plant").score([AXIOM])
    assert (scored.confirmations, scored.reference) == (10, 10)


def test_ids_that_differ_or_already_meet_are_not_warned_of(tmp_path):
    written(tmp_path / "a.ttl", "<> a <a:File> . <#a> <a:p> <shared>, <b.ttl#b> .")
    written(tmp_path / "b.ttl", "<> a <a:File> . <#b> <a:p> <shared> .")
    assert loaded(tmp_path)[1] == []
    written(tmp_path / "more" / "c.ttl", "<#c> <a:p> <shared> .")
    assert "id 'shared' is in several files" in loaded(tmp_path)[1][0]


@pytest.mark.parametrize("base", ["plant", "http://a b/", "http://[x/"])
def test_a_base_that_is_no_iri_is_refused(plant, base):
    refused = axiomine("survey", "--data", plant, "--base", base)
    assert refused.status == 2 and "base" in refused.err and base in refused.err
