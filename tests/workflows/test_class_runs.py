"""The run on a class: patterns, survey and definition as one list."""

import json

import pyoxigraph
import pyshacl
import pytest
import rdflib

from miner import AxiomineError, Miner
from miner.evidence.remote.counting import ServerCount
from miner.files.folders import RESOURCES
from miner.graph.endpoint.faults import TimedOut
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Tolerance
from miner.search.patterns.settings import MiningSettings
from miner.syntax.statements import id_of
from miner.workflows.data.sources import DataSource
from miner.workflows.running import class_runs
from miner.workflows.running.class_runs import ClassRunSettings
from miner.workflows.running.methods import MINE_IN_FULL
from miner.workflows.running.runs import run_method
from miner.workflows.workspace import open_workspace
from tests.support.commands import axiomine
from tests.support.graphs import EX, HEADER
from tests.support.stand_in import stand_in

ONTOLOGY = f"""{HEADER}
<http://example.org/> a owl:Ontology .
:Place a owl:Class . :Peak a owl:Class ; rdfs:subClassOf :Place .
:Land a owl:Class ; rdfs:subClassOf :Place . :Town a owl:Class ; rdfs:subClassOf :Place .
:Port a owl:Class ; rdfs:subClassOf :Town .
:code a owl:DatatypeProperty ; rdfs:range xsd:string .
"""


def data_text():
    """Return 40 lands with a seat and two more towns each. A port is a town on a coast."""
    lines = [HEADER]
    for number in range(40):
        lines.append(f':land{number} a :Land ; :code "L{number}" ; :seat :town{number}-0 .')
        lines.append(f":town{number}-0 :seatOf :land{number} .")
        lines.append(f":peak{number} a :Peak ; :height {1000 + 37 * number} .")
        for place in range(3):
            lines.append(f":town{number}-{place} a :Town ; :in :land{number} .")
        lines.append(f":town{number}-2 a :Port ; :coast :sea{number % 4} .")
        lines.append(f":land{number} :coast :sea{number % 4} .")
    return "\n".join(lines)


@pytest.fixture
def files(write):
    return write("lands.ttl", data_text()), write("ontology.ttl", ONTOLOGY)


@pytest.fixture
def lands(files):
    return Miner(*files)


def labels(candidates):
    return [candidate.label for candidate in candidates]


def test_it_has_the_patterns_the_shapes_and_the_axioms_of_the_properties(lands):
    run = lands.mine("Land", full=True)
    found = labels(run)
    assert run.method == "mine" and len({candidate.id for candidate in run}) == len(run)
    assert set(labels(lands.mine("Land"))) < set(found)
    assert {"Land: seat maxCount 1", "seat Range Town", "seat InverseOf seatOf"} <= set(found)
    # The towns on a coast are counted too, so lands are not the domain.
    assert "coast Domain Place" in found and "coast Domain Land" not in found
    assert [label for label in found if "height" in label or label.startswith("in ")] == []


def test_what_the_ontology_entails_is_left_out_and_what_it_asserts_is_not(lands):
    assert "Land SubClassOf code only xsd:string" in labels(lands.survey(classes="Land"))
    statuses = {candidate.label: candidate.status for candidate in lands.mine("Land", full=True)}
    assert "Land SubClassOf code only xsd:string" not in statuses
    assert statuses["code Range xsd:string"] == "asserted"


def test_a_property_that_only_a_subclass_has_is_left_to_it(lands):
    assert not any("coast" in label for label in labels(lands.mine("Town", full=True)))
    assert "Port: coast maxCount 1" in labels(lands.mine("Port", full=True))


def test_it_has_one_flawless_definition_or_none(lands, write, files):
    (learnt,) = [candidate for candidate in lands.mine("Port", full=True) if candidate.length]
    assert learnt.label == "Port EquivalentTo Town and (coast some owl:Thing)"
    flawed = Miner(write("flawed.ttl", data_text() + ":town0-1 :coast :sea0 ."), files[1])
    assert flawed.define("Port") and not any(c.length for c in flawed.mine("Port", full=True))


@pytest.mark.parametrize("identifier", ['"item {}"', "{}"])
def test_its_definition_does_not_rest_on_an_id(write, identifier):
    lines = [f":n{n} a {':A' if n < 30 else ':B'} ." for n in range(60)]
    lines += [f":n{n} :id {identifier.format(n)} ." for n in range(30)]
    miner = Miner(write("ids.ttl", HEADER + "\n".join(lines)))
    assert any("id some" in label for label in labels(miner.define("A")))
    assert not any(candidate.length for candidate in miner.mine("A", full=True))


def test_several_classes_give_what_each_gives(lands):
    both = set(labels(lands.mine(["Land", "Peak", "Land"], full=True)))
    for name in ("Land", "Peak"):
        alone = labels(lands.mine(name, full=True).recommended)
        assert alone and {label for label in alone if "Disjoint" not in label} <= both


def test_ignored_properties_are_left_out_of_every_part(lands):
    found = labels(lands.mine("Port", full=True, ignore="coast"))
    assert found and not any("coast" in label for label in found)


def test_a_small_class_says_why_it_has_few_recommendations(write):
    miner = Miner(write("few.ttl", HEADER + ":a a :A ; :p 1 . :b a :A ; :p 2 ."))
    with pytest.warns(UserWarning, match=r"Too few instances .*: A \(2\)"):
        assert "A: p minCount 1" in labels(miner.mine("A", full=True))


