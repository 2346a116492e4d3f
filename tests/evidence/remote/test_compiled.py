"""Generated axioms and shapes: real servers count what the index counts."""

import random
from itertools import product

import pyoxigraph
import pytest

from miner.evidence.extract import Extract
from miner.evidence.local import LocalDataset
from miner.evidence.remote import catalogue
from miner.evidence.remote.queries.finding import exceptions_query
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Basis
from miner.model.hierarchy import Hierarchy, Typing
from miner.model.terms import is_blank, literal
from miner.model.vocabulary import RDF, XSD
from miner.ontology.ontology import Ontology
from miner.syntax.sparql.terms import written
from miner.syntax.statements import text_of
from tests.support.endpoints import opened, served
from tests.support.graphs import EX, dataset_of, ntriples, triples_of
from tests.support.random_statements import CLASSES, Generator
from tests.support.shacl import shape_of

KINDS = ["class_axiom", "property_axiom", "shape"]
B_BELOW_A = Ontology(axioms=frozenset({ax.SubClassOf(ex.Class(EX.B), ex.Class(EX.A))}))


def cannot_be_asked(counts):
    return counts.basis == Basis.UNSCORABLE and "Virtuoso miscounts paths" in counts.remark


def named(nodes):
    return sorted("_:" if is_blank(node) else node for node in nodes)


@pytest.mark.parametrize(
    ("name", "seed"), [*product(["oxigraph", "virtuoso"], range(2)), ("jena", 1)]
)
@pytest.mark.parametrize("kind", KINDS)
def test_counts_are_those_of_the_index(request, name, kind, seed):
    server = request.getfixturevalue(name)
    generator = Generator(random.Random(f"{kind} {seed}"))
    triples = generator.graph()
    local = dataset_of(triples, hierarchy=B_BELOW_A.hierarchy)
    remote = opened(served(server, triples, way="server"), ontology=B_BELOW_A)
    statements = [getattr(generator, kind)() for _ in range(25)]
    expected, counted = local.count(statements, Job()), remote.count(statements, Job())
    for statement, wanted, got in zip(statements, expected, counted, strict=True):
        assert got == wanted or cannot_be_asked(got), text_of(statement)
    assert sum(counts.known for counts in counted) > 15


@pytest.mark.parametrize("kind", KINDS)
def test_witnesses_are_those_of_the_index(server, kind):
    generator = Generator(random.Random(kind))
    triples = generator.graph()
    local, remote = dataset_of(triples), opened(served(server, triples, way="server"))
    for statement in (getattr(generator, kind)() for _ in range(8)):
        if remote.count([statement], Job())[0].known:
            wanted, got = local.witnesses(statement, Job()), remote.witnesses(statement, Job())
            assert got.miss_count == wanted.miss_count, text_of(statement)
            for part in ("examples", "misses", "exceptions"):
                assert named(getattr(got, part)) == named(getattr(wanted, part)), text_of(statement)


@pytest.mark.parametrize("asserted_only", [False, True])
def test_another_typing_property_and_the_shapes_that_stand_for_it(server, asserted_only):
    generator = Generator(random.Random(4))
    triples = generator.graph(EX.kind)
    local = dataset_of(triples, Typing(EX.kind, asserted_only=asserted_only), B_BELOW_A.hierarchy)
    options = {"type_property": EX.kind, "asserted_only": asserted_only}
    remote = opened(served(server, triples, way="server", **options), ontology=B_BELOW_A)
    axioms = [ax.SubClassOf(generator.named(), generator.expression(1)) for _ in range(8)]
    assert remote.count(axioms, Job()) == local.count(axioms, Job())
    shapes = [remote.translator.shape_of(axiom) for axiom in axioms]
    assert remote.count(shapes, Job()) == local.count(shapes, Job())
    for axiom, shape in zip(axioms, shapes, strict=True):
        assert local.witnesses(shape, Job()).miss_count == local.witnesses(axiom, Job()).miss_count


