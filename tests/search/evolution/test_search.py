import itertools

import pytest
import rdflib

from miner.errors import InputError
from miner.evidence.scoring import score
from miner.jobs import Cancelled, Job
from miner.model import shapes as sh
from miner.model.candidates import Tolerance
from miner.model.hierarchy import Hierarchy, Typing
from miner.model.vocabulary import SH
from miner.search.evolution.settings import Crossover, Mutation, Selection
from miner.search.evolution.stopping import StopReason
from miner.syntax.shacl.writer import shape_document
from tests.support.evolving import (
    ENDLESS,
    HAS_TYPE,
    TERM_RULES,
    evolved,
    shipped,
    started,
    statements,
    topics,
)
from tests.support.graphs import EX, dataset_of, ntriples

DATA = topics()
SMALL = {"error_rate": 0.5, "population": 40}
SEARCHES = pytest.mark.parametrize("search", ["guided", "classic"])


@pytest.fixture
def counted(monkeypatch):
    seen, count = [], DATA.count
    monkeypatch.setattr(DATA, "count", lambda batch, job: seen.extend(batch) or count(batch, job))
    return seen


@pytest.mark.parametrize(
    ("selection", "crossover", "mutation"),
    list(zip(itertools.cycle(Selection), Crossover, itertools.cycle(Mutation))),
)
def test_classic_search_spends_its_effort_with_each_operator(selection, crossover, mutation):
    operators = {"selection": selection, "crossover": crossover, "mutation": mutation}
    evolution = evolved(ENDLESS, DATA, 300, search="classic", **SMALL, **operators)
    best = [generation.best for generation in evolution.generations]
    assert evolution.evaluations == 300
    assert best == sorted(best) and best[-1] > 0


@SEARCHES
def test_every_accepted_candidate_is_kept_and_none_is_scored_twice(search, counted):
    evolution = evolved(shipped("disjointness"), DATA, 1_500, search=search, **SMALL)
    met = list(counted)
    assert len(met) == len(set(met)) < evolution.evaluations  # A with B is also B with A
    expected = {one for one in score(met, DATA, Tolerance(), Job()) if one.accepted}
    assert set(evolution.accepted) == expected and len(expected) > 40


@SEARCHES
def test_a_continued_run_equals_one_with_the_whole_effort(search):
    whole = evolved(HAS_TYPE, DATA, 500, search=search, **SMALL)
    parts = evolved(HAS_TYPE, DATA, 130, search=search, **SMALL)
    assert parts.evaluations == 130
    list(parts.run(500, None, Job()))
    assert parts.candidates() == whole.candidates() and parts.generations == whole.generations
    other = evolved(HAS_TYPE, DATA, 500, search=search, seed=1, **SMALL)
    assert other.accepted != whole.accepted


def test_a_run_stopped_while_counting_goes_on_to_the_same_end(monkeypatch):
    whole = evolved(HAS_TYPE, DATA, **SMALL)
    evolution, count, calls = started(HAS_TYPE, DATA, **SMALL), DATA.count, itertools.count()

    def stopping(batch, job):
        if next(calls) == 3:
            job.cancel()
        return count(batch, job)

    monkeypatch.setattr(DATA, "count", stopping)
    with pytest.raises(Cancelled):
        list(evolution.run(20_000, None, Job()))
    assert 0 < len(evolution.accepted) < len(whole.accepted)
    list(evolution.run(20_000, None, Job()))
    assert evolution.accepted == whole.accepted


def test_continuing_past_the_size_of_the_language_finds_the_rest():
    evolution = evolved(HAS_TYPE, DATA, 100, **SMALL)
    list(evolution.run(10**6, None, Job()))
    assert evolution.is_exhausted
    assert sorted(map(hash, evolution.accepted)) == sorted(
        map(hash, evolved(HAS_TYPE, DATA, **SMALL).accepted)
    )


def test_the_time_limit_ends_a_run_that_can_then_go_on(monkeypatch):
    ticks = itertools.count()
    clock = type("Clock", (), {"monotonic": staticmethod(lambda: next(ticks))})
    monkeypatch.setattr("miner.jobs.time", clock)
    evolution = started(ENDLESS, DATA, **SMALL)
    list(evolution.run(10**9, 400, Job()))
    before = evolution.evaluations
    list(evolution.run(10**9, 400, Job()))
    assert 0 < before < evolution.evaluations < 800
    assert evolution.stop_reason == StopReason.TIME_UP


