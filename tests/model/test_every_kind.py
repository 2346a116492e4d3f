"""Each kind in the model, through every writer, reader and counter. A new one needs a sample."""

from functools import partial
from typing import get_args

import pytest

from miner.evidence.remote.queries.finding import exceptions_query
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Basis
from miner.model.terms import literal
from miner.model.vocabulary import SH, XSD
from miner.ontology.ontology import Ontology
from miner.ontology.reasoning.reasoner import Reasoner
from miner.syntax.display import display_text, kind_name
from miner.syntax.english.sentences import sentence
from miner.syntax.functional.reader import parse_axiom
from miner.syntax.functional.writer import functional
from miner.syntax.manchester.reader import parse_manchester
from miner.syntax.names import Kind, Names
from miner.syntax.shacl.reader import parse_shape
from miner.syntax.statements import id_of, text_of
from tests.support import endpoints, ontologies
from tests.support.endpoints import oxigraph
from tests.support.graphs import EX, PREFIXES, dataset_of, triples_of
from tests.support.shacl import our_results, pyshacl_results, shape_triples

__all__ = ["oxigraph"]

# Each sample has both confirmations and misses here, so that no constant passes for a count.
TRIPLES = triples_of(
    """
    :a a :A, :B ; :p :a, :b ; :q :a, :b ; :d 1 ; :e 3 ; :n "one"@en .
    :b a :A, :C ; :p :c ; :q :a ; :d 3, 5 ; :e 3 ; :n "three"@en, "third"@en, "trois"@fr .
    :c a :A ; :p :c ; :q :c ; :d 5.5 ; :e 2 .
    :f a :A, :B, :C ; :p :g ; :q :b .
    :g :p :h .
    """
)
A, B, C = map(ex.Class, (EX.A, EX.B, EX.C))
P, Q, D = ex.ObjectProperty(EX.p), ex.ObjectProperty(EX.q), ex.DataProperty(EX.d)
INTEGER, THREE = ex.Datatype(XSD.integer), literal("3", XSD.integer)
IN_B, IN_C = sh.node_shape(sh.Class(EX.B)), sh.node_shape(sh.Class(EX.C))


def set_of(*operands):
    return frozenset(operands)


def on(path, constraint):
    return sh.Shape(set_of(constraint), path, set_of(sh.Target(sh.TargetKind.CLASS, EX.A)))


AXIOMS = [
    ax.SubClassOf(A, B),
    ax.EquivalentClasses(set_of(A, B)),
    ax.DisjointClasses(set_of(B, C)),
    ax.DisjointUnion(A, set_of(B, C)),
    ax.SubPropertyOf(P, Q),
    ax.EquivalentProperties(set_of(P, Q)),
    ax.DisjointProperties(set_of(P, Q)),
    ax.InverseProperties(set_of(P, Q)),
    ax.PropertyDomain(D, B),
    ax.PropertyRange(D, INTEGER),
    ax.HasKey(A, set_of(Q)),
    *(ax.Characteristic(trait, P) for trait in ax.Trait),
    ax.PropertyChain((Q, Q), P),
    parse_axiom(
        "DLSafeRule(Body(ClassAtom(:A Variable(:x))) Head(ClassAtom(:B Variable(:x))))", PREFIXES
    ),
]
EXPRESSIONS = [
    C,
    INTEGER,
    ex.DatatypeRestriction(INTEGER, set_of((XSD.minInclusive, THREE))),
    ex.IntersectionOf(set_of(B, C)),
    ex.UnionOf(set_of(B, C)),
    ex.ComplementOf(B),
    ex.OneOf(set_of(EX.a, EX.b)),
    ex.SomeValuesFrom(Q, B),
    ex.AllValuesFrom(Q, B),
    ex.HasValue(P, EX.c),
    ex.HasSelf(P),
    *(ex.Cardinality(bound, 1, Q, C) for bound in (ex.Bound.MIN, ex.Bound.EXACT)),
    ex.Cardinality(ex.Bound.MAX, 1, P, ex.THING),
]
CONSTRAINTS = [
    (EX.p, sh.Class(EX.B)),
    (EX.d, sh.Datatype(XSD.integer)),
    (sh.AlternativePath((EX.p, EX.d)), sh.NodeKind(SH.IRI)),
    (EX.p, sh.MinCount(2)),
    (EX.p, sh.MaxCount(1)),
    *((EX.d, sh.Bound(side, THREE)) for side in sh.Side),
    (EX.n, sh.MinLength(4)),
    (EX.n, sh.MaxLength(4)),
    (EX.n, sh.Pattern("^T", "i")),
    (EX.n, sh.LanguageIn(set_of("fr"))),
    (EX.n, sh.UniqueLang()),
    (EX.p, sh.PropertyPair(sh.Comparison.EQUALS, EX.q)),
    *((EX.d, sh.PropertyPair(one, EX.e)) for one in sh.Comparison if one != sh.Comparison.EQUALS),
    (sh.InversePath(EX.p), sh.HasValue(EX.a)),
    (sh.SequencePath((EX.p, EX.p)), sh.In(set_of(EX.a, EX.b))),
    (EX.p, sh.Closed(set_of(EX.p))),
    *((sh.RepeatedPath(times, EX.q), sh.Not(IN_B)) for times in sh.Repetition),
    (None, sh.And(set_of(IN_B, IN_C))),
    (None, sh.Or(set_of(IN_B, IN_C))),
    (None, sh.Xone((IN_B, IN_C))),
    (EX.p, sh.Node(IN_C)),
    (None, sh.on_path(EX.d, sh.MinCount(1))),
    (EX.q, sh.Qualified(IN_B, min_count=1)),
    (None, sh.Sparql(f"SELECT $this WHERE {{ $this {EX.p} $this }}")),
]
TARGETS = {
    sh.TargetKind.CLASS: [EX.C],
    sh.TargetKind.NODE: [EX.a, EX.b],
    sh.TargetKind.SUBJECTS_OF: [EX.d],
    sh.TargetKind.OBJECTS_OF: [EX.q],
}
UNSCORED = {ax.OtherAxiom, sh.Sparql, sh.TargetKind.SPARQL}
NOT_IN_SHACL_CORE = {ax.DisjointUnion, ax.HasKey, ax.Trait.REFLEXIVE, ax.OtherAxiom}


