"""Every method, in every way of working, gives on real servers the counts of the file."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from miner.evidence.extract import Extract, Sampling
from miner.evidence.remote import dataset as remote_dataset
from miner.evidence.remote.samples import drawing
from miner.graph.endpoint.client import Client
from miner.graph.endpoint.faults import QueryFailed
from miner.graph.endpoint.server import Server
from miner.graph.endpoint.transport import build_request, exchange
from miner.jobs import Job
from miner.model.candidates import Basis, Tolerance
from miner.model.terms import is_blank, literal
from miner.model.vocabulary import RDF, RDFS, XSD, Namespace
from miner.reports.run_file import read_run
from miner.search.survey.surveying import SurveySettings
from miner.workflows.data.endpoints import examine_endpoint
from miner.workflows.data.sources import DataSource
from miner.workflows.running.methods import SURVEY
from miner.workflows.running.runs import run_method
from miner.workflows.workspace import open_workspace
from tests.support import servers
from tests.support.commands import axiomine
from tests.support.endpoints import opened, served
from tests.support.graphs import HEADER, ntriples, triples_of
from tests.support.reviewing import axiom, many
from tests.support.stand_in import stand_in

WORLD = Namespace("http://example.org/世界/")
MONDIAL = Namespace("http://www.semwebtech.org/mondial/10/meta#")
AXIOMS = """\
SubClassOf({a} ObjectSomeValuesFrom({p} {b}))
SubClassOf({b} ObjectMinCardinality(3 ObjectInverseOf({p})))
DisjointClasses({a} {b})
ObjectPropertyRange({p} {b})
FunctionalObjectProperty({p})
HasKey({a} () ({name}))
"""
SHAPES = """\
:S a sh:NodeShape ; sh:targetClass {a} ;
    sh:property [ sh:path {p} ; sh:class {b} ; sh:minCount 1 ; sh:maxCount 1 ] ;
    sh:property [ sh:path {name} ; sh:pattern "^.{{3,6}}$" ; sh:datatype xsd:string ] .
"""
GRAMMAR = """\
<Axiom> := "SubClassOf({a} ObjectSomeValuesFrom({p} " <Class> "))"
<Class> := "SPARQL ?x {p} ?y . ?y a ?Class"
"""


def world():
    """More rows than Virtuoso's cap, with blank nodes, and IRIs that are not ASCII."""
    chance = random.Random(1).random
    yield WORLD["Großstadt"], RDFS.subClassOf, WORLD["Städtchen"]
    yield WORLD["Städtchen"], RDFS.label, literal("Town", language="en")
    for number in range(12):
        yield WORLD[f"国{number}"], RDF.type, WORLD["国" if number else "Île"]
    for number in range(240):
        town, census = WORLD[f"é{number}ü"], f"_:census{number}"
        yield town, RDF.type, WORLD["Städtchen" if number % 4 else "Großstadt"]
        yield town, WORLD["名前"], literal(f"Ærø{number % 235}")
        yield town, WORLD["höhe"], literal(f"{1 + chance():.9f}1", XSD.double)
        yield town, WORLD["liegtIn"], WORLD[f"国{1 + number % 11 if number % 50 else 0}"]
        if number % 30:
            yield town, WORLD["zählung"], census
            yield census, RDF.type, WORLD["Zählung"]
            yield census, WORLD["jahr"], literal("2020", XSD.integer)


class Case:
    def __init__(self, folder, data, server, **terms):
        self.folder, self.data, self.terms = folder, data, terms
        self.source = served(server, data)
        self.file = opened(DataSource((str(data),)))

    def run(self, command, *options):
        inputs = {"score": AXIOMS, "validate": HEADER + SHAPES, "evolve": GRAMMAR}
        given = self.folder / command
        given.write_text(inputs.get(command, "").format(**self.terms), encoding="utf-8")
        arguments = {
            "mine": ["--class", self.terms["a"], "--min-support=0.8"],
            "survey": ["--class", self.terms["a"]],
            "evolve": ["--grammar", given, "--class", self.terms["a"]],
        }.get(command, [given])
        result = axiomine(command, *arguments, *options, "-o", self.folder / "run.json")
        assert result.status in (0, 1) and "incomplete" not in result.err, result.err
        candidates = read_run(self.folder / "run.json").candidates
        if command == "mine":  # its patterns; on a file, review knows more and adds restatements
            candidates = [candidate for candidate in candidates if candidate.group]
        return {candidate.statement: candidate.counts for candidate in candidates}

    def check(self, command, way):
        [address], [graph] = self.source.locations, self.source.graphs
        options = ["--data", address, "--graph", graph, "--way", way]
        found = self.run(command, *options, *["--sample=5000"] * (command == "mine"))
        assert found
        for (statement, counts), wanted in zip(
            found.items(), self.file.count(list(found), Job()), strict=True
        ):
            assert (numbers(counts), counts.basis) == (numbers(wanted), Basis.EXACT), statement
        if command not in ("survey", "evolve") or way == "download":
            on_file = self.run(command, "--data", self.data)
            assert Counter(map(numbers, found.values())) == Counter(map(numbers, on_file.values()))


