import pytest

from miner.model import expressions as ex
from miner.ontology.reasoning.reasoner import Reasoner
from tests.support.graphs import EX
from tests.support.reviewing import axiom, ontology_of

UNRELATED = ["SubClassOf(:X :Y)", "ObjectPropertyRange(:z :Y)", "DisjointClasses(:Y :Z)"]
SMALL = 'DatatypeRestriction(xsd:integer xsd:minInclusive "1"^^xsd:integer xsd:maxInclusive "9"^^xsd:integer)'  # noqa: E501

# The premises, each of them needed, and then the conclusion.
ENTAILMENTS = """
SubClassOf(:A :B); SubClassOf(:B :C); SubClassOf(:A :C)
SubClassOf(:A :B); SubClassOf(:B :A); EquivalentClasses(:A :B)
SubClassOf(:A :B); SubClassOf(:B some(:p :C)); SubClassOf(:C :D); SubClassOf(:A some(:p :D))
SubClassOf(:A some(:p :B)); SubObjectPropertyOf(:p :q); SubClassOf(:A some(:q owl:Thing))
SubClassOf(:A some(:p owl:Thing)); ObjectPropertyRange(:p :B); SubClassOf(:A some(:p :B))
SubClassOf(:A some(:p owl:Thing)); SubClassOf(:A only(:p :B)); SubClassOf(:A some(:p :B))
SubClassOf(:A some(:p :B)); ObjectPropertyDomain(:p :C); SubClassOf(:A :C)
SubClassOf(:A ObjectHasValue(:p :a)); SubClassOf(:A some(:p owl:Thing))
SubClassOf(:A ObjectExactCardinality(2 :p :B)); SubClassOf(:A some(:p :B))
SubClassOf(:A ObjectExactCardinality(2 :p)); SubClassOf(:A ObjectMaxCardinality(3 :p :B))
FunctionalObjectProperty(:p); SubClassOf(:A ObjectMaxCardinality(1 :p))
FunctionalObjectProperty(:p); SubClassOf(:A some(:p :B)); SubClassOf(:A ObjectExactCardinality(1 :p))
ObjectPropertyDomain(:p :A); SubClassOf(:A ObjectMaxCardinality(1 :p)); FunctionalObjectProperty(:p)
ObjectPropertyRange(:p :B); SubClassOf(:B :C); SubClassOf(:A only(:p :C))
ObjectPropertyRange(:p :B); InverseObjectProperties(:p :q); ObjectPropertyDomain(:q :B)
ObjectPropertyDomain(:q :A); SubObjectPropertyOf(:p :q); ObjectPropertyDomain(:p :A)
ObjectPropertyDomain(:p :A); SymmetricObjectProperty(:p); ObjectPropertyRange(:p :A)
ObjectPropertyDomain(:p ObjectUnionOf(:A :B)); SubClassOf(:A :C); SubClassOf(:B :C); ObjectPropertyDomain(:p :C)
DisjointUnion(:U :A :B); SubClassOf(:A :U)
DisjointUnion(:U :A :B); SubClassOf(:C :A); DisjointClasses(:B :C)
DisjointUnion(:U :A :B); SubClassOf(:C :U); DisjointClasses(:A :C); SubClassOf(:C :B)
DisjointUnion(:U :A :B); DisjointClasses(:A :C); DisjointClasses(:B :C); DisjointClasses(:C :U)
DisjointClasses(:A :B); SubClassOf(:C :A); SubClassOf(:D :B); DisjointClasses(:C :D)
EquivalentClasses(:A ObjectIntersectionOf(:B some(:p :C))); SubClassOf(:D :B); SubClassOf(:D some(:p :C)); SubClassOf(:D :A)
FunctionalObjectProperty(:p); InverseObjectProperties(:p :q); InverseFunctionalObjectProperty(:q)
TransitiveObjectProperty(:p); InverseObjectProperties(:p :q); TransitiveObjectProperty(:q)
AsymmetricObjectProperty(:p); IrreflexiveObjectProperty(:p)
AsymmetricObjectProperty(:q); SubObjectPropertyOf(:p :q); AsymmetricObjectProperty(:p)
ObjectPropertyDomain(:p :A); ObjectPropertyRange(:p :B); DisjointClasses(:A :B); IrreflexiveObjectProperty(:p)
ObjectPropertyDomain(:p :A); ObjectPropertyDomain(:q :B); DisjointClasses(:A :B); DisjointObjectProperties(:p :q)
InverseFunctionalObjectProperty(:p); HasKey(:A (:p) ())
HasKey(:B () (:r)); SubClassOf(:A :B); HasKey(:A () (:r :s))
DataPropertyRange(:r xsd:int); DataPropertyRange(:r xsd:decimal)
SubClassOf(:A DataHasValue(:r "5"^^xsd:int)); SubClassOf(:A DataSomeValuesFrom(:r SMALL))
SubClassOf(:A DataSomeValuesFrom(:r SMALL)); SubClassOf(:A DataSomeValuesFrom(:r xsd:positiveInteger))
"""  # noqa: E501
# The last axiom makes A unsatisfiable.
CONFLICTS = """
SubClassOf(:A :B); DisjointClasses(:A :B)
SubClassOf(:A :B); SubClassOf(:A :C); DisjointUnion(:U :B :D); SubClassOf(:C :D)
SubClassOf(:A some(:p :B)); DisjointClasses(:B :C); ObjectPropertyRange(:p :C)
SubClassOf(:A some(:p :B)); DisjointClasses(:A :C); ObjectPropertyDomain(:p :C)
SubClassOf(:A ObjectMinCardinality(2 :p)); FunctionalObjectProperty(:p)
SubClassOf(:A some(:p :B)); SubClassOf(:A some(:p :C)); DisjointClasses(:B :C); FunctionalObjectProperty(:p)
SubClassOf(:A some(:p :B)); SymmetricObjectProperty(:p); AsymmetricObjectProperty(:p)
SubClassOf(:A ObjectHasSelf(:p)); IrreflexiveObjectProperty(:p)
SubClassOf(:A DataSomeValuesFrom(:r xsd:string)); DataPropertyRange(:r xsd:integer)
SubClassOf(:A DataHasValue(:r "0"^^xsd:integer)); DataPropertyRange(:r SMALL)
"""  # noqa: E501
# Neither follows from the rest nor conflicts with it.
NEW = """
SubClassOf(:A ObjectMaxCardinality(1 :p ObjectMaxCardinality(1 :p))); SubClassOf(:B ObjectMaxCardinality(1 :p))
SubClassOf(:A :B); SubClassOf(:B :A)
SubClassOf(:A only(:p :B)); SubClassOf(:A some(:p :B))
SubClassOf(:A some(:p :B)); ObjectPropertyRange(:p :B)
SubClassOf(:A ObjectMaxCardinality(1 :p :B)); SubClassOf(:A ObjectMaxCardinality(1 :p))
TransitiveObjectProperty(:q); SubObjectPropertyOf(:p :q); TransitiveObjectProperty(:p)
SubClassOf(:A DataSomeValuesFrom(:r xsd:decimal)); DataPropertyRange(:r xsd:integer)
FunctionalDataProperty(:r); SubClassOf(:A DataHasValue(:r "1"^^xsd:int)); SubClassOf(:A DataHasValue(:r "1.0"^^xsd:decimal))
FunctionalObjectProperty(:p); SubClassOf(:A ObjectHasValue(:p :a)); SubClassOf(:A ObjectHasValue(:p :b))
"""  # noqa: E501


