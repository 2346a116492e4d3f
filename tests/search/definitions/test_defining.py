"""`define`, and `mine` beyond one class, from the command line and from Python."""

import json
import os
import subprocess
import sys

import pytest

import miner
from miner.jobs import Job
from miner.model.candidates import Tolerance
from miner.ontology.reasoning.reasoner import Reasoner
from miner.reports.run_file import read_run
from tests.support.commands import axiomine
from tests.support.graphs import HEADER
from tests.support.kinship import AUNT, MOTHER, kinship
from tests.support.ontologies import opened


@pytest.fixture
def kin(tmp_path):
    return kinship(tmp_path)


def on(kin, *arguments):
    return axiomine(*arguments, "--ontology", kin.ontology, "--data", kin.data)


def test_the_exact_definition_of_a_class_is_first_and_the_only_one_recommended(kin):
    done = on(kin, "define", "--class", "Mother")
    heading, first, *rest = done.out.splitlines()
    assert heading.split()[1:5] == ["Precision", "Recall", "Length", "Wrong"]
    assert first.split()[1:6] == ["*", "100%", "100%", "5", "0"]
    assert first.endswith(MOTHER)
    assert not any(" * " in line for line in rest)


@pytest.mark.parametrize("has_negatives", [True, False])
def test_a_new_class_is_learnt_from_examples_and_added(kin, tmp_path, has_negatives):
    path, negatives = tmp_path / "run.json", ["--negative", kin.others] * has_negatives
    done = on(kin, "define", "--positive", kin.aunts, *negatives, "--name", "Aunt", "-o", path)
    assert (done.status, done.err) == (0, "")
    run, stored = miner.read_run(path), json.loads(path.read_text())["candidates"]
    assert [one.label for one in run.recommended] == [run[0].label] == [AUNT]
    assert (run[0].precision, run[0].recall, run[0].length) == (1, 1, 15)
    assert all(one["text"].startswith("EquivalentClasses(") for one in stored)
    assert stored[0]["fit"]["true_positives"] == len(kin.aunts.read_text().split())

    assert axiomine("add", kin.ontology, "--run", path, "--recommended").status == 0
    saved = opened(kin.ontology)
    assert read_run(path).candidates[0].statement in saved.axioms
    assert ":Aunt a owl:Class" in kin.ontology.read_text()
    again = on(kin, "define", "--positive", kin.aunts, *negatives, "--name", "Aunt")
    assert "already asserted" in again.out.splitlines()[1]
    assert "0 recommended" in again.out


def test_the_nodes_on_the_wrong_side_are_named(kin):
    aunts, others = kin.aunts.read_text().split(), kin.others.read_text().split()
    swapped = sorted([aunts[0], others[-1]])
    aunts[0], others[-1] = others[-1], aunts[0]
    family = miner.Miner(kin.data, kin.ontology)
    (best,) = [
        one for one in family.define("Aunt", positive=aunts, negative=others) if one.label == AUNT
    ]
    assert family.misses(best) == swapped
    assert (best.exceptions, best.recommended) == (1, False)
    assert best.precision == best.recall == (len(aunts) - 1) / len(aunts)


def test_when_the_best_is_rejected_the_next_is_recommended(tmp_path):
    data = tmp_path / "data.ttl"
    lines = (f":a{n} a :A ; :p :v{n} ; :q {n} . :v{n} a :V ." for n in range(30))
    data.write_text(HEADER + "".join(lines))
    loaded = miner.Miner(data)
    found = [one._found for one in loaded.define("A")]
    first, second = (one.statement for one in found[:2])
    assert [one.review.reason for one in found[:2]] == ["", "second-best as a definition"]
    reviewer = loaded._workspace.reviewer(Tolerance())
    for decided in ({"rejected": [first]}, {"accepted": [second]}):
        reviewed = reviewer.review(found, Job(), **decided)
        assert [one.statement for one in reviewed if one.review.recommended] == [second]


def test_a_stated_value_against_it_keeps_it_from_being_recommended(tmp_path):
    def best(odd_one):
        lines = (f":a{n} a :A ; :age {20 + n} . :b{n} :age {n % 18} ." for n in range(60))
        (data := tmp_path / f"{len(odd_one)}.ttl").write_text(HEADER + "".join(lines) + odd_one)
        return miner.Miner(data).define("A")[0]

    unsaid, stated = best(":odd a :A ."), best(":odd a :A ; :age 3 .")
    assert unsaid.label == stated.label == "A EquivalentTo age some xsd:integer[>= 20]"
    assert (unsaid.recommended, stated.recommended) == (True, False)


