"""Each kind of error is found, on the node that has it, and nothing else is."""

import random
from collections import Counter

import numpy as np
import pytest

import miner
from benchmarks.planted_errors import baseline, corrupted
from miner.evidence.typed_graph import TypedGraph
from miner.graph.index import Graph
from miner.graph.loading import load_graph
from miner.jobs import Job
from miner.model.terms import literal
from miner.model.vocabulary import RDF, XSD
from miner.suspects.counting import OutcomeCounts
from miner.suspects.findings import Fault, ranked
from miner.suspects.search import find_suspects
from miner.syntax.names import Names
from tests.support.graphs import HEADER
from tests.support.towns import EX, TOWNS, short, suspects, written

TYPE = RDF.type[1:-1]
ERRORS = {
    "missing": (("t5", ":population"), "missing value", "199 of 200 towns have one."),
    "rare": (("t5", ":age", "31"), "rare property", "199 of 200 towns have none."),
    "two values": (("t5", ":population", "2001", "2002"), "number of values", "Has 2 values"),
    "datatype": (("t5", ":population", '"2065"'), "datatype", "are typed xsd:integer."),
    "ill-formed": (("t5", ":founded", '"1705-02-30"^^xsd:date'), "datatype", "valid xsd:date"),
    "literal for a link": (("t5", ":mayor", '"Ann"'), "datatype", "are links."),
    "class": (("t5", ":mayor", ":r3"), "class of value", "is a region; 199 of 200"),
    "dangling": (("t5", ":mayor", ":nobody"), "class of value", "a node without a type"),
    "changed link": (("t5", ":inRegion", ":r9"), "inverse link", "no “hasTown” link leads back"),
    "no link back": (("t5", ":inRegion"), "inverse link", "no “inRegion” link leads back"),
    "pattern": (("t5", ":code", '"TW 185"'), "pattern", "match TW-[0-9]{4}"),
    "too large": (("t5", ":population", "2065000"), "outlier", "between 2000 and 4587"),
    "too early": (("t5", ":founded", '"0170-03-04"^^xsd:date'), "outlier", "Far outside"),
    "empty": (("t5", ":code", '" "'), "empty value", "Empty: 1 of 200"),
    "dependent": (("t5", ":network", '"network 3"'), "unusual value", 'have "network 0"'),
}


def test_clean_data_has_no_suspects(tmp_path):
    assert suspects(tmp_path) == []


@pytest.mark.parametrize(("change", "kind", "words"), ERRORS.values(), ids=list(ERRORS))
def test_one_error_is_one_finding(tmp_path, change, kind, words):
    found = suspects(tmp_path, [change])
    assert short(found) == [(change[0], change[1][1:], kind)]
    assert words in found[0].reason


@pytest.mark.parametrize(
    ("types", "words"),
    [([":Region"], "not a region"), ([], "lacks that"), ([":Twon"], "not a twon")],
)
def test_a_wrong_type_explains_the_rest(tmp_path, types, words):
    found = suspects(tmp_path, [("t5", "a", *types)])
    assert short(found) == [("t5", TYPE, "type")]
    assert found[0].reason.startswith("Looks like a town") and words in found[0].reason


def test_both_holders_of_an_identifier_are_named(tmp_path):
    found = suspects(tmp_path, [("t5", ":code", '"TW-0037"')])
    assert short(found) == [("t1", "code", "shared value"), ("t5", "code", "shared value")]
    assert "“t5”" in found[0].reason and "“t1”" in found[1].reason


def test_a_small_subclass_has_peers_and_habits_of_its_own(tmp_path):
    ports = [
        (f"t{n}", *change) for n in range(4) for change in [("a", ":Town", ":Port"), (":quay", "1")]
    ]
    found = suspects(tmp_path, [*ports, ("t2", ":founded")])
    assert short(found) == [("t2", "founded", "missing value")]


def test_a_property_that_goes_with_another(tmp_path):
    placed = [(f"t{n}", link, f"{n}.5") for n in range(90) for link in (":lat", ":long")]
    (found,) = suspects(tmp_path, [*placed, ("t5", ":long")])
    assert found.reason == "No value for “long”; 89 of 90 towns with “lat” have one."


def test_the_one_typed_date_among_strings_is_right(tmp_path):
    strings = [(f"t{n}", ":founded", f'"{1700 + n}-03-04"') for n in range(1, TOWNS)]
    (found,) = suspects(tmp_path, strings)
    assert len(found.nodes) == TOWNS - 1 and f"{EX}t0" not in found.nodes