def numbers(counts):
    return counts.reference, counts.confirmations, counts.exceptions


@pytest.fixture(scope="module")
def towns(server, tmp_path_factory):
    data = tmp_path_factory.mktemp("towns") / "world.nt"
    data.write_text(ntriples(world()), encoding="utf-8")
    terms = {"a": WORLD["Städtchen"], "b": WORLD["国"], "p": WORLD.liegtIn, "name": WORLD["名前"]}
    return Case(data.parent, data, server, **terms)


@pytest.fixture(scope="module")
def mondial(server, corpus, tmp_path_factory):
    data = corpus / "graphs/mondial/mondial-europe.n3.gz"
    terms = {"a": MONDIAL.Volcano, "b": MONDIAL.Country, "p": MONDIAL.locatedIn}
    return Case(tmp_path_factory.mktemp("mondial"), data, server, name=MONDIAL.name, **terms)


METHODS = ["mine", "survey", "evolve", "score", "validate"]


@pytest.mark.parametrize(
    ("command", "way"),
    [*((method, "server") for method in METHODS), ("mine", "sample"), ("survey", "download")],
)
def test_on_iris_that_are_not_ascii(towns, command, way):
    towns.check(command, way)


@pytest.mark.parametrize("command", METHODS)
def test_on_mondial(mondial, command):
    mondial.check(command, "server")


def test_mondial_is_downloaded_with_its_blank_nodes_whole(mondial):
    def outline(graph):
        """Literals are left out, since servers rewrite them."""
        links = [(s, p, "" if o[0] == '"' else o) for s, p, o in graph]
        around = {}
        for subject, predicate, value in links:
            for node, other in ((subject, value), (value, subject)):
                if node and is_blank(node):
                    around.setdefault(node, []).append((predicate, other[:1] == "_" or other))
        blanks = Counter(frozenset(Counter(edges).items()) for edges in around.values())
        return blanks, Counter(link for link in links if not {link[0], link[2]} & around.keys())

    data = opened(mondial.source)
    assert data.description.endswith("(downloaded)")
    assert outline(data.graph) == outline(mondial.file.graph)


def test_doubles_arrive_with_all_their_digits(towns):
    def heights(data):
        return {
            (town, float(value.split('"')[1])) for town, value in data.graph.pairs(WORLD["höhe"])
        }

    assert heights(opened(towns.source)) == heights(towns.file)


def test_class_sizes_and_labels(towns):
    workspace = open_workspace(
        None, DataSource(towns.source.locations, towns.source.graphs, way="sample"), Job()
    )
    assert dict(workspace.dataset.class_sizes(Job())) == dict(towns.file.class_sizes(Job()))
    assert workspace.dataset.properties(Job()) == towns.file.properties(Job())
    assert workspace.names.label(WORLD["Städtchen"]) == "Town"


def sample_of(data, owner, size, **options):
    [(_, excerpt)] = data.extracts(Extract((owner,), 0, size, **options), Job())
    return excerpt.graph.terms.decode(excerpt.typed.scope)


@pytest.fixture(scope="module")
def crowd(server):
    """Every tenth member is richly described: in triples, or also in predicates."""
    triples = [(WORLD[f"m{number}"], RDF.type, WORLD.Member) for number in range(1500)]
    for number in range(0, 1500, 10):
        for extra in range(20):
            predicate = WORLD[f"p{extra if number % 20 else 0}"]
            triples.append((WORLD[f"m{number}"], predicate, WORLD[f"v{extra}"]))
    triples += [(WORLD[f"m{number}"], RDF.type, WORLD.Elder) for number in range(1400, 1600)]
    triples.append((WORLD.Elder, RDFS.subClassOf, WORLD.Member))
    triples += [(f"_:b{number}", RDF.type, WORLD.Mixed) for number in range(90)]
    triples += [(WORLD[f"x{number}"], RDF.type, WORLD.Mixed) for number in range(30)]
    return opened(served(server, triples, way="sample"))


def places(sample):
    return [int(term.rpartition("m")[2][:-1]) for term in sample]