@pytest.mark.parametrize("depth", [0, 1])
def test_an_excerpt_counts_its_sample_as_the_whole_graph_would(server, depth):
    generator = Generator(random.Random(depth))
    triples = [
        triple
        for triple in generator.graph()
        if not (is_blank(triple[0]) and triple[1] == RDF.type)
    ]
    whole = dataset_of(triples)
    owner = max(CLASSES, key=lambda term: len(whole.typed.instances(term)))
    remote = opened(served(server, triples, way="sample"))
    *_, (_, excerpt) = remote.extracts(Extract((owner,), depth, 2, ignored=("/s$",)), Job())
    sample = whole.graph.terms.nodes(excerpt.graph.terms.decode(excerpt.typed.scope))
    assert len(sample) == 2 < len(whole.typed.instances(owner))
    sampled = LocalDataset(whole.typed.scoped_to(sample))
    about_owner = [
        *(ax.SubClassOf(ex.Class(owner), generator.expression(2)) for _ in range(20)),
        *(remote.translator.for_class(owner, [generator.constraint(2)]) for _ in range(20)),
    ]
    others = [generator.property_axiom(), ax.DisjointClasses(frozenset(map(ex.Class, CLASSES[:2])))]
    expected = [*sampled.count(about_owner, Job()), *whole.count(others, Job())]
    statements = about_owner + others
    for one, wanted, got in zip(
        statements, expected, excerpt.count(statements, Job()), strict=True
    ):
        assert got == wanted or cannot_be_asked(got), text_of(one)


@pytest.mark.parametrize("kind", KINDS)
def test_the_query_shown_to_the_user_finds_the_nodes_that_miss(kind):
    generator = Generator(random.Random(f"shown {kind}"))
    for _ in range(10):
        triples = generator.graph()
        data, store = dataset_of(triples, hierarchy=B_BELOW_A.hierarchy), pyoxigraph.Store()
        store.load(ntriples(triples), pyoxigraph.RdfFormat.N_TRIPLES)
        for statement in (getattr(generator, kind)() for _ in range(10)):
            found = named(
                str(row["node"]) for row in store.query(exceptions_query(statement, data))
            )
            misses = named(data.witnesses(statement, Job()).misses)
            if isinstance(statement, ax.EquivalentClasses | ax.DisjointUnion):
                assert set(misses) <= set(found)  # the query covers every direction
            else:
                assert found == misses, text_of(statement)


def test_the_shown_query_is_readable():
    axiom = ax.SubClassOf(
        ex.Class(EX.A), ex.SomeValuesFrom(ex.ObjectProperty(EX.p), ex.Class(EX.C))
    )
    assert exceptions_query(axiom, dataset_of("", hierarchy=Hierarchy([(EX.B, EX.A)]))) == (
        "PREFIX : <http://example.org/>\n"
        f"PREFIX rdf: <{RDF}>\n"
        "SELECT DISTINCT ?node WHERE {\n"
        "  VALUES ?t1 { :A :B }\n"
        "  ?node rdf:type ?t1 .\n"
        "  FILTER(NOT EXISTS {\n"
        "    ?node :p ?v2 .\n"
        "    FILTER(EXISTS {\n"
        "      ?v2 rdf:type :C .\n"
        "    })\n"
        "  })\n"
        "}\n"
    )
    assert exceptions_query(ax.OtherAxiom("X", "X()"), dataset_of("")) is None