def samples():
    """Each statement, with the part of it that it is a sample of."""
    yield from ((axiom, axiom) for axiom in AXIOMS)
    for one in EXPRESSIONS:
        yield one, ax.SubClassOf(A, ex.SomeValuesFrom(D, one) if ex.is_data_range(one) else one)
    for path, constraint in CONSTRAINTS:
        yield constraint, on(path, constraint)
        if not isinstance(path, str | None):
            yield path, on(path, constraint)
    for kind, terms in TARGETS.items():
        targets = [sh.Target(kind, term) for term in terms]
        yield targets[0], sh.Shape(IN_B.constraints, targets=set_of(*targets))
    query = sh.Sparql(f"SELECT ?this WHERE {{ ?this {EX.p} ?this }}")
    target = sh.Target(sh.TargetKind.SPARQL, literal(query.query), query)
    yield target, sh.Shape(IN_B.constraints, targets=set_of(target))


def kinds_of(part):
    """Its class, and the members of enumerations among its fields."""
    fields = [getattr(part, name) for name in part.__match_args__]
    return {type(part), *(field for field in fields if isinstance(field, ENUMERATIONS))}


ENUMERATIONS = (ax.Trait, ex.Bound, sh.Side, sh.Comparison, sh.Repetition, sh.TargetKind)
KINDS = {
    f"{kind.__module__.rpartition('.')[2]}.{kind.__name__}": kind
    for union in (ax.Axiom, ex.Expression, sh.Constraint, sh.Path)
    for kind in get_args(union)
    if kind is not str
} | {f"{type(one).__name__}.{one.name}": one for members in ENUMERATIONS for one in members}
NAMES = Names(PREFIXES)
NAMES.add_entities(Kind.CLASS, [EX.A, EX.B, EX.C])
NAMES.add_entities(Kind.OBJECT_PROPERTY, [EX.p, EX.q])
NAMES.add_entities(Kind.DATA_PROPERTY, [EX.d])
NAMES.add_entities(Kind.INDIVIDUAL, [EX.a, EX.b, EX.c])


@pytest.fixture(scope="module")
def remote(oxigraph):
    return endpoints.opened(endpoints.served(oxigraph, TRIPLES, way="server"))


@pytest.mark.parametrize("name", KINDS)
def test_a_kind_is_written_read_and_counted(name, remote, tmp_path):
    found = [(kinds_of(part), one) for part, one in samples() if KINDS[name] in kinds_of(part)]
    assert found, f"{name} has no sample"
    (kinds, statement), local = found[0], dataset_of(TRIPLES)
    for write in (id_of, partial(display_text, names=NAMES), partial(sentence, names=NAMES)):
        assert {one for _, one in samples() if write(one) == write(statement)} == {statement}
    assert kind_name(statement)

    [counts], [on_server] = (data.count([statement], Job()) for data in (local, remote))
    if kinds & UNSCORED:
        assert counts.basis == on_server.basis == Basis.UNSCORABLE
    else:
        assert 0 < counts.confirmations < counts.reference
        assert on_server == counts
        assert exceptions_query(statement, local)

    if isinstance(statement, sh.Shape):
        assert parse_shape(text_of(statement)) == statement
        if counts.known:
            theirs = pyshacl_results(TRIPLES, shape_triples(statement))
            assert our_results(local.shapes, statement) == theirs
    else:
        check_syntaxes(statement, tmp_path)
        check_reasoning(statement)
        shape = local.translator.shape_of(statement)
        assert (shape is None) == bool(kinds & NOT_IN_SHACL_CORE)
        if shape:
            assert set(local.witnesses(shape, Job()).misses) == set(
                local.witnesses(statement, Job()).misses
            )


def check_syntaxes(axiom, folder):
    is_modelled = not isinstance(axiom, ax.OtherAxiom)
    assert parse_axiom(functional(axiom)) == axiom
    assert not is_modelled or parse_manchester(display_text(axiom, NAMES), NAMES) == axiom
    for name, text in ontologies.SAMPLES.items():
        path = ontologies.written(folder / name.replace(".", "-") / name, text)
        assert ontologies.saved(path, axiom).axioms == {*ontologies.ZOO_AXIOMS, axiom}, name
        assert path.read_text("utf-8") != text or not is_modelled, name


def check_reasoning(axiom):
    """An empty normal form would make it a tautology."""
    reasoner = Reasoner(Ontology())
    assert reasoner.why(axiom) is None
    reasoner.assume([axiom])
    assert reasoner.why(axiom) == (None if isinstance(axiom, ax.OtherAxiom) else (axiom,))
