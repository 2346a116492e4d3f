import pytest

from miner.evidence.local import LocalDataset
from miner.evidence.scoring import score
from miner.jobs import Job
from miner.model.candidates import Tolerance
from miner.ontology.ontology import Ontology
from miner.search.evolution.grammars.grammar import read_grammar
from miner.syntax.display import display_text
from miner.syntax.names import Names
from miner.workflows.data.sources import DataSource
from miner.workflows.workspace import open_data
from tests.support.evolving import HAS_TYPE, evolved, rules_for, shipped, statements, topics
from tests.support.graphs import EX, dataset_of, triples_of
from tests.support.orders import ORDERS, RULE
from tests.support.servers import oxigraph

LOCAL = topics(classes=10, articles=40)


@pytest.fixture(autouse=True)
def _always_sampled(monkeypatch):
    """A graph this small would otherwise be fetched whole."""
    monkeypatch.setattr("miner.evidence.remote.dataset.MAX_DOWNLOADED_TRIPLES", 0)


@pytest.fixture(scope="module")
def remote(tmp_path_factory):
    with oxigraph(tmp_path_factory.mktemp("server")) as server:
        server.load(list(LOCAL.graph))
        data = open_data(DataSource((server.address,), way="sample"), Ontology(), Job())
        assert not isinstance(data, LocalDataset)
        yield data


def test_dynamic_rules_ask_the_endpoint_and_the_ontology(remote):
    grammar = read_grammar(
        """Start := A B C
        A := "SPARQL ?x a ?A"
        B := "SPARQL ?x :p1 ?y . ?y a ?B FILTER(?B != :C0)"
        C := "SPARQL ?C a axiomine:ObjectProperty" """
    )
    ontology = triples_of(":declared a :Extra .")
    found = rules_for(remote, ontology).values(grammar, Job())
    assert found == rules_for(LOCAL, ontology).values(grammar, Job())
    assert all(found.values()) and EX.Extra in found[grammar.queries[0]]


@pytest.mark.parametrize("text", [HAS_TYPE, shipped("subclass")], ids=["shapes", "axioms"])
def test_a_sample_that_holds_everything_gives_what_the_files_give(remote, text):
    found, expected = (evolved(text, data, error_rate=0.5).accepted for data in (remote, LOCAL))
    assert statements(found) == statements(expected) and found


def test_every_listed_count_is_a_true_one(remote):
    found = evolved(shipped("complex-subclass"), remote, 80, population=40).candidates()
    true = score([one.statement for one in found], LOCAL, Tolerance(), Job())
    assert found and [one.fitness for one in found] == [one.fitness for one in true]


def test_conditionals_are_found_in_a_sample_and_counted_in_full(tmp_path):
    local = dataset_of(ORDERS)
    with oxigraph(tmp_path) as server:
        server.load(list(local.graph))
        data = open_data(DataSource((server.address,), way="sample"), Ontology(), Job())
        found = evolved(shipped("conditional"), data, 500).accepted
    true = score([one.statement for one in found], local, Tolerance(), Job())
    assert RULE in {display_text(one.statement, Names()) for one in found}
    assert [one.counts for one in found] == [one.counts for one in true]