def test_only_a_named_class_has_a_full_run(lands, files):
    with pytest.raises(AxiomineError, match="`full` needs a class"):
        lands.mine(of="Town and Port", full=True)
    with pytest.raises(AxiomineError, match="several with `full`"):
        lands.mine(["Town", "Port"])
    result = axiomine("mine", "--full", "--of", "Town and Port", "--data", files[0])
    assert result.status == 2 and "--full needs --class" in result.err


def test_the_command_gives_the_same_run(lands, files, tmp_path):
    inputs = ("--data", files[0], "--ontology", files[1], "-o", path := tmp_path / "run.json")
    assert axiomine("mine", "--full", "--class", "Land", "--class", "Port", *inputs).status == 0
    stored = json.loads(path.read_bytes())
    assert stored["method"] == "mine" and stored["settings"]["classes"] == [EX.Land, EX.Port]
    expected = lands.mine(["Land", "Port"], full=True)
    assert [row["id"] for row in stored["candidates"]] == [candidate.id for candidate in expected]


def run_on_land(source, job):
    settings = ClassRunSettings((EX.Land,), MiningSettings(EX.Land))
    return run_method(MINE_IN_FULL, settings, open_workspace(None, source, job), Tolerance(), job)


def counts_in(run):
    return {candidate.statement: candidate.counts.confirmations for candidate in run.candidates}


def test_stopping_keeps_the_patterns(files):
    job = Job(lambda progress: progress.message == "Comparing classes" and job.cancel())
    run = run_on_land(DataSource((str(files[0]),)), job)
    patterns = Miner(files[0]).mine("Land")
    assert not run.complete and patterns
    assert {id_of(form.statement) for form in run.candidates} == {form.id for form in patterns}


@pytest.fixture
def server():
    with stand_in() as server:
        server.store.load(data_text().encode(), pyoxigraph.RdfFormat.TURTLE)
        yield server


def test_an_endpoint_counts_the_properties_on_its_whole_graph(server, files):
    local = counts_in(run_on_land(DataSource((str(files[0]),)), Job()))
    remote = counts_in(run_on_land(DataSource((server.address,), way="sample"), job := Job()))
    on_coast = ax.Characteristic(ax.Trait.FUNCTIONAL, ex.ObjectProperty(EX.coast))
    assert remote[on_coast] == 80 and len(shared := remote.keys() & local.keys()) > 20
    assert {key: remote[key] for key in shared} == {key: local[key] for key in shared}
    assert job.warnings == ["Left out: the definition, which needs the graph downloaded."]


def test_what_a_giant_server_cannot_count_is_left_out_and_named(server, monkeypatch):
    counts = ServerCount.counts

    def too_slow_for_properties(counter, statement):
        if isinstance(statement, ax.PropertyAxiom):
            raise TimedOut("the query timed out")
        return counts(counter, statement)

    monkeypatch.setattr(ServerCount, "counts", too_slow_for_properties)
    run = run_on_land(DataSource((server.address,), way="sample"), job := Job())
    assert run.complete and all(candidate.counts.known for candidate in run.candidates)
    assert {candidate.kind for candidate in run.candidates if candidate.review.recommended} == {
        "axiom",
        "shape",
    }
    assert "candidates that could not be counted; the definition" in job.warnings[-1]


def test_the_properties_have_a_limited_time_on_a_server(server, monkeypatch):
    monkeypatch.setattr(class_runs, "_TIME_CAPS_FOR_PROPERTIES", 0)
    run = run_on_land(DataSource((server.address,), way="sample"), job := Job())
    assert run.complete and any(candidate.kind == "shape" for candidate in run.candidates)
    assert job.warnings[-1].startswith("Left out: some axioms of properties")


def test_the_shapes_of_mondials_countries_notice_a_mountain_as_a_capital(corpus):
    folder = corpus / "graphs/mondial"
    data = folder / "mondial-europe.n3.gz"
    run = Miner(data, folder / "mondial-meta.n3").mine("Country", full=True)
    shapes = run.shapes_graph(run.recommended)
    meta = rdflib.Namespace("http://www.semwebtech.org/mondial/10/meta#")

    def faults_of_a_capital(kind):
        atlantis = f"<urn:atlantis> a <{meta.Country}> ; <{meta.capital}> <urn:seat> ."
        graph = rdflib.Graph().parse(data=f"{atlantis} <urn:seat> a <{kind}> .", format="turtle")
        _, report, _ = pyshacl.validate(graph, shacl_graph=shapes)
        results = report.subjects(rdflib.SH.resultPath, meta.capital)
        return {report.value(result, rdflib.SH.value) for result in results}

    assert faults_of_a_capital(meta.City) == set()
    assert rdflib.URIRef("urn:seat") in faults_of_a_capital(meta.Mountain)


@pytest.mark.filterwarnings("ignore:Too few instances")
@pytest.mark.parametrize(
    ("name", "definition"),
    [
        ("Capital", "'capital of' some owl:Thing"),
        ("Megacity", "City and (population some xsd:integer[>= 10000000])"),
    ],
    ids=["implied by other recommendations", "twenty instances"],
)
def test_a_flawless_definition_is_asked_though_it_could_not_be_recommended(name, definition):
    example = RESOURCES / "example"
    run = Miner(example / "world-data.ttl.gz", example / "world.ttl").mine(name, full=True)
    (learnt,) = [candidate for candidate in run if candidate.length]
    assert learnt.label == f"{name} EquivalentTo {definition}"
    assert not learnt.recommended and learnt.confidence  # as only what is listed has
