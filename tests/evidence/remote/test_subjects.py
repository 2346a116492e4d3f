"""Mining an expression or listed nodes on real servers gives what the file gives."""

import pytest

from miner.jobs import Job
from miner.model import expressions as ex
from miner.model.candidates import Basis
from miner.search.patterns.mining import mine
from miner.search.patterns.settings import MiningSettings
from tests.support.commands import axiomine
from tests.support.endpoints import opened, served
from tests.support.graphs import EX, dataset_of, triples_of

TRIPLES = triples_of(
    "".join(
        f":t{n} a :Town ; :in :c{n % 7} {f'; :port :s{n} . :s{n} a :Port' * (n % 2)} ."
        f":c{n % 7} a :Land ; :seat :t{n % 7 * 2 + 1} ."
        for n in range(60)
    )
)
SUBJECTS = [
    ex.SomeValuesFrom(ex.ObjectProperty(EX.port), ex.Class(EX.Port)),
    ex.SomeValuesFrom(ex.ObjectProperty(EX.seat, inverse=True), ex.THING),
    ex.OneOf(frozenset(EX[f"t{n}"] for n in range(1, 40, 2))),
]


@pytest.mark.parametrize("subject", SUBJECTS)
def test_the_counts_are_those_of_the_file(server, subject):
    def counts(data, sample=None):
        found = mine(data, MiningSettings(subject, sample=sample), Job())
        return {one.statement: one.counts for one in found}

    remote = opened(served(server, TRIPLES, way="sample"))
    expected, sampled = counts(dataset_of(TRIPLES)), counts(remote, 5)
    assert counts(remote) == expected
    assert len(expected) > 1
    assert expected.keys() <= sampled.keys()
    assert {(one.reference, one.basis) for one in sampled.values()} == {(5, Basis.SAMPLED)}


def test_definitions_need_the_graph_downloaded(oxigraph):
    source = served(oxigraph, TRIPLES)
    command = ["define", "--class", "Land", "--data", *source.locations, "--graph", *source.graphs]
    assert "Land EquivalentTo seat some owl:Thing" in axiomine(*command).out
    refused = axiomine(*command, "--way", "sample")
    assert refused.status == 2
    assert "--way download" in refused.err
