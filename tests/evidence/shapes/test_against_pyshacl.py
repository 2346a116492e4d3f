"""Generated shapes on generated graphs: our results are pySHACL's, and the counts fit them."""

from collections import Counter
from dataclasses import replace

from hypothesis import given, settings
from hypothesis import strategies as st

from miner.evidence.shapes.evaluator import ShapeEvaluator
from miner.evidence.shapes.unfolding import isolated
from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.terms import literal
from miner.model.vocabulary import RDF, RDFS, SH, XSD
from miner.syntax.shacl.reader import parse_shape, read_shapes
from miner.syntax.shacl.writer import canonical_form, shape_document
from tests.support.graphs import EX, dataset_of
from tests.support.shacl import our_results, pyshacl_results, shape_triples

NODES = [EX.a, EX.b, EX.c, EX.d, "_:e"]
CLASSES = [EX.A, EX.B, EX.C]
PROPERTIES = [EX.p, EX.q]
NUMBERS = [*(literal(n, XSD.integer) for n in ("1", "2", "10")), literal("2.5", XSD.decimal)]
TEXTS = [literal("ab"), *(literal(t, language=tag) for t in "xy" for tag in ("en", "en-gb"))]
VALUES = NODES + NUMBERS + TEXTS
NAMEABLE = [value for value in VALUES if value != "_:e"] + [EX.absent]
one_of = st.sampled_from


def triples(subjects, predicates, values, least=0, most=4):
    single = st.tuples(one_of(subjects), one_of(predicates), one_of(values))
    return st.lists(single, min_size=least, max_size=most)


# pySHACL orders IRIs and raises on blank nodes in sh:lessThan, so that gets numbers only.
graphs = st.tuples(
    triples(NODES, PROPERTIES, NODES + VALUES, 6, 16),
    triples(NODES, [EX.low, EX.high], NUMBERS, 2, 6),
    triples(NODES, [RDF.type], CLASSES, 3, 6),
    triples(CLASSES, [RDFS.subClassOf], CLASSES, 0, 2),
).map(lambda parts: sorted({triple for part in parts for triple in part}))

# pySHACL follows the inverse of a sequence forwards, so only predicates are inverted here.
paths = st.recursive(
    one_of(PROPERTIES) | st.builds(sh.InversePath, one_of(PROPERTIES)),
    lambda inner: (
        st.builds(sh.SequencePath, st.tuples(inner, inner))
        | st.builds(sh.AlternativePath, st.tuples(inner, inner))
        | st.builds(sh.RepeatedPath, one_of(sh.Repetition), inner)
    ),
    max_leaves=2,
)
sizes = st.integers(0, 2)
on_values = st.one_of(
    st.builds(sh.Class, one_of(CLASSES)),
    st.builds(sh.Datatype, one_of([XSD.integer, XSD.string, RDF.langString])),
    st.builds(sh.NodeKind, one_of([SH.IRI, SH.BlankNodeOrLiteral, SH.Literal, SH.BlankNode])),
    st.builds(sh.Bound, one_of(sh.Side), one_of(NUMBERS)),
    st.builds(sh.MinLength, st.integers(1, 3)),  # pySHACL lets a blank node have a length of 0
    st.builds(sh.MaxLength, sizes),
    st.builds(sh.Pattern, one_of(["^A", "b$", "[0-9]"]), one_of(["", "i"])),
    st.builds(sh.LanguageIn, st.frozensets(one_of(["en", "en-GB", "fr"]), min_size=1)),
    st.builds(sh.HasValue, one_of(NAMEABLE)),
    st.builds(sh.In, st.frozensets(one_of(NAMEABLE), min_size=1)),
    st.builds(
        sh.PropertyPair, one_of([sh.Comparison.EQUALS, sh.Comparison.DISJOINT]), one_of(PROPERTIES)
    ),
    # pySHACL always allows `a rdfs:Resource`, which the graphs never say.
    st.builds(sh.Closed, st.frozensets(one_of([RDF.type, EX.p, EX.low, EX.high]))),
    one_of([sh.Comparison.LESS_THAN, sh.Comparison.LESS_THAN_OR_EQUALS]).map(
        lambda comparison: sh.on_path(EX.low, sh.PropertyPair(comparison, EX.high))
    ),
)
on_sets = st.builds(sh.MinCount, sizes) | st.builds(sh.MaxCount, sizes) | st.just(sh.UniqueLang())