def test_a_long_tail_is_no_outlier(tmp_path):
    sizes = [(f"t{n}", ":population", str(9_000_000 // (n + 1))) for n in range(TOWNS)]
    assert suspects(tmp_path, sizes) == []


def test_the_worst_node_comes_first(tmp_path):
    found = suspects(tmp_path, [("t1", ":code"), ("t9", ":founded"), ("t9", ":population")])
    assert [node for node, _, _ in short(found)] == ["t9", "t9", "t1"]
    assert found[0].score == found[1].score > found[2].score == round(np.log2(200), 2)


def test_a_systematic_defect_is_one_finding(tmp_path):
    changes = [(f"t{n}", ":seen", f'"2021-04-{n % 28 + 1:02}T08:00:00Z"') for n in range(TOWNS)]
    changes += [(f"t{n}", ":site", '""^^xsd:anyURI') for n in range(80)]
    changes += [(f"t{n}", ":population", f'"{2000 + n}"') for n in range(50)]
    found = suspects(tmp_path, changes)
    counts = {finding.property.removeprefix(EX): len(finding.nodes) for finding in found}
    assert len(found) == 3 and counts == {"seen": 200, "site": 80, "population": 50}


@pytest.mark.parametrize(
    "text", ["", ":a a :B .", ':a :p "x", :b, [] .', ":B a owl:Class ; :p 1 ."]
)
def test_next_to_nothing(tmp_path, text):
    (path := tmp_path / "few.ttl").write_text(HEADER + text + "\n:z a :Z .")
    assert miner.Miner(path).suspects() == []


def test_tallies_equal_naive_counts():
    draw = np.random.default_rng(1)
    contexts, outcomes = draw.integers(7, size=500), draw.geometric(0.4, size=500)
    pairs = list(zip(contexts.tolist(), outcomes.tolist(), strict=True))
    tally, counts = OutcomeCounts.of(contexts, outcomes), Counter(pairs)
    for place, pair in enumerate(pairs):
        beside = [count for (context, _), count in counts.items() if context == pair[0]]
        as_rare = sum(count for count in beside if count <= counts[pair])
        same, rare, trials, usual, most = tally.at(place)
        assert (same, rare, trials, most) == (counts[pair], as_rare, sum(beside), max(beside))
        assert counts[pair[0], usual] == most


@pytest.mark.parametrize("seed", range(25))
def test_findings_are_true_of_random_graphs(seed):
    draw = random.Random(seed)
    nodes = [f"<{EX}n{n}>" for n in range(draw.choice([3, 60, 300]))]
    odd = [
        literal("NaN", XSD.double),
        literal("1e308", XSD.double),
        literal("9" * 400, XSD.integer),
    ]
    odd += [literal(""), literal("x", XSD.date), literal("2020-01-01"), "_:b", *nodes[:3]]
    makers = [
        lambda: draw.choice(nodes),
        lambda: literal(str(draw.randrange(-5, 10 ** draw.randrange(1, 9))), XSD.integer),
        lambda: literal(f"A{draw.randrange(1000):03}"),
        lambda: literal(draw.choice("ab"), language="en"),
    ]
    triples = set()
    for node in nodes:
        kinds = {int(draw.expovariate(1.2)) for _ in range(draw.randrange(seed % 2, 3))}
        triples |= {(node, RDF.type, f"<{EX}C{kind}>") for kind in kinds}
        for number, make in enumerate(makers):
            for _ in range(draw.choices([0, 1, 2], [2, 96, 2])[0]):
                value = draw.choice(odd) if draw.random() < 0.02 else make()
                triples.add((node, f"<{EX}p{number}>", value))

    def found(order):
        return ranked(find_suspects(TypedGraph(Graph.of(order)), Names(), 0.05, Job()))

    findings = found(sorted(triples))
    for finding in findings:
        assert np.isfinite(finding.score) and finding.count == len(
            {case.node for case in finding.cases}
        )
        for node, value, _ in finding.cases:
            held = {o for s, p, o in triples if (s, p) == (node, finding.property)}
            if finding.fault == Fault.MISSING:
                assert not held
            elif value and finding.fault != Fault.INVERSE:
                assert value in held


def test_planted_errors_lead_the_list(tmp_path):
    graph = load_graph([written(tmp_path)], Job())
    triples, planted = corrupted(graph, RDF.type, seed=3)
    findings = ranked(find_suspects(TypedGraph(Graph.of(triples)), Names(), 0.05, Job()))
    ours = list(dict.fromkeys(finding.cases[0].node for finding in findings))
    hits = [len(planted.keys() & ranking[:14]) for ranking in (ours, baseline(triples, RDF.type))]
    assert len(planted) == 7 and hits[0] >= max(6, hits[1])
