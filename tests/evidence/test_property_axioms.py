"""The table in evidence/property_axioms.py, one node at a time, and the shapes of the axioms."""

from itertools import combinations, permutations

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from miner.evidence import implied
from miner.evidence.local import LocalDataset
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Basis
from tests.support import small_graphs as small
from tests.support.graphs import EX, dataset_of
from tests.support.shacl import pyshacl_results, shape_triples

links, attribute = small.object_properties, small.data_properties
several = st.frozensets(links, min_size=2, max_size=3)
axioms = st.one_of(
    st.builds(ax.PropertyDomain, links | attribute, small.class_expressions),
    st.builds(ax.PropertyRange, links, small.class_expressions),
    st.builds(ax.PropertyRange, attribute, small.data_ranges),
    *(st.builds(ax.Characteristic, st.just(trait), links) for trait in ax.Trait),
    st.builds(ax.Characteristic, st.just(ax.Trait.FUNCTIONAL), attribute),
    st.builds(ax.SubPropertyOf, links, links),
    st.builds(ax.PropertyChain, st.tuples(links, links) | st.tuples(links, links, links), links),
    st.builds(ax.EquivalentProperties, several),
    st.builds(ax.DisjointProperties, several),
    st.builds(ax.InverseProperties, st.frozensets(links, min_size=1, max_size=2)),
    st.builds(ax.HasKey, small.named_classes, st.frozensets(links | attribute, min_size=1)),
)


def verdict(naive, node, axiom):
    """None if the node is no trial; otherwise whether it misses, and whether it is an exception."""

    def values(property, start=node):
        return set(naive.values(start, property))

    def excluded(one, expression):
        types = [ex.Class(name) for name in small.CLASSES if naive.matches(one, ex.Class(name))]
        return any(not naive.members(own) & naive.members(expression) for own in types)

    def judged(is_trial, misses, refutes=True):
        return (bool(misses), bool(misses and refutes)) if is_trial else None

    match axiom:
        case ax.PropertyDomain(p, domain):
            return judged(values(p), not naive.matches(node, domain), excluded(node, domain))
        case ax.PropertyRange(p, wanted):
            strays = [value for value in values(p) if not naive.matches(value, wanted)]
            refutes = any(one in small.LITERALS or excluded(one, wanted) for one in strays)
            return judged(values(p), strays, refutes)
        case ax.SubPropertyOf(p, q):
            return judged(values(p), values(p) - values(q), values(q))
        case ax.PropertyChain(steps, q):
            ends = {node}
            for p in steps:
                ends = {end for start in ends for end in values(p, start)}
            return judged(ends, ends - values(q), values(q))
        case ax.InverseProperties(pair):
            first, second = ax.compared_properties(axiom)
            assert {first.inverted(), second} == pair
            return verdict(naive, node, ax.EquivalentProperties(frozenset({first, second})))
        case ax.EquivalentProperties(operands):
            differing = [(a, b) for a, b in permutations(map(values, operands), 2) if a != b]
            return judged(any(map(values, operands)), differing, any(map(all, differing)))
        case ax.DisjointProperties(operands):
            pairs = list(combinations(map(values, operands), 2))
            return judged(any(map(all, pairs)), any(a & b for a, b in pairs))
        case ax.HasKey(owner, key):
            others = naive.members(owner) - {node}
            clash = any(all(values(p) & values(p, other) for p in key) for other in others)
            return judged(naive.matches(node, owner) and all(map(values, key)), clash)
    p, own = axiom.property, values(axiom.property)
    back = values(ex.ObjectProperty(p.iri, not p.inverse))
    reached = {end for step in own for end in values(p, step)}
    return {
        ax.Trait.FUNCTIONAL: judged(own, len(own) > 1),
        ax.Trait.INVERSE_FUNCTIONAL: judged(back, len(back) > 1),
        ax.Trait.SYMMETRIC: judged(back, back - own, own),
        ax.Trait.ASYMMETRIC: judged(own, own & back),
        ax.Trait.TRANSITIVE: judged(reached, reached - own),
        ax.Trait.IRREFLEXIVE: judged(own, node in own),
        ax.Trait.REFLEXIVE: judged(True, node not in own, own),
    }[axiom.trait]


@settings(max_examples=400)
@given(small.graphs(), small.hierarchies, axioms, st.none() | st.sets(st.sampled_from(small.NODES)))
def test_the_nodes_behind_each_count_follow_the_definitions(triples, hierarchy, axiom, sample):
    data, naive = dataset_of(triples, hierarchy=hierarchy), small.NaiveMatcher(triples, hierarchy)
    nodes = naive.nodes
    if sample is not None:
        data, nodes = (
            LocalDataset(data.typed.scoped_to(data.graph.terms.nodes(sample))),
            nodes & sample,
        )
    trials = {node: found for node in nodes if (found := verdict(naive, node, axiom))}
    witnesses, [counts] = data.witnesses(axiom, Job()), data.count([axiom], Job())
    assert set(witnesses.examples) == {node for node, (miss, _) in trials.items() if not miss}
    assert set(witnesses.misses) == {node for node, (miss, _) in trials.items() if miss}
    assert witnesses.exceptions == {node for node, (_, refutes) in trials.items() if refutes}
    assert (counts.reference, counts.misses) == (len(trials), len(witnesses.misses))
    assert counts.exceptions == len(witnesses.exceptions)
    assert counts.basis == (Basis.EXACT if sample is None else Basis.SAMPLED)


@settings(max_examples=120)
@given(small.graphs(), small.hierarchies, axioms)
def test_the_misses_are_the_nodes_that_violate_the_shape(triples, hierarchy, axiom):
    data = dataset_of(triples, hierarchy=hierarchy)
    assume(shape := data.translator.shape_of(axiom))
    violating = {focus for focus, _, _ in pyshacl_results(triples, shape_triples(shape))}
    assert violating == set(data.witnesses(axiom, Job()).misses)


def test_chains_are_followed_in_batches(monkeypatch):
    monkeypatch.setattr(implied, "_PAIRS_AT_ONCE", 7)
    steps = [(a, b) for a, b in combinations(range(12), 2) if (a, b) != (3, 9)]
    data = dataset_of([(EX[f"n{a}"], EX.p, EX[f"n{b}"]) for a, b in steps])
    found = data.witnesses(ax.Characteristic(ax.Trait.TRANSITIVE, ex.ObjectProperty(EX.p)), Job())
    assert (len(found.examples), found.misses) == (9, (EX.n3,))


def test_a_literal_refutes_the_range_of_an_object_property():
    data = dataset_of(':a :p :c . :c a :C . :b :p "c" . :d :p :unknown .')
    found = data.witnesses(ax.PropertyRange(ex.ObjectProperty(EX.p), ex.Class(EX.C)), Job())
    assert (found.examples, found.misses, found.exceptions) == ((EX.a,), (EX.b, EX.d), {EX.b})
