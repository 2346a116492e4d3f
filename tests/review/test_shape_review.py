from itertools import permutations

import pytest
from hypothesis import given

from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.candidates import Status
from miner.model.subsumption.constraints import ShapeLogic, contradicts
from miner.model.terms import literal
from miner.model.vocabulary import SH, XSD
from miner.review.reasons import Hidden
from tests.support.graphs import EX, dataset_of
from tests.support.reviewing import many, ontology_of, outcomes, reviews_of
from tests.support.shacl import shape_of
from tests.support.small_graphs import graphs

YES = "recommended"
PLACES = (
    many(':c# a :City, :Place ; :name "c#" ; :in :k# .', 40)
    + many(':k# a :Country, :Place ; :name "k#" .', 40)
    + many(":o# a :Other .", 40)
)


def on(target, path, constraints):
    return shape_of(f"sh:targetClass :{target} ; sh:property [ sh:path :{path} ; {constraints} ]")


NAMED_PLACE, NAMED_CITY = (on(target, "name", "sh:minCount 1") for target in ("Place", "City"))


def test_a_shape_is_not_repeated_on_a_subclass():
    city, place = reviews_of([NAMED_CITY, NAMED_PLACE], PLACES)
    assert (city.hidden_as, city.because, place.recommended) == ("implied", (NAMED_PLACE,), True)


def test_a_subclass_that_only_the_ontology_knows_keeps_its_shape():
    data = many(':c# a :City ; :name "c" . :p# a :Place ; :name "p" .', 30)
    ontology = ontology_of("SubClassOf(:City :Place)")
    assert outcomes([NAMED_CITY, NAMED_PLACE], data, ontology) == [YES, YES]


def test_only_the_strongest_of_a_chain_is_recommended():
    texts = ["sh:nodeKind sh:BlankNodeOrIRI", "sh:class :Place", "sh:class :Country"]
    for order in permutations(on("City", "in", text) for text in texts):
        reviews = dict(zip(order, reviews_of(order, PLACES), strict=True))
        strongest = on("City", "in", texts[2])
        assert reviews.pop(strongest).recommended
        assert not [review for review in reviews.values() if review.recommended]


def test_a_conjunction_gives_way_to_its_parts():
    typed = on("Place", "name", "sh:datatype xsd:string")
    both = on("Place", "name", "sh:minCount 1 ; sh:datatype xsd:string")
    assert outcomes([both, NAMED_PLACE, typed], PLACES) == [Hidden.IMPLIED, YES, YES]
    assert outcomes([both, NAMED_PLACE], PLACES) == [YES, Hidden.IMPLIED]


def test_each_constraint_must_pass():
    data = many(":a# a :A ; :p " + ", ".join(map(str, range(50))) + " .", 30)
    shape = on("A", "p", "sh:datatype xsd:integer ; sh:maxCount 1")
    (review,) = reviews_of([shape], data)
    assert review.explanation.startswith("One of its constraints holds in 0 of 30")


def test_decisions_count():
    both = [NAMED_CITY, NAMED_PLACE]
    assert outcomes(both, PLACES, rejected=[NAMED_PLACE]) == [YES, Hidden.REJECTED]
    city, place = reviews_of(both, PLACES, accepted=[NAMED_PLACE])
    assert (city.status, place.recommended) == (Status.ENTAILED, True)


def test_a_shape_that_cannot_fail_is_not_recommended():
    assert outcomes([shape_of("sh:targetClass :City ; sh:class :City")], PLACES) == [Hidden.TRIVIAL]


def test_shapes_that_no_node_could_meet_together_are_not_both_recommended():
    data = many(":b# a :A, :B ; :p 1, 2 .", 30) + many(":a# a :A .", 30)
    single, double = on("A", "p", "sh:maxCount 1"), on("B", "p", "sh:minCount 2")
    assert outcomes([double], data) == [YES]
    assert outcomes([double], data, accepted=[single]) == [Hidden.CONFLICTS]


def test_a_class_that_lies_nearly_within_another_does_not_repeat_its_shapes():
    data = PLACES + many(":c# a :Capital .", 39) + ':x a :Capital ; :name "x" .'
    shapes = [on("Capital", "name", "sh:minCount 1"), NAMED_PLACE]
    assert outcomes(shapes, data) == ["said of a near-identical class", YES]


def test_twin_classes_get_one_shape_between_them():
    data = many(":a# a :A, :B ; :p :x .", 100) + ":a a :A . :b a :B ."
    shapes = [on(name, "p", "sh:maxCount 1") for name in "AB"]
    assert outcomes(shapes, data, ontology_of("SubClassOf(:Z :B)")) == [
        "said of a near-identical class",
        YES,
    ]


_ONE, _SEVEN = (literal(text, XSD.integer) for text in "17")
_SIMPLE = [
    *(sh.Class(name) for name in (EX.A, EX.B)),
    *(sh.Datatype(name) for name in (XSD.integer, XSD.string)),
    *(sh.NodeKind(kind) for kind in (SH.IRI, SH.BlankNodeOrIRI, SH.Literal, SH.IRIOrLiteral)),
    *(sh.In(frozenset(terms)) for terms in ([_ONE], [_ONE, _SEVEN], [EX.a, EX.b])),
]
CONSTRAINTS = [
    *_SIMPLE,
    *(kind(count) for kind in (sh.MinCount, sh.MaxCount) for count in (1, 2)),
    *(sh.Bound(side, limit) for side in sh.Side for limit in (_ONE, _SEVEN)),
    *(sh.Or(frozenset(map(sh.node_shape, _SIMPLE[place : place + 2]))) for place in (0, 1, 2)),
    *(sh.Qualified(sh.node_shape(one), count) for one in _SIMPLE[:6:5] for count in (1, 2)),
    sh.Node(sh.node_shape(_SIMPLE[0])),
    sh.HasValue(_ONE),
    sh.UniqueLang(),
]
PAIRS = list(permutations(CONSTRAINTS, 2))
IMPLICATIONS = [pair for pair in PAIRS if ShapeLogic(str.__eq__).implies(*pair)]
CONTRADICTIONS = [pair for pair in PAIRS if contradicts(*pair)]


@pytest.mark.parametrize("path", [EX.p, EX.r])
@given(triples=graphs())
def test_implications_and_contradictions_hold_when_validating(path, triples):
    assert len(IMPLICATIONS) > 60
    assert len(CONTRADICTIONS) > 60
    data, targets = dataset_of(triples), frozenset({sh.Target(sh.TargetKind.SUBJECTS_OF, path)})
    shapes = {
        one: sh.Shape(frozenset({sh.on_path(path, one)}), None, targets) for one in CONSTRAINTS
    }
    failing = {one: set(data.witnesses(shape, Job()).misses) for one, shape in shapes.items()}
    subjects = {subject for subject, predicate, _ in triples if predicate == path}
    assert [pair for pair in IMPLICATIONS if not failing[pair[1]] <= failing[pair[0]]] == []
    assert [
        pair for pair in CONTRADICTIONS if failing[pair[0]] | failing[pair[1]] != subjects
    ] == []
