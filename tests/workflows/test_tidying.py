import pytest

from miner.errors import InputError
from miner.evidence.scoring import score
from miner.jobs import Job
from miner.model.candidates import Tolerance
from miner.model.term_axioms import declaration_axiom
from miner.model.vocabulary import RDFS
from miner.ontology.insertion.additions import annotation_axiom
from miner.ontology.ontology import Ontology
from miner.syntax.axiom_list import parse_typed_axiom
from miner.syntax.display import display_text
from miner.workflows.data.sources import DataSource
from miner.workflows.projects.decisions import Choice, Decisions
from miner.workflows.projects.edits import edit_step, uncounted
from miner.workflows.workspace import open_workspace
from miner.workflows.writing.new_ontology import Heading, new_ontology
from miner.workflows.writing.saving import apply_edit, plan_additions
from miner.workflows.writing.tidying import proposals, superclass_terms, tidying_changes
from tests.support.regions import regions_file

UNIONS = ("hasCity Domain Country or Province", "locatedIn Range Country or Province")
PAIRS = ("City DisjointWith Country", "City DisjointWith River", "City DisjointWith Province")


class Work:
    """Decisions on the regions, made by typing."""

    def __init__(self, path):
        self.workspace = open_workspace(None, DataSource((str(path),)), Job())
        self.decisions = Decisions()

    def decide(self, *texts, choice=Choice.ACCEPTED, as_shapes=False):
        data = self.workspace.dataset
        statements = [parse_typed_axiom(text, self.workspace.names) for text in texts]
        if as_shapes:
            statements = list(map(data.translator.shape_of, statements))
        self.decisions.decide(score(statements, data, Tolerance(), Job()), choice)

    def proposals(self):
        return proposals(self.decisions, self.workspace, Tolerance(), Job())

    def name_union(self, name):
        """Return the axioms that are accepted once the one union has this name."""
        (union,), given = self.proposals().unions, (self.decisions, self.workspace)
        terms = superclass_terms({union: name}, *given)
        self.decisions.take(tidying_changes(terms, (), *given, Tolerance(), Job()))
        axioms = self.decisions.unsaved_axioms()
        return {display_text(axiom, self.workspace.names) for axiom in axioms}


@pytest.fixture
def work(tmp_path):
    return Work(regions_file(tmp_path))


def test_a_union_is_proposed_once_it_recurs_and_its_axioms_are_replaced(work):
    work.decide(UNIONS[0])
    assert not work.proposals().unions
    work.decide(UNIONS[1])
    assert work.name_union("area") == {
        "Country SubClassOf Area",
        "Province SubClassOf Area",
        "hasCity Domain Area",
        "locatedIn Range Area",
    }


def test_a_class_made_by_hand_can_be_the_superclass_and_keeps_its_label(work, tmp_path):
    area, label = "<http://example.org/Area>", '"Gebiet"@de'
    made = [declaration_axiom("Class", area), annotation_axiom(area, RDFS.label, label)]
    work.decisions.take(edit_step(list(map(uncounted, made)), [], work.decisions))
    work.decide(*UNIONS)
    assert "hasCity Domain Area" in work.name_union("Area")
    axioms = work.decisions.unsaved_axioms()
    new = new_ontology(Heading("urn:x:regions", ""), work.workspace, axioms, Job())
    edit = plan_additions(Ontology(), axioms, Job(), target=tmp_path / "new.omn", new=new)
    assert edit.content.decode().count("Class: :Area") == 1
    labels = apply_edit(edit, Job()).labels
    assert [value for term, _, value in labels if term == area] == [label]


def test_a_shape_with_a_violation_gives_no_axiom(tmp_path):
    path = regions_file(tmp_path)
    path.write_text(path.read_text() + ":river0 :hasCity :city0 .\n")
    work = Work(path)
    work.decide(*UNIONS, as_shapes=True)
    accepted = work.name_union("Area")
    assert "locatedIn Range Area" in accepted and "hasCity Domain Area" not in accepted


def test_a_class_whose_axioms_do_not_fit_is_refused_as_a_superclass(work):
    work.decide(*UNIONS, "Country SubClassOf hasCity some City", "River SubClassOf hasCity max 0")
    with pytest.raises(InputError, match="does not fit as a superclass"):
        work.name_union("River")
    with pytest.raises(InputError, match="is taken"):
        superclass_terms(dict.fromkeys("ab", "River"), work.decisions, work.workspace)


def test_siblings_are_not_grouped_against_a_rejection_or_a_shared_instance(tmp_path):
    path = regions_file(tmp_path)
    work = Work(path)
    work.decide(*PAIRS)
    assert [(len(group.members), group.new_pairs) for group in work.proposals().siblings] == [
        (4, 3)
    ]
    work.decide("Country DisjointWith River", choice=Choice.REJECTED)
    assert [len(group.members) for group in work.proposals().siblings] == [3]
    path.write_text(path.read_text() + ":country0 a :Province, :River .\n")
    work = Work(path)
    work.decide(*PAIRS)
    assert not work.proposals().siblings
