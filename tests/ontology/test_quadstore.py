"""The quadstore gives back what it was given, and its copy on disk is never trusted blindly."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from miner.files import limits
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.terms import literal
from miner.model.vocabulary import OWL, RDF, RDFS, XSD
from miner.ontology import storing
from miner.ontology.insertion.proof import fingerprints
from miner.ontology.opening import open_ontology
from miner.ontology.outline import packed, unpacked
from miner.ontology.world import Quadstore
from miner.workflows.writing.saving import apply_edit, plan_additions
from tests.support.graphs import EX
from tests.support.ontologies import SAMPLES

MODULE = "<http://www.lesfleursdunormal.fr/static/_downloads/owlready_ontology.owl#python_module>"
AWKWARD = f"""
@prefix : <http://example.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
:o a owl:Ontology ; owl:imports <http://127.0.0.1:9/absent> ; {MODULE} "no_such_module" .
:A a owl:Class, owl:ObjectProperty ; rdfs:subClassOf :B ; rdfs:seeAlso <urn:a|b> ;
    rdfs:comment "many"^^xsd:integer, "1.50"^^xsd:decimal .
:B rdfs:subClassOf :A, [ owl:onProperty :A ; owl:hasValue [] ] .
"""
NAMES = [
    EX.a,
    EX["é??1"],
    EX["a\xa0b"],
    OWL.Ontology,
    OWL.imports,
    RDF.type,
    "<urn:axiomine:inert:_:b>",
    MODULE,
]
TEXTS = st.text(
    st.sampled_from('a"\\u0041 .\n\r\t\0\x7f\x85éā😀<>^@') | st.characters(codec="utf-8")
)
LITERALS = st.builds(
    literal, TEXTS, st.sampled_from([None, XSD.int, XSD.double, EX.a])
) | st.builds(literal, TEXTS, language=st.just("en-gb"))
NODES = st.sampled_from([*NAMES, "_:b", "_:anon1"])


@pytest.fixture(autouse=True)
def keep_every_file(monkeypatch):
    monkeypatch.setattr(storing, "SMALLEST_KEPT", 0)


@pytest.fixture
def parsed(monkeypatch):
    """The names of the files that were parsed rather than found in the cache."""
    names, parse = [], storing.parse_document

    def noting(document, *rest, **options):
        names.append(document.member.path.name)
        return parse(document, *rest, **options)

    monkeypatch.setattr(storing, "parse_document", noting)
    return names


def written(path, text=AWKWARD):
    path.write_text(text, encoding="utf-8")
    return path


def stores(home):
    return sorted(home.glob("cache/ontologies/*.quads"))


@settings(max_examples=25)
@given(st.lists(st.tuples(NODES, st.sampled_from(NAMES), NODES | LITERALS), unique=True))
def test_any_triples_come_back_as_they_were(triples):
    store, empty = Quadstore.of(triples, Job()), Quadstore()
    assert unpacked(packed(triples)) == triples
    for name in NAMES:
        assert set(store.about(name)) == {(p, o) for s, p, o in triples if s == name}
        pairs = set(store.pairs(name)) - set(empty.pairs(name))  # owlready2 declares itself
        assert pairs == {(s, o) for s, p, o in triples if p == name}


@pytest.mark.parametrize("name", ["awkward.ttl", *SAMPLES])
def test_the_second_opening_parses_nothing_and_gives_the_same(tmp_path, parsed, name):
    path = written(tmp_path / name, SAMPLES.get(name, AWKWARD))
    jobs = Job(), Job()
    first, again = (open_ontology(path, job) for job in jobs)
    assert parsed == [name]
    assert first == again and first.axioms
    assert jobs[0].warnings == jobs[1].warnings
    assert list(map(first.annotations, first.classes)) == list(
        map(again.annotations, first.classes)
    )
    assert set(again.outline) <= set(again.triples)


def test_a_kept_store_has_literals_as_written_for_many_threads(tmp_path, monkeypatch):
    monkeypatch.setenv("AXIOMINE_HOME", str(tmp_path / "50% #1"))
    path = written(tmp_path / "a.ttl")
    _, ontology = open_ontology(path, Job()), open_ontology(path, Job())
    values = [literal("1.50", XSD.decimal), literal("many", XSD.integer)]
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(ontology.annotations, [EX.A] * 40))
    assert answers == [[(RDFS.comment, value) for value in values]] * 40
    assert len(stores(tmp_path / "50% #1")) == 1


def test_a_change_that_keeps_size_and_time_is_noticed(tmp_path, home):
    path = written(tmp_path / "a.ttl")
    old, status = open_ontology(path, Job()), path.stat()
    written(path, AWKWARD.replace(":B", ":C"))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert open_ontology(path, Job()).classes == {EX.A, EX.C}
    assert len(stores(home)) == 1
    assert old.annotations(EX.A)  # its store has been removed, and is still open


@pytest.mark.parametrize(
    "damage", [lambda old: b"", lambda old: old[:-9], lambda old: old.replace(b"many", b"none")]
)
def test_a_damaged_store_is_made_again(tmp_path, home, parsed, damage):
    path = written(tmp_path / "a.ttl")
    wanted = open_ontology(path, Job()).annotations(EX.A)
    (store,) = stores(home)
    content = damage(store.read_bytes())
    store.unlink()
    store.write_bytes(content)
    assert [open_ontology(path, Job()).annotations(EX.A) for _ in range(2)] == [wanted] * 2
    assert len(parsed) == 2


def test_the_stores_opened_longest_ago_make_room(tmp_path, home, parsed, monkeypatch):
    a, b, c = (written(tmp_path / f"{name}.ttl", SAMPLES["zoo.ttl"]) for name in "abc")
    open_ontology(a, Job())
    monkeypatch.setattr(limits, "MAX_CACHE_SIZE", int(stores(home)[0].stat().st_size * 2.5))
    os.utime(stores(home)[0], (0, 0))
    for path in (b, c, b, a):
        open_ontology(path, Job())
    assert parsed == ["a.ttl", "b.ttl", "c.ttl", "a.ttl"]
    assert len(stores(home)) == 2


def test_without_a_cache_folder_it_opens_all_the_same(tmp_path, home):
    (home / "cache").write_text("not a folder")
    assert open_ontology(written(tmp_path / "a.ttl"), Job()).annotations(EX.A)


def test_an_import_from_the_cache_shares_no_blank_node(tmp_path, parsed):
    head = f"{EX['%s']} a {OWL.Ontology} . {EX['%s']} {RDFS.subClassOf} _:x . "
    some = f"_:x {OWL.onProperty} {EX.p} ; {OWL.someValuesFrom} {EX['%s']} ."
    other = written(tmp_path / "b.ttl", (head + some) % ("b", "B", "C"))
    text = (head + some) % ("a", "A", "D") + f"{EX.a} {OWL.imports} <{other.as_uri()}> ."
    first = open_ontology(written(tmp_path / "a.ttl", text), Job())
    again = open_ontology(written(tmp_path / "a.ttl", text + "\n"), Job())
    assert parsed == ["a.ttl", "b.ttl", "a.ttl"]
    assert [len(again.axioms_mentioning(term)) for term in (EX.C, EX.D)] == [1, 1]
    assert first == again


@pytest.mark.parametrize("name", ["zoo.ttl", "zoo.rdf"])
def test_after_a_save_the_store_is_extended_to_what_parsing_gives(tmp_path, home, parsed, name):
    path = written(tmp_path / name, SAMPLES[name])
    saved = open_ontology(path, Job())
    first, second, *_ = map(ex.Class, sorted(saved.classes))
    link = ex.ObjectProperty(min(saved.object_properties))
    for filler in (first, second):
        added = ax.SubClassOf(first, ex.AllValuesFrom(link, ex.ComplementOf(filler)))
        saved = apply_edit(plan_additions(saved, [added], Job()), Job())
        assert added in saved.axioms
    assert parsed == [name]
    stores(home)[0].unlink()
    fresh = open_ontology(path, Job())
    assert replace(saved, outline=()) == replace(fresh, outline=())
    assert fingerprints(saved.outline, Job()) == fingerprints(fresh.outline, Job())
    assert saved.annotations(first.iri) == fresh.annotations(first.iri)


OPEN = """
import os, pathlib, sys
from miner.jobs import Job
from miner.ontology import opening, storing, world
storing.SMALLEST_KEPT = 0
if sys.argv[2] == "dies":
    world.Quadstore.save = lambda _, file: (file.write_bytes(b"half"), os._exit(9))
print(len(opening.open_ontology(pathlib.Path(sys.argv[1]), Job()).axioms))
"""


def test_processes_may_race_and_die_while_they_write(tmp_path, home, parsed):
    path = written(tmp_path / "a.ttl")
    assert subprocess.run([sys.executable, "-c", OPEN, path, "dies"]).returncode == 9
    (leftover,) = home.glob("cache/ontologies/.*")
    os.utime(leftover, (0, 0))
    command = [sys.executable, "-c", OPEN, path, "lives"]
    rivals = [subprocess.Popen(command, stdout=subprocess.PIPE, text=True) for _ in range(2)]
    assert [rival.communicate()[0] for rival in rivals] == ["3\n", "3\n"]
    assert len(open_ontology(path, Job()).axioms) == 3
    assert parsed == [] and not leftover.exists()
