"""The index against plain Python sets."""

import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from miner.graph import interning, nodesets
from miner.graph.building import GraphBuilder
from miner.graph.index import Graph
from miner.graph.interning import PADDING, Interner, Strings
from miner.graph.relation import Relation
from miner.jobs import Job
from miner.model.terms import literal
from miner.model.vocabulary import XSD

# Far ids send `contains` to its binary search, and many pairs send `starting_in` to its look-up.
ids = st.integers(0, 12) | st.sampled_from([5_000, 90_000])
id_sets = st.frozensets(ids)
pair_lists = st.lists(st.tuples(ids, ids)) | st.just([(n % 9, n) for n in range(200)])
nodes = st.sampled_from(["<a:1>", "<a:2>", "<a:é>", "_:x", "_:y"])
values = nodes | st.text(max_size=90).map(literal)
triple_lists = st.lists(st.tuples(nodes, st.sampled_from(["<a:1>", "<a:p>", "<a:q>"]), values))


def array(numbers):
    return np.array(numbers, np.int32)


def relation(pairs):
    return Relation.of(array([a for a, _ in pairs]), array([b for _, b in pairs]))


def listed(pairs):
    return list(zip(pairs.sources.tolist(), pairs.targets.tolist(), strict=True))


@given(id_sets, id_sets, st.lists(ids))
def test_node_sets_act_as_sets(first, second, asked):
    a, b = array(sorted(first)), array(sorted(second))
    assert nodesets.intersect(a, b).tolist() == sorted(first & second)
    assert nodesets.subtract(a, b).tolist() == sorted(first - second)
    assert nodesets.union([a, nodesets.EMPTY, b]).tolist() == sorted(first | second)
    assert nodesets.contains(a, array(asked)).tolist() == [one in first for one in asked]
    assert nodesets.distinct(array(asked)).tolist() == sorted(set(asked))


@given(pair_lists, id_sets)
def test_a_relation_acts_as_a_set_of_pairs(given_pairs, chosen):
    pairs, ours, some = sorted(set(given_pairs)), relation(given_pairs), array(sorted(chosen))
    assert listed(ours) == pairs
    assert listed(ours.inverse) == sorted((b, a) for a, b in pairs)
    assert ours.domain.tolist() == sorted({a for a, _ in pairs})
    assert ours.range.tolist() == sorted({b for _, b in pairs})
    assert listed(ours.starting_in(some)) == [pair for pair in pairs if pair[0] in chosen]
    assert listed(ours.ending_in(some)) == [pair for pair in pairs if pair[1] in chosen]
    targets = [[b for a, b in pairs if a == node] for node in sorted(chosen)]
    assert [ours.targets_of(node).tolist() for node in sorted(chosen)] == targets
    assert ours.degrees_of(some).tolist() == list(map(len, targets))
    assert list(zip(*ours.matrix(90_001, 90_001).nonzero(), strict=True)) == pairs


@given(pair_lists, pair_lists)
def test_relations_compose_and_unite(first, second):
    composed = {(a, d) for a, b in first for c, d in second if b == c}
    assert listed(relation(first).then(relation(second))) == sorted(composed)
    assert listed(Relation.union([relation(first), relation(second)])) == sorted({*first, *second})


def built(triples):
    builder = GraphBuilder(Job())
    for start in range(0, len(triples), 3):
        assert builder.add(triples[start : start + 3]) == []
    return builder.finish()


@pytest.mark.parametrize("build", [Graph.of, built])
@given(triple_lists)
def test_a_graph_holds_its_triples(build, triples):
    graph = build(triples)
    assert sorted(graph) == sorted(set(triples))
    assert len(graph) == len(set(triples))
    assert sorted(graph.describe("<a:1>")) == sorted({t for t in triples if t[0] == "<a:1>"})
    assert set(graph.values("_:x", "<a:p>")) == {t[2] for t in triples if t[:2] == ("_:x", "<a:p>")}
    terms = list(dict.fromkeys(term for triple in triples for term in triple))
    assert graph.terms.decode(np.arange(len(graph.terms))) == terms
    assert [graph.terms.id_of(term) for term in [*terms, "<a:>"]] == [*range(len(terms)), None]
    assert graph.terms.is_literal.tolist() == [term[0] == '"' for term in terms]
    assert graph.terms.is_blank.tolist() == [term[0] == "_" for term in terms]
    assert graph.terms.is_iri.tolist() == [term[0] == "<" for term in terms]


def test_terms_with_equal_checksums_are_told_apart():
    first, second = "plumless", "buckeroo"
    assert zlib.crc32(first.encode()) == zlib.crc32(second.encode())
    terms = Graph.of([(f"<{first}>", "<a:p>", f"<{second}>")]).terms
    assert (terms.id_of(f"<{first}>"), terms.id_of(f"<{second}>")) == (0, 2)
    assert Graph.of([(f"<{first}>", "<a:p>", "<a:o>")]).terms.id_of(f"<{second}>") is None


