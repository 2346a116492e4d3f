"""The hint when the ontology and the data do not fit."""

import pytest

from miner.jobs import Job
from miner.ontology.ontology import Ontology
from miner.workflows.data.sources import DataSource
from tests.support.endpoints import opened
from tests.support.graphs import EX, HEADER

ONTOLOGY = Ontology(classes=frozenset({EX.City, EX.Country}))


def warnings(folder, turtle, ontology=ONTOLOGY, **options):
    path, job = folder / "data.ttl", Job()
    path.write_text(HEADER + turtle)
    opened(DataSource((str(path),), **options), job, ontology)
    return job.warnings


@pytest.mark.parametrize(
    ("turtle", "hint"),
    [
        (
            ":a a <https://example.org/City> .",
            "share no class. The namespaces differ: the ontology has http://example.org/ "
            "where the data has https://example.org/.",
        ),
        (
            ":a :kind :City .",
            "no instances: nothing has a class by rdf:type. It may be typed by :kind",
        ),
        (":a a :Record ; :kind :City .", "share no class. It may be typed by :kind"),
        (":a <http://www.wikidata.org/prop/direct/P31> :Q5 .", "It may be typed by wdt:P31"),
        (":a a :Gene .", "The data uses :Gene, the ontology :City."),
        (":City a owl:Class ; rdfs:subClassOf :Country .", "in another file"),
    ],
)
def test_the_likely_cause_is_named(tmp_path, turtle, hint):
    [warning] = warnings(tmp_path, turtle)
    assert hint in warning


def test_a_wrong_choice_of_typing_property_points_back_to_rdf_type(tmp_path):
    [warning] = warnings(tmp_path, ":a a :City ; :p :b .", type_property="wdt:P31")
    assert "by wdt:P31. It may be typed by rdf:type" in warning


def test_data_that_fits_or_has_no_ontology_gets_no_hint(tmp_path):
    assert not warnings(tmp_path, ":a a :City, :Other .")
    assert not warnings(tmp_path, ":a a :Gene .", Ontology())
