"""The running example of the Swift Linked Data Miner paper (Listing 1, Table 2)."""

import pytest

from miner.jobs import Job
from miner.search.patterns.mining import mine
from miner.search.patterns.settings import MiningSettings
from miner.search.patterns.weighted import WeightedNodes
from miner.syntax.display import display_text
from miner.syntax.names import Names
from tests.support.graphs import EX, dataset_of

SUBJECTS = {
    "Hobbit": ["novels1937"],
    "Fellowship": ["novels1954", "lordOfTheRings", "adapted"],
    "Towers": ["novels1954", "lordOfTheRings"],
    "King": ["novels1955", "lordOfTheRings"],
    "Silmarillion": ["books1977", "silmarillion"],
}


@pytest.fixture
def books():
    turtle = ":Hobbit :illustrator :Tolkien . :Silmarillion :illustrator :Tolkien ."
    for book, subjects in SUBJECTS.items():
        turtle += f':{book} a :ByTolkien, :Book, :CreativeWork ; :language "English" .'
        turtle += "".join(f":{book} :subject :{one} . :{one} a :Concept ." for one in subjects)
    return dataset_of(turtle)


def test_the_four_patterns_at_support_of_four_fifths(books):
    found = list(mine(books, MiningSettings(EX.ByTolkien, 0.8), Job()))
    assert {display_text(one.statement, Names()) for one in found} == {
        "ByTolkien SubClassOf Book",
        "ByTolkien SubClassOf CreativeWork",
        'ByTolkien SubClassOf language value "English"',
        "ByTolkien SubClassOf subject some Concept",
    }
    assert {(one.counts.confirmations, one.ari, one.group) for one in found} == {(5, 1, 1)}


def test_weights_handed_down_to_the_subjects(books):
    start = WeightedNodes.evenly(books.typed.instances(EX.Book))
    handed = start.handed_down(books.graph.relation(EX.subject))
    thirtieths = dict(zip(books.graph.terms.decode(handed.nodes), handed.weights * 30, strict=True))
    assert thirtieths == pytest.approx(
        {
            EX.novels1937: 6,
            EX.novels1954: 5,
            EX.novels1955: 3,
            EX.books1977: 3,
            EX.silmarillion: 3,
            EX.lordOfTheRings: 8,
            EX.adapted: 2,
        }
    )