def test_what_owl_2_dl_forbids_is_not_used(tmp_path):
    lines = [":part a owl:ObjectProperty, owl:TransitiveProperty . :A a owl:Class ."]
    for n in range(30):
        lines.append(f':a{n} a :A ; rdfs:label "x" ; :part [], [] . :b{n} :part [] .')
    (path := tmp_path / "parts.ttl").write_text(HEADER + "".join(lines))
    found = miner.Miner(ontology=path).define("A")
    assert found
    assert not any("Cardinality" in one.text or "label" in one.text for one in found)


def test_the_result_does_not_depend_on_the_order_of_sets(kin):
    command = [sys.executable, "-m", "desktop", "define", "--data", kin.data]
    command += ["--positive", kin.aunts, "--name", "http://example.org/Aunt"]
    first, second = (
        subprocess.check_output(command, env={**os.environ, "PYTHONHASHSEED": seed})
        for seed in "12"
    )
    assert first == second
    assert first.count(b"EquivalentTo") > 1


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        ("define --positive aunts.txt", "--positive needs --name"),
        ("define --class Mother --negative others.txt", "go with --positive"),
        ("define --class Mothr", "did you mean 'Mother'"),
        ("define --class http://example.org/None", "no instances of <http://example.org/None>"),
        ("define --class Person", "no other nodes"),
        ("define --class Mother --time 0", "above 0 seconds"),
        ("define --positive aunts.txt --negative aunts.txt --name X", "both a positive and a neg"),
        ("define --positive aunts.txt --name :child", "cannot be the name of a class"),
        ("define --positive aunts.txt --name X -o aunts.txt", "aunts.txt"),
        ("define --positive empty.txt --name X", "empty.txt: it lists no node"),
        ("define --positive absent.txt --name X", "no positive example is in the data"),
        ("mine --nodes bad.txt", "bad.txt, line 3: 'http://example.org/a b' is not an IRI"),
        ("mine --nodes missing.txt", "missing.txt"),
        ("mine --of Woman,Man", "column 6"),
        ("mine --class Man --of Woman", "not allowed with"),
    ],
)
def test_bad_input_gets_one_clear_line(kin, tmp_path, monkeypatch, arguments, told):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty.txt").write_text("# nobody\n")
    (tmp_path / "absent.txt").write_text("https://example.org/p1\n")
    (tmp_path / "bad.txt").write_text(":p1\n\nhttp://example.org/a b\n")
    done = on(kin, *arguments.split())
    assert (done.status, len(done.err.splitlines())) == (2, 1)
    assert told in done.err


def test_listed_nodes_are_mined_however_the_file_was_saved(kin, tmp_path):
    aunts = kin.aunts.read_text().split()
    lines = [f"<{aunts[0]}>", f'"{aunts[1]}"', f" {aunts[2]} ", "", *aunts, "http://example.org/x"]
    kin.aunts.write_bytes("\r\n".join(lines).encode("utf-8-sig"))
    done = on(kin, "mine", "--nodes", kin.aunts)
    assert "not in the data: 1 listed node, such as <http://example.org/x>" in done.err
    (line,) = [one for one in done.out.splitlines() if one.endswith("more} SubClassOf Woman")]
    assert f"{len(aunts)} of {len(aunts)}" in line
    family = miner.Miner(kin.data, kin.ontology)
    assert line.split()[0] in {one.id for one in family.mine(nodes=aunts)}


def test_a_long_list_is_not_reasoned_about_node_by_node(kin, monkeypatch):
    family, others = miner.Miner(kin.data, kin.ontology), kin.others.read_text().split()
    asked, why = [], Reasoner.why
    monkeypatch.setattr(
        Reasoner, "why", lambda *given, **more: asked.append(1) or why(*given, **more)
    )
    assert family.mine(nodes=others[:101])
    assert not asked
    assert family.mine(nodes=others[:5])
    assert asked


def test_an_expression_is_mined_in_either_syntax(kin, tmp_path):
    path, family = tmp_path / "run.json", miner.Miner(kin.data, kin.ontology)
    assert on(kin, "mine", "--of", "Man and child some Thing", "-o", path).status == 0
    written = json.loads(path.read_text())["settings"]["of"]
    assert written.startswith("ObjectIntersectionOf(")
    found = {one.label: one.reference for one in family.mine(of=written)}
    assert found == {one.label: one.reference for one in miner.read_run(path)}
    fathers = found["Man and (child some owl:Thing) SubClassOf spouse some Mother"]
    assert fathers == kin.data.read_text().count("a :Mother")
    with pytest.raises(miner.AxiomineError, match="give one of"):
        family.mine("Man", of="Woman")
