import shutil
from pathlib import Path

import pytest

import miner
from miner.files.folders import EXAMPLE_DATA, EXAMPLE_ONTOLOGY
from tests.support.graphs import HEADER

PUBLIC = {
    "AxiomineError",
    "Candidate",
    "Change",
    "Check",
    "Miner",
    "Run",
    "Suspect",
    "__version__",
    "add_axioms",
    "read_run",
    "remove_axioms",
}


@pytest.fixture(scope="module")
def world():
    return miner.Miner(EXAMPLE_DATA, EXAMPLE_ONTOLOGY)


def test_the_public_names():
    assert set(miner.__all__) == PUBLIC
    assert all(hasattr(miner, name) for name in PUBLIC)


def test_mining_then_adding(world, tmp_path):
    ontology = Path(shutil.copy(EXAMPLE_ONTOLOGY, tmp_path))
    (found,) = [one for one in world.mine("Capital") if one.label == "Capital SubClassOf City"]
    assert (found.sentence, found.status) == ("Every capital is a city.", "new")
    preview = miner.add_axioms(ontology, [found], dry_run=True)
    assert ontology.read_bytes() == EXAMPLE_ONTOLOGY.read_bytes()
    assert miner.add_axioms(ontology, found) == preview != ""
    assert miner.add_axioms(ontology, "Capital SubClassOf City") == ""


def test_scoring_names_the_misses(world):
    (scored,) = world.score("Country SubClassOf 'uses currency' some Currency")
    assert world.misses(scored) == ["https://example.org/world/id/country-AQ"]


def test_surveyed_shapes_validate(world, tmp_path):
    surveyed = world.survey(classes="Currency")
    surveyed.export_shapes(tmp_path / "shapes.ttl", surveyed.recommended)
    with pytest.warns(UserWarning, match="Unlike in standard SHACL"):
        judged = world.validate(tmp_path / "shapes.ttl", report=tmp_path / "report.html")
    assert judged and all(one.accepted and one.kind == "shape" for one in judged)
    assert "Currency" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_misses_of_a_validated_shape_are_those_that_were_counted(tmp_path):
    data, ontology, shapes = (tmp_path / name for name in ("data.ttl", "pets.ttl", "shapes.ttl"))
    data.write_text(HEADER + ':tom a :Cat . :rex a :Pet ; :name "Rex" .')
    ontology.write_text(HEADER + ":Cat a owl:Class ; rdfs:subClassOf :Pet .")
    shapes.write_text(
        HEADER + "[] sh:targetClass :Pet ; sh:property [ sh:path :name ; sh:minCount 1 ] ."
    )
    pets = miner.Miner(data, ontology)
    with pytest.warns(UserWarning, match="the ontology's hierarchy"):
        (shape,) = pets.validate(shapes)
    assert (shape.reference, shape.exceptions) == (2, 1)
    assert pets.misses(shape) == ["http://example.org/tom"]


def test_a_misspelt_iri_is_pointed_out(world):
    (scored,) = world.score("Capital SubClassOf <https://example.org/Ctiy>")
    assert scored.notes == ("Neither the data nor the ontology has <https://example.org/Ctiy>.",)
    assert world.score("Capital SubClassOf City or owl:Nothing")[0].notes == ()


def test_an_evolved_run_reads_back(world, tmp_path):
    evolved = world.evolve("subclass", effort=100)
    evolved.save(tmp_path / "run.json")
    assert list(miner.read_run(tmp_path / "run.json")) == list(evolved) != []


def test_errors_are_of_one_kind(world):
    for wrong in (
        lambda: world.mine("Nowhere"),
        lambda: world.mine("City", sampling="best"),
        lambda: world.mine("City").save(EXAMPLE_ONTOLOGY),
        lambda: miner.Miner("absent.ttl"),
        miner.Miner,
    ):
        with pytest.raises(miner.AxiomineError):
            wrong()