def test_only_well_formed_literals_have_their_datatype():
    objects = [literal("1", XSD.int), literal("x", XSD.int), literal("1"), "<a:o>"]
    graph = Graph.of([("<a:s>", "<a:p>", value) for value in objects])
    asked = array(list(map(graph.terms.id_of, objects)))
    assert graph.literals.have_datatype(asked, XSD.int).tolist() == [True, False, False, False]


def interned(interner, strings):
    lengths = np.array(list(map(len, strings)), np.int64)
    content = np.frombuffer(b"".join(strings) + PADDING, np.uint8)
    found = Strings(content, lengths.cumsum() - lengths, lengths)
    return interner.number(found, np.zeros(len(strings), int)).tolist()


byte_strings = st.builds(
    lambda length, tail: b"x" * length + tail,
    st.sampled_from([1, 7, 62, 63, 64, 127, 300]),
    st.sampled_from([b"", b"\0", b"a", b"b", b"ab"]),
)


@pytest.mark.parametrize("all_hashes_collide", [False, True])
@given(st.lists(st.lists(byte_strings), max_size=4))
def test_strings_share_an_id_only_if_they_are_equal(all_hashes_collide, batches):
    interner, id_of = Interner(Job()), {}
    with pytest.MonkeyPatch.context() as patch:
        if all_hashes_collide:
            patch.setattr(interning, "_MIXER", np.uint64(0))
        for batch in batches:
            for string, number in zip(batch, interned(interner, batch), strict=True):
                assert id_of.setdefault(string, number) == number
                start, end = interner.offsets[number : number + 2]
                assert interner.text[start:end] == string
    assert len(interner) == len(id_of)


def test_ids_survive_the_growth_of_the_table():
    interner, id_of = Interner(Job()), {}
    for numbers in np.random.default_rng(0).integers(40_000, size=(8, 9_000)).tolist():
        batch = [b"<a:%d>" % number for number in numbers]
        assert interned(interner, batch) == [id_of.setdefault(one, len(id_of)) for one in batch]


@pytest.mark.parametrize("top", [3, 400, 70_000, 10**9])
def test_many_values_are_numbered_and_inverted_whether_dense_or_sparse(top):
    random = np.random.default_rng(top)
    size = 200_000 if top == 70_000 else 600
    first, second = (random.integers(0, top, size).astype(np.int32) for _ in "12")
    known, places = nodesets.numbered(first)
    assert known.tolist() == sorted(set(first.tolist()))
    assert (known[places] == first).all()
    inverse = Relation.of(first, second).inverse
    assert listed(inverse) == sorted(set(zip(second.tolist(), first.tolist(), strict=True)))


@given(st.lists(st.lists(st.integers(0, 3), min_size=1, max_size=3)))
def test_bags_have_one_number_exactly_if_they_are_equal(bags):
    offsets = np.cumsum([0, *map(len, bags)])
    numbers, samples = nodesets.numbered_bags(array([one for bag in bags for one in bag]), offsets)
    assert [sorted(bags[samples[number]]) for number in numbers] == list(map(sorted, bags))
    assert len(samples) == len({tuple(sorted(bag)) for bag in bags})


def test_literals_that_are_told_by_their_ending_are_told_right():
    texts = ["", "@en", 'a"@en', "^^<a:b>", "7"] + [f"text {n}" for n in range(300)]
    forms = [(None, None), (None, "en"), (None, "en-gb"), (None, "gb"), (XSD.integer, None)]
    terms = [literal(text, *form) for text in texts for form in forms]
    graph = Graph.of(("<a:1>", "<a:p>", one) for one in terms)
    literals, ids = graph.literals, array(list(map(graph.terms.id_of, terms)))
    literals.datatype_codes(ids[:5])
    tags = [literals.languages[code] for code in literals.language_codes(ids)]
    assert tags == [tag or "" for _ in texts for _, tag in forms]
    assert literals.have_datatype(ids, XSD.string).sum() == len(texts)
    assert literals.have_datatype(ids, XSD.integer).sum() == 1


@given(
    st.lists(
        st.sampled_from([b"a", b"b", b"ab", b"a" * 70, b"a" * 69 + b"b"]) | st.binary(min_size=1)
    )
)
def test_dropping_repeats_loses_no_string(texts):
    lengths = np.array(list(map(len, texts)), np.int64)
    content = np.frombuffer(b"".join(texts) + PADDING, np.uint8)
    kept, places = Strings.with_few_repeats(content, lengths.cumsum() - lengths, lengths)
    assert [kept.joined(np.array([place])) for place in places] == texts