@pytest.mark.parametrize("cause", ["an unnamed subclass", "a large hierarchy"])
def test_sh_class_follows_a_hierarchy_that_was_not_fetched_whole(server, cause, monkeypatch):
    middle = "_:m" if "unnamed" in cause else ":M"
    monkeypatch.setattr(catalogue, "MAX_SUBCLASS_STATEMENTS", 9 if "unnamed" in cause else 1)
    triples = triples_of(
        f":B rdfs:subClassOf {middle} . {middle} rdfs:subClassOf :A ."
        ":a a :A ; :p :b . :b a :B ; :p :a, :c . :c a :C ; :p :c ."
    )
    shape = shape_of("sh:targetClass :A ; sh:property [ sh:path :p ; sh:class :A ]")
    remote = opened(served(server, triples, way="sample"))
    *_, (_, excerpt) = remote.extracts(Extract((EX.A,)), Job())
    for data in (remote, excerpt):
        [counts] = data.count([shape], Job())
        assert (counts.reference, counts.exceptions) == (3, 1)


def test_values_along_alternative_paths_are_counted_rightly_or_not_at_all(server):
    triples = Generator(random.Random("shape 10")).graph()  # of which Virtuoso overlooks a node
    path = "[ sh:alternativePath ( :p [ sh:inversePath :qü ] ) ]"
    shape = shape_of(f"sh:targetClass :C ; sh:property [ sh:path {path} ; sh:maxCount 1 ]")
    [counts] = opened(served(server, triples, way="server")).count([shape], Job())
    assert [counts] == dataset_of(triples).count([shape], Job()) or cannot_be_asked(counts)


@pytest.mark.parametrize("stray", ["", ":z a :C ."])
def test_subclasses_go_unnamed_only_if_their_instances_all_have_the_superclass(server, stray):
    typed = "".join(f":b{number} a :A, :B ; :p :z ." for number in range(30))
    triples = triples_of(
        f":B rdfs:subClassOf :A . :C rdfs:subClassOf :A . :a a :A . {typed}{stray}"
    )
    axiom = ax.SubClassOf(ex.Class(EX.A), ex.SomeValuesFrom(ex.ObjectProperty(EX.p), ex.THING))
    remote = opened(served(server, triples, way="server"))
    assert remote.count([axiom], Job()) == dataset_of(triples).count([axiom], Job())
    pattern = remote.spelling.patterns(remote.querier(Job())).members(axiom.sub, "?node")
    assert (EX.B in pattern) == bool(stray)


def test_a_lone_blank_instance_is_described(server):
    remote = opened(served(server, triples_of("[] a :A ; :p [ :q :b ] ."), way="sample"))
    *_, (_, excerpt) = remote.extracts(Extract((EX.A,)), Job())
    assert sorted(predicate for _, predicate, _ in excerpt.graph) == [EX.p, EX.q, RDF.type]


ODD_TEXTS = ['" } UNION { ?a ?b ?c } #', "\\", "\\u0022", "a\nb\t'''", "(1, sameTerm(", "日本😀"]


def test_odd_literals_cannot_change_a_query(server):
    triples = [(EX[f"s{place}"], EX.p, literal(text)) for place, text in enumerate(ODD_TEXTS)]
    remote = opened(served(server, triples, way="server"))
    has_text = ex.SomeValuesFrom(ex.DataProperty(EX.p), ex.LITERAL)
    for subject, _, value in triples:
        axiom = ax.SubClassOf(has_text, ex.HasValue(ex.DataProperty(EX.p), value))
        assert remote.witnesses(axiom, Job()).examples == (subject,), written(value)


def test_ill_formed_literals_are_not_of_their_datatype(server):
    days = ["2020-02-29", "2000-02-29", "1900-02-29", "2021-04-31", "2021-13-01", "soon"]
    triples = [(EX.s, EX[f"p{place}"], literal(day, XSD.date)) for place, day in enumerate(days)]
    shape = sh.Shape(
        frozenset(sh.on_path(predicate, sh.Datatype(XSD.date)) for _, predicate, _ in triples),
        targets=frozenset({sh.Target(sh.TargetKind.NODE, EX.s)}),
    )
    [counts] = opened(served(server, triples, way="server")).count([shape], Job())
    assert counts.confirmations == 2
    assert [counts] == dataset_of(triples).count([shape], Job())
