import errno
import gzip
import os
import stat
from datetime import date

import pytest

from miner.errors import InputError
from miner.jobs import Job
from miner.model.candidates import Basis, Candidate, Counts
from miner.model.terms import literal
from miner.model.vocabulary import RDFS
from miner.ontology.insertion import inserting
from miner.ontology.insertion.layout import Insertion
from miner.ontology.ontology import Ontology
from miner.workflows.writing.annotating import DCTERMS, evidence_annotations
from miner.workflows.writing.saving import apply_edit, plan_additions
from tests.support.ontologies import (
    FUNCTIONAL,
    MANCHESTER,
    OBO,
    SAMPLES,
    TURTLE,
    ZOO_AXIOMS,
    axiom,
    new_lines,
    opened,
    planned,
    saved,
    written,
)

ONE = axiom("SubClassOf(:Cat ObjectAllValuesFrom(:eats :Animal))")
TWO = axiom("DataPropertyDomain(:age :Animal)")
FOREIGN = axiom('SubClassOf(:Cat DataHasValue(:名前 "猫 😀"))')


@pytest.fixture
def zoo(tmp_path):
    return written(tmp_path / "zoo.ttl", TURTLE)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("name", SAMPLES)
def test_the_encoding_and_line_ends_are_kept(tmp_path, name, encoding):
    text = SAMPLES[name].replace("\n", "\r\n")
    path = written(tmp_path / name, text, encoding)
    start = path.read_bytes()[:3]
    assert saved(path, ONE, TWO).axioms == ZOO_AXIOMS | {ONE, TWO}
    lines = new_lines(text, path.read_bytes().decode(encoding))
    assert lines and all(line.endswith("\r\n") for line in lines)
    assert path.read_bytes()[:3] == start


@pytest.mark.parametrize("name", SAMPLES)
def test_what_a_code_page_lacks_is_escaped_or_goes_to_a_companion(tmp_path, name):
    path = written(tmp_path / name, SAMPLES[name], "cp1252")
    edit = planned(path, FOREIGN)
    assert edit.is_companion == (name in ("zoo.ofn", "zoo.omn")) == ("cannot hold" in edit.reason)
    assert FOREIGN in apply_edit(edit, Job()).axioms


