"""Saves that remove and add at once, what they make no longer follow, and reverting them."""

import pytest

from miner.errors import InputError
from miner.jobs import Job
from miner.model.vocabulary import RDFS
from miner.ontology.insertion.additions import annotation_axiom
from miner.ontology.removal import consequences
from miner.workflows.writing.removing import RemovalRefused
from miner.workflows.writing.reverting import revert_edit
from miner.workflows.writing.saving import apply_edit, consequences_of, ontology_after, write_edit
from tests.support.ontologies import (
    SAMPLES,
    TURTLE,
    ZOO,
    ZOO_AXIOMS,
    axiom,
    planned,
    prefix_lines,
    saved,
    written,
)
from tests.support.removals import patched, removal

OLD, NEW = "SubClassOf(:Cat :Animal)", "SubClassOf(:Cat ObjectMaxCardinality(1 :eats :Animal))"
ANIMAL = f"<{ZOO}Animal>"
PETS = f"""{prefix_lines("Prefix({}:=<{}>)")} Ontology(
SubClassOf(:Kitten :Cat) SubClassOf(:Cat :Mammal) SubClassOf(:Mammal :Animal)
SubClassOf(:Kitten :Animal) DisjointClasses(:Mammal :Fish)
SubClassOf(:Cat ObjectSomeValuesFrom(:hunts :Fish)) SubObjectPropertyOf(:hunts :eats)
EquivalentClasses(:Fisher ObjectSomeValuesFrom(:eats :Fish)) ObjectPropertyRange(:eats :Food))"""


@pytest.fixture
def zoo(tmp_path):
    return written(tmp_path / "zoo.ttl", TURTLE)


@pytest.mark.parametrize("name", SAMPLES)
def test_an_axiom_and_a_label_are_replaced_in_one_write_and_reverted(tmp_path, name):
    path = written(tmp_path / name, SAMPLES[name])
    old_label, new_label = (
        annotation_axiom(ANIMAL, RDFS.label, text) for text in ('"bête"@fr', '"<a> \\"b\\"\\n"@fr')
    )
    edit = removal(path, OLD, old_label, add=[NEW, new_label])
    assert (edit.removed, edit.added) == ((axiom(OLD), old_label), (axiom(NEW), new_label))
    assert edit.by_file == [edit] and not edit.is_companion
    after = ontology_after(edit := write_edit(edit, Job()))
    assert after.axioms == ZOO_AXIOMS - {axiom(OLD)} | {axiom(NEW)}
    assert after.labels == [(ANIMAL, RDFS.label, '"<a> \\"b\\"\\n"@fr')]
    assert path.read_bytes().decode() == patched(SAMPLES[name], edit.diff)
    assert revert_edit(edit).axioms == ZOO_AXIOMS
    assert path.read_bytes() == SAMPLES[name].encode()


def test_an_axiom_is_replaced_by_itself_with_an_annotation(zoo):
    notes = {axiom(OLD): [(RDFS.comment, '"why"')]}
    edit = removal(zoo, OLD, add=[OLD], annotations=notes)
    assert apply_edit(edit, Job()).axioms == ZOO_AXIOMS and '"why"' in zoo.read_text("utf-8")
    assert consequences_of(edit, Job()) == ((), (), True)


def test_a_trait_that_is_the_only_declaration_can_be_replaced(zoo):
    written(zoo, f"{TURTLE}:p a owl:TransitiveProperty .\n")
    edit = removal(zoo, "TransitiveObjectProperty(:p)", add=["SymmetricObjectProperty(:p)"])
    assert f"<{ZOO}p>" in apply_edit(edit, Job()).object_properties


def test_an_axiom_of_an_import_stays(zoo):
    header = f"{prefix_lines('@prefix {}: <{}> .')}[] a owl:Ontology ; owl:imports <zoo.ttl> .\n"
    for own in ("", ":Cat rdfs:subClassOf :Animal ."):
        with pytest.raises(RemovalRefused, match=r"it is in the import zoo\.ttl"):
            removal(written(zoo.with_name("pets.ttl"), header + own), OLD)


def test_axioms_go_from_the_ontology_and_its_companion_at_once(zoo):
    companion = saved(zoo, NEW, target=zoo.with_name("zoo-additions.ttl")).companion
    before = companion.read_bytes()
    edit = write_edit(removal(zoo, OLD, NEW), Job())
    assert [(part.path, part.removed) for part in edit.by_file] == [
        (zoo, (axiom(OLD),)),
        (companion, (axiom(NEW),)),
    ]
    assert ontology_after(edit).axioms == ZOO_AXIOMS - {axiom(OLD)}
    revert_edit(edit)
    assert (zoo.read_bytes(), companion.read_bytes()) == (TURTLE.encode(), before)


def test_a_file_that_changed_after_the_preview_keeps_that_change(zoo):
    edit = removal(zoo, OLD)
    written(zoo, changed := f"# new\n{TURTLE}")
    edit = write_edit(edit, Job())
    assert zoo.read_text("utf-8") == changed.replace("rdfs:subClassOf :Animal ;  ", "")
    revert_edit(edit)
    assert zoo.read_text("utf-8") == changed


def test_a_save_is_not_reverted_over_a_later_change(zoo):
    edit = write_edit(removal(zoo, OLD), Job())
    zoo.write_bytes(changed := zoo.read_bytes() + b"# mine\n")
    with pytest.raises(InputError, match="not reverted: the file has changed since"):
        revert_edit(edit)
    assert zoo.read_bytes() == changed


def test_reverting_deletes_a_file_that_the_save_made(zoo):
    edit = write_edit(planned(zoo, NEW, target=zoo.with_name("zoo-additions.ttl")), Job())
    assert revert_edit(edit).axioms == ZOO_AXIOMS
    assert list(zoo.parent.iterdir()) == [zoo]


@pytest.mark.parametrize(
    ("gone", "added", "lost"),
    [
        (
            "SubClassOf(:Cat :Mammal)",
            [],
            [
                "SubClassOf(:Cat :Animal)",
                "SubClassOf(:Kitten :Mammal)",
                "DisjointClasses(:Cat :Fish)",
            ],
        ),
        (
            "SubClassOf(:Cat :Mammal)",
            ["SubClassOf(:Cat :Animal)", "DisjointClasses(:Cat :Fish)"],
            ["SubClassOf(:Kitten :Mammal)"],
        ),
        (
            "SubObjectPropertyOf(:hunts :eats)",
            [],
            [
                "ObjectPropertyRange(:hunts :Food)",
                "SubClassOf(:Cat :Fisher)",
                "SubClassOf(:Kitten :Fisher)",
            ],
        ),
    ],
)
def test_what_no_longer_follows_is_named(tmp_path, gone, added, lost):
    edit = removal(written(tmp_path / "pets.ofn", PETS), gone, add=added)
    assert consequences_of(edit, Job()) == (tuple(map(axiom, lost)), (), True)


def test_a_removed_axiom_may_still_follow(tmp_path, monkeypatch):
    edit = removal(written(tmp_path / "pets.ofn", PETS), gone := "SubClassOf(:Kitten :Animal)")
    assert consequences_of(edit, Job()) == ((), (axiom(gone),), True)
    monkeypatch.setattr(consequences, "MOST_QUESTIONS", 2)
    assert not consequences_of(edit, Job()).is_complete