@SEARCHES
def test_a_language_smaller_than_the_population_ends(search):
    data = dataset_of(":a a :A, :B . :b a :B .")
    evolution = evolved(HAS_TYPE, data, search=search)
    (found,) = evolution.accepted
    assert evolution.is_exhausted and evolution.evaluations == 4
    assert found.statement.targets == {sh.Target(sh.TargetKind.CLASS, EX.A)}
    assert evolution.generations[-1].best == 1  # B implies B would have 2


def test_a_search_that_meets_nothing_new_says_so_and_ends():
    text = 'A := "SubClassOf(:C0 :C1)" | "Bad" B\nB := "x" B | ""'
    evolution = evolved(text, DATA, population=10)
    assert evolution.evaluations < 100 and evolution.stop_reason == StopReason.NOTHING_NEW


def test_a_faulty_phenotype_is_reported_with_its_text_and_rules():
    text = f'Axiom := "SubClassOf(" Class " " Upper ")"\nUpper := Class | "Oops(:C0)"{TERM_RULES}'
    job = Job()
    assert evolved(text, DATA, job=job).accepted
    first, total = job.warnings
    assert f"`SubClassOf({EX.C0} Oops(:C0))`" in first
    assert "<Axiom> (line 1), <Class> (line 3), <Upper> (line 2)" in first
    assert total.startswith(f"{len(DATA.classes(Job()))} candidates were faulty")


def test_the_figures_of_a_generation():
    evolution = evolved(HAS_TYPE, DATA, 40 + 32 * 3, **SMALL)
    first, *later = evolution.generations
    assert [one.evaluations for one in evolution.generations] == [40, 72, 104, 136]
    assert first.development == 1 and {one.development for one in later} == {0.8}
    assert later[-1].accepted == len(evolution.accepted)
    assert later[-1].best == max(one.fitness for one in evolution.candidates())
    assert sum(one.elite for one in evolution.candidates()) == 8


@pytest.mark.parametrize(
    "text",
    [
        HAS_TYPE,
        ENDLESS,
        shipped("complex-subclass"),
        'S := Target "; sh:class " Class\n'
        'Target := "sh:targetObjectsOf " Property | "sh:targetClass " Class' + TERM_RULES,
    ],
    ids=["shapes", "endless", "axioms", "targets"],
)
def test_guided_search_finds_several_times_what_classic_search_does(text):
    guided, classic = (
        evolved(text, DATA, 250, search=search, **SMALL) for search in ("guided", "classic")
    )
    assert len(guided.accepted) >= max(15, 3 * len(classic.accepted))


@SEARCHES
@pytest.mark.parametrize("effort", [60, 20_000])
def test_a_run_can_be_restricted_to_classes(search, effort):
    chosen = (EX.C10, EX.C20)
    evolution = evolved(HAS_TYPE, DATA, effort, search=search, classes=chosen, **SMALL)
    everything = statements(evolved(HAS_TYPE, DATA, **SMALL).accepted)
    wanted = {shape for shape in everything if next(iter(shape.targets)).term in chosen}
    assert {one.term for found in evolution.candidates() for one in found.statement.targets} == {
        *chosen
    }
    assert statements(evolution.accepted) <= wanted
    assert effort == 60 or statements(evolution.accepted) == wanted


def test_a_restriction_that_leaves_nothing_is_refused():
    with pytest.raises(InputError, match="chosen class"):
        started(HAS_TYPE, DATA, classes=(EX.Absent,))


@pytest.mark.parametrize("is_a", ["rdf:type", ":is"])
def test_shapes_follow_the_ontology_and_stand_alone(is_a):
    import pyshacl

    rivers = " ".join(f":r{n} {is_a} :River ; :into :s ." for n in range(30))
    turtle = f"{rivers} :l {is_a} :Lake ; :into :r1, :land . :s {is_a} :Sea . :land {is_a} :Land ."
    waters = Hierarchy((EX[name], EX.Water) for name in ("River", "Lake", "Sea"))
    data = dataset_of(turtle, Typing(EX["is"]) if is_a == ":is" else None, waters)
    text = 'S := "sh:targetClass :Water ; sh:property [ sh:path :into ; sh:class :Water ]"'
    (found,) = evolved(text, data).accepted
    graph = rdflib.Graph().parse(data=ntriples(data.graph), format="nt")
    shapes = rdflib.Graph().parse(data=shape_document(found.statement))
    _, report, _ = pyshacl.validate(graph, shacl_graph=shapes)
    results = report.objects(None, rdflib.URIRef(SH.result[1:-1]))
    focus = rdflib.URIRef(SH.focusNode[1:-1])
    assert [report.value(result, focus).n3() for result in results] == [EX.l]
    assert found.counts.exceptions == 1 and found.counts.confirmations >= 30
