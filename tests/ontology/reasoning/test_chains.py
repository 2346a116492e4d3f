import pytest

from miner.errors import InputError
from miner.jobs import Job
from miner.model import axioms as ax
from miner.ontology.reasoning.hermit import Hermit, ReasonerError, find_java
from miner.ontology.reasoning.reasoner import Reasoner
from miner.syntax.display import display_text
from miner.syntax.manchester.completion import completions
from miner.syntax.manchester.reader import parse_manchester
from miner.syntax.names import Kind, Names
from miner.syntax.statements import id_of, parse_statement
from tests.support.graphs import EX, PREFIXES
from tests.support.reviewing import ontology_of

NAMES = Names(PREFIXES)
NAMES.add_entities(Kind.CLASS, [EX.A, EX.B, EX.C])
NAMES.add_entities(Kind.OBJECT_PROPERTY, [EX[name] for name in "pqrst"])
NAMES.add_entities(Kind.DATA_PROPERTY, [EX.d])

# The premises, each of them needed, and then the conclusion.
ENTAILED = [
    "p o q < r; s < p; r < t; s o q < t",
    "p o q < r; inverse q o inverse p < inverse r",
    "p o q < r; r o s < t; p o q o s < t",
    "Transitive: p; q < p; p o q o p < p",
    "p o p < p; Transitive: p",
    "p o q < r; A SubClassOf p some B; B SubClassOf q some C; A SubClassOf r some C",
    "Transitive: p; A SubClassOf p some B; B SubClassOf p some C; A SubClassOf p some C",
]
# The last axiom closes a circle.
IRREGULAR = [
    "p o q o r < q",
    "inverse p o q < p",
    "p o q < r; r o s < p",
    "p o q < r; r < p",
    "p InverseOf r; p o q < r",
]
REGULAR = ["p o q < p; r o p < p; p o p < p", "p < r; p o q < r; r o s < t", "p < q; q < p"]


def typed(line):
    return [parse_manchester(text.replace("<", "SubPropertyOf"), NAMES) for text in line.split(";")]


@pytest.mark.parametrize("line", ENTAILED)
def test_what_follows_from_chains_needs_each_premise(line):
    *premises, conclusion = typed(line)
    assert set(Reasoner(ontology_of(*premises)).why(conclusion)) == set(premises)
    for dropped in premises:
        assert Reasoner(ontology_of(*set(premises) - {dropped})).why(conclusion) is None


@pytest.mark.parametrize("line", ["p o q < r; q o p < r", "p o q < r; p < r", "p < r; p o p < r"])
def test_what_does_not_follow(line):
    premise, conclusion = typed(line)
    assert Reasoner(ontology_of(premise)).why(conclusion) is None


@pytest.mark.parametrize("line", IRREGULAR + REGULAR)
def test_a_circle_of_chains_is_named(line):
    *others, last = typed(line)
    circle = Reasoner(ontology_of(*others)).breach_of_regularity(last)
    assert (circle is None) if line in REGULAR else (set(circle) == set(others))


@pytest.mark.skipif(not find_java(), reason="needs Java")
def test_hermit_draws_the_same_line():
    assert Hermit((), Job()).verdict(typed(REGULAR[0])).consistent
    with pytest.raises(ReasonerError, match="regular"):
        Hermit((), Job()).verdict(typed(IRREGULAR[3]))


def test_a_chain_cannot_imply_a_counted_property():
    functional, chain = typed("Functional: r; p o q < r")
    assert set(Reasoner(ontology_of(functional)).breach_of_simplicity(chain)[1]) == {
        functional,
        chain,
    }


def test_a_chain_is_typed_in_either_order_and_completed():
    first, second = typed("p o inverse (q) o s < r; r SubPropertyChain: p o inverse q o s")
    assert first == second
    assert display_text(first, NAMES) == "p o inverse (q) o s SubPropertyOf r"
    assert completions("p o ", NAMES)[1] == list("pqrst")
    for text, message in [("p o d < r", "not an object property"), ("p o q", "SubPropertyOf")]:
        with pytest.raises(InputError, match=message):
            typed(text)


def test_stored_chains_keep_their_ids_even_if_malformed():
    for steps, kind in [(f"{EX.p} {EX.q}", ax.PropertyChain), (EX.p, ax.OtherAxiom)]:
        text = f"SubObjectPropertyOf(ObjectPropertyChain({steps}) {EX.r})"
        assert isinstance(read := parse_statement("axiom", text), kind)
        assert id_of(read) == id_of(ax.OtherAxiom("SubObjectPropertyOf", text))
