"""A server and the index must tell someone who browses the same."""

from collections import Counter

import pytest

from miner.jobs import Job
from miner.model.terms import datatype_of, is_literal
from miner.model.vocabulary import RDF, RDFS
from tests.support.endpoints import opened, served
from tests.support.graphs import EX, dataset_of, triples_of

DATA = """
:City rdfs:subClassOf :Place .
:New_York a :City ; :near :q1, :sea, "the \\"bay\\"", 3 .
:q1 a :City, :Port ; rdfs:label "Nové Město"@cs, "New Town"@en ; :near :New_York, :q2 .
:q2 a :Place ; :motto "new and good" .
:loose :near :q1 .
"""


@pytest.fixture(scope="module")
def lookups(server):
    remote = opened(served(server, triples_of(DATA), way="server"))
    assert remote.whole is None
    return [dataset_of(DATA).lookup(), remote.lookup()]


def naive_end(nodes):
    types = [(node, kind) for node, p, kind in triples_of(DATA) if p == RDF.type]

    def classes(node):
        return [datatype_of(node)] if is_literal(node) else [c for n, c in types if n == node]

    return len(nodes), Counter(kind for node in nodes for kind in classes(node) or [""])


def test_the_ends_of_a_property(lookups):
    pairs = [(s, o) for s, p, o in triples_of(DATA) if p == EX.near]
    subjects, values = (naive_end(set(side)) for side in zip(*pairs, strict=True))
    for lookup in lookups:
        assert lookup.ends(EX.near, Job()) == (subjects, values, None)
        assert dict(lookup.property_sizes([EX.near, EX.motto], Job())) == {EX.near: 7, EX.motto: 1}


def test_members_and_mentions(lookups):
    for lookup in lookups:
        assert set(lookup.members(EX.Place, 9, Job())) == {EX.New_York, EX.q1, EX.q2}
        assert len(lookup.members(EX.Place, 2, Job())) == 2
        assert {s for s, _, _ in lookup.mentions(EX.q1, 9, Job())} == {EX.New_York, EX.loose}


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("new", {EX.New_York, EX.q1}),
        ("new york", {EX.New_York}),
        ("MĚSTO", {EX.q1}),
        ("example.org/q2", {EX.q2}),
        ("example", set()),
        ('") || true || ("', set()),
    ],
)
def test_nodes_are_found_by_label_or_name(lookups, text, found):
    for lookup in lookups:
        lots = lookup.named(text, [RDFS.label], 9, Job())
        assert {node for lot in lots for node, _ in lot} == found