def cases(table):
    spelt = table.replace("some(", "ObjectSomeValuesFrom(").replace("only(", "ObjectAllValuesFrom(")
    lines = spelt.replace("SMALL", SMALL).strip().splitlines()
    return pytest.mark.parametrize("texts", [line.split("; ") for line in lines], ids=" ".join)


@cases(ENTAILMENTS)
def test_names_exactly_the_axioms_that_entail(texts):
    *premises, conclusion = map(axiom, texts)
    assert set(Reasoner(ontology_of(*premises, *UNRELATED)).why(conclusion)) == set(premises)


@cases(ENTAILMENTS)
def test_follows_additions_in_either_order_and_takes_them_back(texts):
    *premises, conclusion = map(axiom, texts)
    reasoner = Reasoner(ontology_of(*UNRELATED))
    for order in (premises, premises[::-1]):
        with reasoner.supposing():
            for premise in order:
                assert reasoner.why(conclusion) is None
                assert reasoner.add(premise) is None
            assert set(reasoner.why(conclusion)) == set(premises)


@cases(CONFLICTS)
def test_names_the_class_and_the_axioms_of_a_conflict(texts):
    *given, last = map(axiom, texts)
    reasoner = Reasoner(ontology_of(*given, *UNRELATED))
    conflict = reasoner.add_unless_conflicting(last)
    assert (conflict.victim, set(conflict.because)) == (ex.Class(EX.A), {*given, last})
    assert reasoner.why(axiom("SubClassOf(:A owl:Nothing)")) is None


@cases(NEW)
def test_claims_nothing_of_an_independent_axiom(texts):
    *given, last = map(axiom, texts)
    reasoner = Reasoner(ontology_of(*given))
    assert (reasoner.why(last), reasoner.conflict(last)) == (None, None)


def test_a_class_that_was_unsatisfiable_before_is_no_new_conflict():
    reasoner = Reasoner(ontology_of("SubClassOf(:A :B)", "DisjointClasses(:A :B)"))
    assert reasoner.conflict(axiom("DisjointClasses(:B :C)")) is None


@pytest.mark.parametrize(
    ("facts", "text"),
    [
        (":a a :A, :B .", "DisjointClasses(:A :B)"),
        (":a :r 1, 2 .", "FunctionalDataProperty(:r)"),
        (':a :r "one" .', "DataPropertyRange(:r xsd:integer)"),
        (":a :p :a .", "IrreflexiveObjectProperty(:p)"),
        (":a :p :b . :b :p :a .", "AsymmetricObjectProperty(:p)"),
        (":a a :A ; :p :b .", "ObjectPropertyDomain(:p :C)"),
    ],
)
def test_an_individual_of_the_ontology_can_make_it_inconsistent(facts, text):
    given = ["DisjointClasses(:A :C)", "HasKey(:B (:p) (:r))"]
    assert Reasoner(ontology_of(*given)).conflict(axiom(text)) is None
    assert Reasoner(ontology_of(*given, individuals=facts)).conflict(axiom(text)).victim == EX.a


def test_two_spellings_of_one_value_do_not_break_functionality():
    reasoner = Reasoner(ontology_of("HasKey(:A () (:r))", individuals=":a :r 1, 1.0 ."))
    assert reasoner.conflict(axiom("FunctionalDataProperty(:r)")) is None


def test_a_property_implied_by_a_chain_cannot_be_counted():
    text = f"SubObjectPropertyOf(ObjectPropertyChain({EX.a} {EX.b}) {EX.p})"
    chain = axiom(text)
    reasoner = Reasoner(ontology_of(chain, "SubObjectPropertyOf(:p :q)"))
    property, because = reasoner.breach_of_simplicity(axiom("FunctionalObjectProperty(:q)"))
    assert property == ex.ObjectProperty(EX.q)
    assert chain in because
    assert reasoner.breach_of_simplicity(axiom("FunctionalObjectProperty(:a)")) is None