@pytest.mark.parametrize("name", SAMPLES)
def test_a_last_line_with_no_end_is_not_changed(tmp_path, name):
    text = SAMPLES[name].rstrip()
    path = written(tmp_path / name, text)
    assert saved(path, ONE, TWO, FOREIGN).axioms == ZOO_AXIOMS | {ONE, TWO, FOREIGN}
    new_lines(text, path.read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", ["zoo.rdf", "zoo.jsonld", "zoo.owx"])
def test_a_file_on_one_line_takes_insertions(tmp_path, name):
    path = written(tmp_path / name, " ".join(SAMPLES[name].split()))
    edit = planned(path, ONE, FOREIGN)
    assert not edit.is_companion
    assert apply_edit(edit, Job()).axioms == ZOO_AXIOMS | {ONE, FOREIGN}


def test_compression_permissions_and_a_link_are_kept(tmp_path):
    real, link = tmp_path / "real" / "zoo.ttl.gz", tmp_path / "link.ttl.gz"
    real.parent.mkdir()
    real.write_bytes(gzip.compress(TURTLE.encode()))
    real.chmod(0o640)
    mode = real.stat().st_mode
    link.symlink_to(real)
    saved(link, ONE)
    assert link.is_symlink() and real.stat().st_mode == mode
    assert new_lines(TURTLE, gzip.decompress(real.read_bytes()).decode())


@pytest.mark.parametrize("name", SAMPLES)
def test_adding_twice_changes_nothing(tmp_path, name):
    path = written(tmp_path / name, SAMPLES[name])
    axioms = [ONE, axiom("EquivalentClasses(:A :B :C)"), axiom("DisjointClasses(:Cat :B)")]
    saved(path, *axioms, ONE)
    content, inode = path.read_bytes(), path.stat().st_ino
    edit = planned(path, *axioms, "DisjointClasses(:B :Cat)", "Declaration(Class(:Cat))")
    assert (edit.added, edit.diff, len(edit.already_there)) == ((), "", 4)
    apply_edit(edit, Job())
    assert (path.read_bytes(), path.stat().st_ino) == (content, inode)


def test_only_terms_that_need_it_are_declared(tmp_path):
    imported = "<urn:x:up> a owl:Ontology . :Imported a owl:Class . :has a owl:ObjectProperty ."
    written(tmp_path / "up.ttl", TURTLE.partition("<http://example.org/zoo> ")[0] + imported)
    text = TURTLE + "[] owl:imports <urn:x:up> .\n:Used rdfs:subClassOf :Cat .\n"
    path = written(tmp_path / "zoo.ttl", text)
    saved(
        path,
        "SubClassOf(:Used ObjectSomeValuesFrom(:has ObjectUnionOf(:Imported :New owl:Nothing)))",
        "DataPropertyRange(:born xsd:date)",
    )
    lines = new_lines(text, path.read_text(encoding="utf-8"))
    declared = sorted(line.split()[0] for line in lines if line[0] == ":" and " a owl:" in line)
    assert declared == [":New", ":born"]


def test_a_property_used_against_its_declaration_is_not_declared_again(zoo):
    job = Job()
    edit = plan_additions(opened(zoo), [axiom("DataPropertyRange(:eats xsd:string)")], job)
    assert "DatatypeProperty" not in "".join(new_lines(TURTLE, edit.content.decode()))
    assert ":eats is declared as an object property" in job.warnings[0]


@pytest.mark.parametrize("when", ["after opening", "after the preview"])
def test_a_change_by_another_program_is_kept(zoo, when):
    ontology, theirs = opened(zoo), TURTLE + ":age rdfs:domain :Animal .\n:Dog a owl:Class .\n"
    if when == "after opening":
        written(zoo, theirs)
    edit = plan_additions(ontology, [ONE, TWO], Job())
    written(zoo, theirs)
    assert apply_edit(edit, Job()).axioms == ZOO_AXIOMS | {ONE, TWO}
    assert "domain" not in "".join(new_lines(theirs, zoo.read_text(encoding="utf-8")))


def test_a_file_broken_or_locked_after_the_preview_is_left_alone(zoo):
    edit = planned(zoo, ONE)
    written(zoo, TURTLE[:-9])
    with pytest.raises(InputError, match="cut off"):
        apply_edit(edit, Job())
    written(zoo, TURTLE + "\n").chmod(stat.S_IREAD)
    with pytest.raises(InputError, match=r"nothing was saved.*read-only"):
        apply_edit(edit, Job())
    assert list(zoo.parent.iterdir()) == [zoo]


def test_a_full_disk_leaves_the_original_whole(zoo, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    edit = planned(zoo, ONE)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        apply_edit(edit, Job())
    assert zoo.read_text(encoding="utf-8") == TURTLE
    assert list(zoo.parent.iterdir()) == [zoo]


@pytest.mark.parametrize(
    "wrong",
    [
        [Insertion(len(TURTLE), "")],
        [Insertion(len(TURTLE), ":age rdfs:domain :Animal, :Cat .")],
        [Insertion(len(TURTLE), ":age rdfs:domain")],
        [
            Insertion(len(TURTLE), ":age rdfs:domain :Animal ."),
            Insertion(TURTLE.index(":eats a"), "#"),
        ],
        [
            Insertion(len(TURTLE), ":age rdfs:domain :Animal ."),
            Insertion(TURTLE.index("] ."), "; :a 1"),
        ],
    ],
)
def test_a_wrong_insertion_is_caught_before_anything_is_written(zoo, monkeypatch, wrong):
    faulty = inserting._SyntaxSupport(lambda *_: iter(wrong))
    monkeypatch.setitem(inserting._SUPPORT, opened(zoo).files[0].syntax, faulty)
    with pytest.raises(InputError, match="could not be proved"):
        planned(zoo, TWO)


@pytest.mark.parametrize(
    ("name", "text", "first", "reason"),
    [
        ("zoo.obo", OBO, ONE, "OBO"),
        ("zoo.omn", MANCHESTER, axiom("SubClassOf(ObjectHasSelf(:eats) :Cat)"), "no frame"),
        ("zoo.jsonld", '{"@id": "urn:x:a", "@type": "urn:x:B"}', ONE, "@graph"),
        ("read only.ofn", FUNCTIONAL, ONE, "read-only"),
        ("read only.ttl.gz", TURTLE.replace("owl:Ontology", ":Nothing"), ONE, "read-only"),
    ],
    ids=lambda value: str(value)[:16],
)
def test_a_companion_takes_what_the_file_cannot(tmp_path, name, text, first, reason):
    path = written(tmp_path / "old" / name, text)
    if reason == "read-only":
        path.chmod(stat.S_IREAD)
    before = opened(path).axioms
    edit = planned(path, first)
    assert edit.is_companion and reason in edit.reason
    assert apply_edit(edit, Job()).companion == edit.path
    saved(path, first, TWO, target=edit.path)
    assert path.read_bytes() == text.encode()
    moved = path.parent.rename(tmp_path / "new")
    for file_name in (name, edit.path.name):
        assert opened(moved / file_name).axioms == before | {first, TWO}
    assert planned(moved / name, first).already_there == (first,)


@pytest.mark.parametrize("extension", ["ttl", "owl", "nt", "jsonld", "owx", "ofn", "omn"])
def test_a_companion_elsewhere_is_remembered(zoo, tmp_path, extension):
    (tmp_path / "mine").mkdir()
    companion = tmp_path / "mine" / f"more.{extension}"
    saved(zoo, ONE, target=companion)
    assert opened(zoo).axioms == opened(companion).axioms == ZOO_AXIOMS | {ONE}
    assert zoo.read_text(encoding="utf-8") == TURTLE


def test_the_ontology_does_not_lean_on_its_companions_declarations(zoo, tmp_path):
    saved(zoo, "HasKey(:Pet () (:name))", target=tmp_path / "c.ttl")
    diff = planned(zoo, "DataPropertyDomain(:name :Pet)").diff
    assert "+:name a owl:DatatypeProperty" in diff and "+:Pet a owl:Class" in diff


def test_another_file_is_never_taken_for_the_output(zoo, tmp_path):
    data = written(tmp_path / "data.nt", "<urn:x:a> <urn:x:p> <urn:x:b> .\n")
    with pytest.raises(InputError, match=r"does not import zoo\.ttl"):
        planned(zoo, ONE, target=data)
    with pytest.raises(InputError, match="is no ontology"):
        plan_additions(Ontology(), [ONE], Job(), target=data)


def test_with_no_ontology_a_new_one_is_made_and_then_added_to(tmp_path):
    path = tmp_path / "new.ttl"
    with pytest.raises(InputError, match="no ontology is open"):
        plan_additions(Ontology(), [ONE], Job())
    with pytest.raises(InputError, match=r"\.ttl"):
        plan_additions(Ontology(), [ONE], Job(), target=tmp_path / "new.docx")
    edits = [plan_additions(Ontology(), [axiom], Job(), target=path) for axiom in (ONE, TWO)]
    assert not path.exists() and not edits[0].is_companion
    assert [apply_edit(edit, Job()).axioms for edit in edits] == [{ONE}, {ONE, TWO}]


def test_an_empty_file_takes_the_syntax_of_its_extension(tmp_path):
    ontology = saved(written(tmp_path / "new.owl", ""), ONE)
    assert (ontology.axioms, ontology.files[0].syntax) == ({ONE}, "RDF/XML")


def test_evidence_holds_counts_source_and_date_but_no_secret():
    candidate = Candidate(ONE, Counts(200, 198, 1, Basis.SAMPLED))
    assert evidence_annotations(candidate, "https://me:pw@example.org/sparql?key=1 (sampled)") == [
        (RDFS.comment, '"Holds in 198 of 200 cases in a sample, 1 exception."@en'),
        (DCTERMS.source, '"https://example.org/sparql (sampled)"'),
        (DCTERMS.date, literal(date.today().isoformat())),
    ]
