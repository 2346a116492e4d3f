"""The judge of advice, on a small schema and against the corpus's own measuring script."""

import gzip
import random
import subprocess
import sys
from collections import Counter
from dataclasses import replace

import pytest

from benchmarks.experts.claims import ANY_SUBJECT, ExpertClaim, Kind
from benchmarks.experts.judging import Judge, Verdict
from benchmarks.experts.measuring import Tier, TierFigures, measure
from miner.model.candidates import Candidate, Confidence, Counts, Review
from miner.model.hierarchy import Step
from miner.model.terms import in_full
from miner.model.vocabulary import RDFS, XSD
from miner.reports.run_file import read_run, write_run
from tests.support.commands import axiomine
from tests.support.graphs import EX, ntriples, triples_of
from tests.support.reviewing import axiom
from tests.support.shacl import shape_of

CONFIRMED, CONTRADICTED, SILENT = Verdict.CONFIRMED, Verdict.CONTRADICTED, Verdict.SILENT
FACTS = [
    (EX.City, "", "subclass", EX.Place),
    (EX.Country, "", "subclass", EX.Place),
    (EX.Capital, "", "subclass", EX.City),
    (EX.Person, "", "disjoint", EX.Place),
    (EX.City, EX.within, "described", ""),
    (EX.City, EX.within, "min", "1"),
    (EX.City, EX.within, "class", EX.Country),
    (EX.City, EX.name, "described", ""),
    (EX.City, EX.name, "max", "1"),
    ("*", EX.name, "datatype", RDFS.Literal),
    ("*", EX.size, "datatype", XSD.int),
    ("*", EX.contains, "inverse", EX.within),
    ("*", EX.contains, "domain", EX.Place),
    ("*", EX.nickname, "subproperty", EX.name),
]


@pytest.fixture(scope="module")
def judge(tmp_path_factory):
    """Thirty named cities in one country, and the facts above."""
    folder = tmp_path_factory.mktemp("experts")
    rows = ["\t".join(cell.strip("<>") for cell in fact) for fact in FACTS]
    table = "\n".join(["class\tproperty\tkind\tvalue", *rows])
    (folder / "experts.tsv").write_text(table, encoding="utf-8")
    cities = "".join(f':c{n} a :City ; :within :france ; :name "{n}" .' for n in range(30))
    graphs = {"schema": ":Place a owl:Class .", "data": f":france a :Country . {cities}"}
    for name, turtle in graphs.items():
        (folder / f"{name}.nt.gz").write_bytes(gzip.compress(ntriples(triples_of(turtle)).encode()))
    return Judge(folder)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("SubClassOf(:Capital :Place)", [CONFIRMED]),
        ("SubClassOf(:Place :City)", [CONTRADICTED]),
        ("EquivalentClasses(:Capital :City)", [CONTRADICTED]),
        ("DisjointClasses(:City :Person)", [CONFIRMED]),
        ("DisjointClasses(:City :Place)", [CONTRADICTED]),
        ("DisjointClasses(:City :Country)", [SILENT]),
        ("SubClassOf(:Capital ObjectSomeValuesFrom(:within :Place))", [CONFIRMED, CONFIRMED]),
        ("SubClassOf(:City ObjectSomeValuesFrom(:within :City))", [CONFIRMED, CONTRADICTED]),
        ("SubClassOf(:Place ObjectSomeValuesFrom(:within owl:Thing))", [CONTRADICTED]),
        ("SubClassOf(:Person ObjectSomeValuesFrom(:within owl:Thing))", [SILENT]),
        ("SubClassOf(:City DataExactCardinality(1 :name))", [CONTRADICTED, CONFIRMED]),
        ("SubClassOf(:City DataMaxCardinality(1 :nickname))", [CONFIRMED]),
        ("FunctionalDataProperty(:name)", [CONFIRMED]),
        ("FunctionalObjectProperty(:within)", [CONTRADICTED]),
        ("ObjectPropertyRange(:within :Place)", [CONFIRMED]),
        ("ObjectPropertyDomain(:contains :Country)", [CONTRADICTED]),
        ("ObjectPropertyDomain(:within :Place)", [CONFIRMED]),
        ("DataPropertyRange(:size xsd:integer)", [CONFIRMED]),
        ("DataPropertyRange(:size xsd:string)", [CONTRADICTED]),
        ("DataPropertyRange(:name xsd:string)", [SILENT]),
        ("InverseObjectProperties(:within :contains)", [CONFIRMED]),
        ("InverseObjectProperties(:within :holds)", [CONTRADICTED]),
        ("SubDataPropertyOf(:name :nickname)", [CONTRADICTED]),
        ("TransitiveObjectProperty(:within)", [SILENT]),
        ("HasKey(:City () (:name))", []),
    ],
)
def test_verdicts_on_axioms(judge, text, expected):
    assert list(judge.verdicts(axiom(text)).values()) == expected