def test_a_sample_is_seeded_and_spread_over_the_class(crowd):
    first, again, other = (sample_of(crowd, WORLD.Member, 150, seed=seed) for seed in (1, 1, 2))
    assert first == again and len(set(first) & set(other)) < 40
    fifths = Counter(place // 320 for place in places(first))
    assert len(fifths) == 5 and max(fifths.values()) < 55


def test_a_sample_may_be_larger_than_the_row_cap(crowd):
    assert len(set(sample_of(crowd, WORLD.Member, 1100))) == 1100


def test_runs_from_random_places_are_spread_over_the_class_too(crowd, monkeypatch):
    def refuse(*_):
        raise QueryFailed("too many to sort")

    monkeypatch.setattr(drawing, "_shuffled", refuse)
    sample = places(sample_of(crowd, WORLD.Member, 400))
    assert 350 <= len(sample) <= 400 and len({place // 320 for place in sample}) >= 4


def test_the_misses_are_listed_past_the_row_cap(crowd):
    has_no_value = axiom(f"SubClassOf({WORLD.Member} ObjectSomeValuesFrom({WORLD.p0} owl:Thing))")
    misses = crowd.witnesses(has_no_value, Job()).misses
    assert sorted(places(misses)) == [one for one in range(1600) if one % 10 or one >= 1500]
    assert len(set(crowd.witnesses(has_no_value, Job(), 1200).misses)) == 1200


def test_the_strategies_favour_richly_described_instances(crowd):
    # Virtuoso's sample depends on how it numbered the IRIs, so one draw would fail by chance.
    drawn = {
        one: [
            place
            for seed in range(5)
            for place in places(sample_of(crowd, WORLD.Member, 100, sampling=one, seed=seed))
        ]
        for one in Sampling
    }
    many_predicates = {one: sum(place % 20 == 10 for place in drawn[one]) for one in Sampling}
    many_triples = {one: sum(place % 20 == 0 for place in drawn[one]) for one in Sampling}
    assert many_predicates[Sampling.UNIFORM] < 60 < many_predicates[Sampling.PREDICATES]
    assert many_triples[Sampling.PREDICATES] < 68 < many_triples[Sampling.TRIPLES]


def test_blank_instances_get_their_share_of_a_sample(crowd):
    sample = sample_of(crowd, WORLD.Mixed, 40)
    assert len(sample) == 40 and 22 < sum(map(is_blank, sample)) < 38


def test_the_report_of_a_test(towns, server):
    report = examine_endpoint(towns.source, None, Job())
    assert report.size == len(towns.file.graph)
    assert report.row_cap == (servers.ROW_CAP if isinstance(server, servers.Virtuoso) else None)
    assert towns.source.graphs[0] in report.graphs
    assert all(graph.startswith("urn:test:") for graph in report.graphs)


@pytest.mark.parametrize("odd", ["a\r\nb\t <&> ]]> 日本😀", "a\x01b"])
def test_virtuoso_s_xml_says_what_its_json_says(virtuoso, odd):
    others = triples_of(':a :p true, false, "é"@fr, "", 1.5, 1e3, [], "2020"^^xsd:gYear, :é .')
    source = served(virtuoso, [*others, (WORLD.a, WORLD.p, literal(odd))])
    client, query = Client(virtuoso.address, source.graphs), "SELECT ?o WHERE { ?s ?p ?o }"
    in_json = client.select(query, Job())
    client.prefers_xml = True
    assert client.select(query, Job()) == in_json and {"o": literal(odd)} in in_json
    assert client.prefers_xml == ("\x01" not in odd)


def test_a_survey_of_every_class_is_reviewed_as_on_the_file(oxigraph, monkeypatch):
    def recommended(source):
        workspace = open_workspace(None, source, Job())
        run = run_method(SURVEY, SurveySettings(), workspace, Tolerance(), Job())
        return {
            one.statement for one in run.candidates if one.review.recommended
        }, workspace.data.overview([one.statement for one in run.candidates])

    triples = triples_of(
        many(':t# a :Town ; :name "T#" ; :in :north .', 60)
        + many(':v# a :Village ; :name "V#" ; :in :south ; :postcode "#" .', 60)
        + ":north a :Land . :south a :Land ."
    )
    source = served(oxigraph, triples, way="server")
    expected, _ = recommended(replace(source, way="download"))
    found, seen = recommended(source)
    assert found == expected and seen.typed.scope is None and len(found) > 5
    monkeypatch.setattr(remote_dataset, "SHARED_INSTANCES", 120)
    found, seen = recommended(source)
    assert found == expected and len(seen.typed.scope) == 82


def test_virtuoso_is_known_behind_a_proxy_that_hides_its_name(virtuoso):
    def forward(request, handler):
        asked = build_request(virtuoso.address, request.query, (), {}, "", post=True)
        asked.clearCustomHttpHeader("Accept-Encoding")
        reply = exchange(asked, 60, Job())
        return handler.reply(reply.status, reply.body)

    with stand_in() as proxy:
        assert not Server.probe(Client(proxy.address), Job()).is_virtuoso
        proxy.is_proxy, proxy.fault = True, forward
        assert Server.probe(Client(proxy.address), Job()).is_virtuoso


def test_virtuoso_s_own_graphs_are_no_part_of_the_data(virtuoso):
    served(virtuoso, [(WORLD.a, RDF.type, WORLD.A)])
    classes = opened(DataSource((virtuoso.address,), way="sample")).classes(Job())
    assert WORLD.A in classes
    assert all("example.org" in term or term in MONDIAL for term in classes)