def groups(constraints):
    return st.frozensets(constraints, min_size=1, max_size=3)


@st.composite
def nesting(draw, constraints):
    shapes = st.builds(sh.Shape, groups(constraints))
    qualified = st.builds(sh.Qualified, shapes, sizes, st.none() | sizes)
    kinds = [
        st.builds(sh.Property, st.builds(sh.Shape, groups(constraints | qualified), paths)),
        st.builds(sh.Property, st.builds(sh.Shape, groups(on_values | on_sets), paths)),
        st.builds(sh.Property, st.builds(sh.Shape, groups(on_sets | qualified), paths)),
        *(st.builds(kind, shapes) for kind in (sh.Not, sh.Node)),
        *(st.builds(kind, groups(shapes)) for kind in (sh.And, sh.Or)),
        st.builds(sh.Xone, st.tuples(shapes, shapes)),
    ]
    return draw(st.one_of(kinds))


targets = st.one_of(
    st.builds(sh.Target, st.just(sh.TargetKind.CLASS), one_of(CLASSES)),
    st.builds(sh.Target, st.just(sh.TargetKind.NODE), one_of(NAMEABLE)),
    st.builds(
        sh.Target, one_of([sh.TargetKind.SUBJECTS_OF, sh.TargetKind.OBJECTS_OF]), one_of(PROPERTIES)
    ),
)
outermost = nesting(on_values | nesting(on_values))
shapes = st.builds(
    lambda nested, plain, chosen: sh.Shape(nested | plain, targets=chosen),
    groups(outermost),
    st.frozensets(on_values, max_size=1),
    groups(targets),
)


@settings(max_examples=150)
@given(graphs, shapes)
def test_results_are_pyshacls(graph, generated):
    written = shape_triples(generated)
    [shape], problems = read_shapes(written)
    evaluator = ShapeEvaluator(dataset_of(graph).typed)
    assert not problems
    assert set(our_results(evaluator, shape)) == set(pyshacl_results(graph, written))


@given(graphs, shapes)
def test_counts_outcome_and_results_agree(graph, shape):
    data = dataset_of(graph)
    evaluator = ShapeEvaluator(data.typed)
    [counts] = evaluator.count([shape], Job())
    assert counts.reference == sum(part.trials for part in counts.constraints)
    assert counts.exceptions == sum(part.violations for part in counts.constraints)
    by_constraint = Counter()
    for place, part in enumerate(counts.constraints):
        results = [result[:2] for result in evaluator.results(shape, Job(), place)]
        assert len({focus for focus, _ in results}) <= part.violations <= len(results)
        assert part.violations <= part.trials
        by_constraint.update(results)
    assert by_constraint == Counter(result[:2] for result in evaluator.results(shape, Job()))
    whole = sh.Shape(frozenset({sh.Node(replace(shape, targets=frozenset()))}), None, shape.targets)
    failing = {result.focus for result in evaluator.results(whole, Job())}
    outcome = evaluator.outcome(shape)
    known = {node for node in failing if data.graph.terms.id_of(node) is not None}
    assert set(data.graph.terms.decode(outcome.misses)) == known
    assert not set(outcome.examples) & set(outcome.misses)


@given(graphs, shapes)
def test_a_constraint_counts_the_same_on_its_own(graph, shape):
    evaluator = ShapeEvaluator(dataset_of(graph).typed)
    [counts] = evaluator.count([shape], Job())
    alone = evaluator.count([isolated(shape, part)[0] for part in counts.constraints], Job())
    assert [(one.reference, one.exceptions) for one in alone] == [
        (part.trials, part.violations) for part in counts.constraints
    ]


@given(graphs, shapes)
def test_writing_keeps_the_identity_and_the_failing_nodes(graph, shape):
    again = parse_shape(shape_document(shape))
    evaluator = ShapeEvaluator(dataset_of(graph).typed)
    assert canonical_form(again) == canonical_form(shape)
    assert parse_shape(shape_document(again)) == again
    assert list(evaluator.outcome(again).misses) == list(evaluator.outcome(shape).misses)