def test_a_shape_is_judged_by_its_topmost_classes(judge):
    shape = shape_of(
        "sh:targetClass :City, :Capital ; sh:property [ sh:path :within ; sh:maxCount 1 ;"
        " sh:or ( [ sh:class :Place ] [ sh:class :Country ] ) ]"
    )
    assert judge.verdicts(shape) == {
        ExpertClaim(EX.City, Step(EX.within), Kind.MAX, 1): CONTRADICTED,
        ExpertClaim(EX.City, Step(EX.within), Kind.CLASS, frozenset({EX.Place})): CONFIRMED,
    }


def test_a_domain_is_one_claim_as_an_axiom_and_as_a_shape(judge):
    claim = ExpertClaim(ANY_SUBJECT, Step(EX.contains), Kind.DOMAIN, frozenset({EX.Place}))
    shape = shape_of("sh:targetSubjectsOf :contains ; sh:class :Place")
    assert judge.verdicts(shape) == {claim: CONFIRMED}
    assert judge.verdicts(axiom("ObjectPropertyDomain(:contains :Place)")) == {claim: CONFIRMED}


def advice(statement, rate, recommended=True):
    review = Review(recommended=recommended, confidence=Confidence(rate))
    return Candidate(statement, Counts(), review=review)


def test_figures_of_each_tier(judge):
    required_name = "sh:targetClass :City ; sh:property [ sh:path :name ; sh:minCount 1 ]"
    run = [
        advice(axiom("SubClassOf(:City ObjectSomeValuesFrom(:within :Country))"), 0.9),
        advice(axiom("FunctionalObjectProperty(:within)"), 0.5),
        advice(shape_of(required_name), 0.85),
        advice(axiom("TransitiveObjectProperty(:within)"), 0.1),
        advice(axiom("FunctionalDataProperty(:name)"), 0.99, recommended=False),
    ]
    figures = measure([(judge, run)])
    # The data supports three facts: a city is within something, that is a country, and one name.
    assert figures.tiers == {
        Tier.RECOMMENDED: TierFigures(confirmed=2, decided=4, recalled=2, supported=3),
        Tier.AXIOMS_OTHER_THAN_SOME: TierFigures(confirmed=1, decided=2, recalled=1, supported=3),
        Tier.AXIOMS_WITHOUT_SOME: TierFigures(confirmed=0, decided=1, recalled=0, supported=3),
        Tier.SURE: TierFigures(confirmed=2, decided=2, recalled=2, supported=3),
    }
    assert figures.confidence_gap == pytest.approx((0.5 + (0.9 + 0.9 + 0.85 - 2)) / 4)
    assert measure([(judge, [])]).confidence_gap is None


def test_the_measuring_script_agrees(corpus, tmp_path):
    script, folder = corpus.parent / "against_experts.py", corpus / "experts" / "spdx3"
    if not (script.is_file() and folder.is_dir()):
        pytest.skip("needs experts/spdx3 in the corpus, and against_experts.py beside the corpus")
    path = tmp_path / "run.json"
    ontology, data = folder / "bare.nt.gz", folder / "data.nt.gz"
    assert axiomine("survey", "--ontology", ontology, "--data", data, "-o", path).status == 0
    run, chance = read_run(path, only_recommended=True), random.Random(0)
    # Random confidences fill every band, whatever the survey's own are.
    rated = [
        advice(candidate.statement, chance.randint(0, 100) / 100) for candidate in run.candidates
    ]
    write_run(replace(run, candidates=rated), path)
    command = [sys.executable, script, folder, path, "--claims"]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()

    judge = Judge(folder)
    figures = measure([(judge, rated)])
    for tier in (Tier.RECOMMENDED, Tier.AXIOMS_OTHER_THAN_SOME, Tier.SURE):
        assert f"{tier}: {figures.tiers[tier]}" in output
    assert f"confidence is off by {figures.confidence_gap:.3f}" in output

    rows = [line.split("\t") for line in output if "\trecommended\t" in line]
    theirs = Counter(
        (owner, property.removeprefix("^"), kind, verdict)
        for _, _, _, owner, property, kind, _, verdict, _ in rows
        if kind != "other"
    )
    verdicts = {}
    for candidate in rated:
        verdicts |= judge.verdicts(candidate.statement)
    ours = Counter(
        (in_full(owner), in_full(property and property.iri), kind, verdict.name)
        for (owner, property, kind, _), verdict in verdicts.items()
    )
    assert ours == theirs
    assert {verdict for *_, verdict in ours} == {verdict.name for verdict in Verdict}
