import pytest

from miner.errors import InputError
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.term_axioms import declaration_axiom
from miner.model.terms import literal
from miner.model.vocabulary import RDFS
from miner.ontology.insertion.additions import annotation_axiom
from miner.syntax.names import Kind
from miner.workflows.data.sources import DataSource
from miner.workflows.workspace import open_workspace
from miner.workflows.writing.new_terms import address_for, deprecating, new_term, text_value
from miner.workflows.writing.removing import ToRemove
from miner.workflows.writing.saving import apply_edit, axioms_document, plan_additions, plan_changes

CITY, PLACE, PORT = (f"<http://example.org/{name}>" for name in ("City", "Place", "PortCity"))


def workspace_at(path):
    axiom = ax.SubClassOf(ex.Class(CITY), ex.Class(PLACE))
    path.write_bytes(axioms_document([axiom], path, {"": "http://example.org/"}))
    return open_workspace(path, DataSource(), Job())


@pytest.mark.parametrize("suffix", ["ttl", "owl", "nt", "jsonld", "ofn", "owx", "omn"])
def test_a_new_term_goes_into_the_file_itself_and_its_annotations_come_out(tmp_path, suffix):
    workspace = workspace_at(tmp_path / f"places.{suffix}")
    address, label = address_for("port city", Kind.CLASS, workspace), text_value("Hafen", "DE")
    term, axioms = new_term(address, Kind.CLASS, label, CITY, workspace)
    axioms += [*deprecating(PLACE, workspace), declaration_axiom("DataProperty", "<urn:x:depth>")]
    edit = plan_additions(workspace.ontology, axioms, Job())
    assert term == PORT and not edit.is_companion
    assert edit.diff.count("PortCity") <= 3  # it is declared once
    ontology = apply_edit(edit, Job())
    assert ontology.annotations(PORT) == [(RDFS.label, '"Hafen"@de')]
    assert ontology.hierarchy.parents(PORT) == [CITY]
    assert (ontology.deprecated, ontology.data_properties) == ({PLACE}, {"<urn:x:depth>"})

    shown = [
        annotation_axiom(on, *pair) for on in (PORT, PLACE) for pair in ontology.annotations(on)
    ]
    rest = apply_edit(plan_changes(ontology, [], ToRemove(shown, workspace.names), Job()), Job())
    assert not rest.annotations(PORT) and not rest.deprecated


def test_manchester_gets_a_frame_for_an_annotated_term_that_has_none(tmp_path):
    path = tmp_path / "places.omn"
    path.write_text(
        "Prefix: : <http://example.org/>\nOntology: <http://example.org/>\n\n"
        "Class: City\n    SubClassOf: Place\n"
    )
    workspace = open_workspace(path, DataSource(), Job())
    comment = annotation_axiom(PLACE, RDFS.comment, literal("Somewhere."))
    ontology = apply_edit(plan_additions(workspace.ontology, [comment], Job()), Job())
    assert "Class: Place\n    Annotations: " in path.read_text()
    assert ontology.annotations(PLACE) == [(RDFS.comment, '"Somewhere."')]


@pytest.mark.parametrize(
    ("address", "fault"),
    [("Port", "whole IRI"), ("http://a b", "not an IRI"), ("owl:Port", "OWL"), (CITY, "already")],
)
def test_a_bad_iri_is_refused(tmp_path, address, fault):
    with pytest.raises(InputError, match=fault):
        new_term(address, Kind.CLASS, literal("port"), None, workspace_at(tmp_path / "places.ttl"))
