"""What the diagram and the page say, and that they can be read."""

import json
import re
import shutil
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path
from random import Random
from xml.etree import ElementTree

import pytest

import miner
from miner.jobs import Job
from miner.model.terms import literal
from miner.model.vocabulary import RDFS
from miner.reports.run_file import read_run
from miner.reports.schema.background import Background
from miner.reports.schema.facts import IS_A, Fact
from miner.reports.schema.layout import lay_out
from miner.reports.schema.schema import Schema, Standing
from miner.reports.schema.selection import ALL, MAIN, NEIGHBOURS, REACHES, select
from miner.syntax.names import Names
from miner.workflows.data.sources import DataSource
from miner.workflows.schema.schemas import background_in, schema_of
from miner.workflows.workspace import open_workspace
from tests.support.commands import axiomine
from tests.support.diagrams import overlaps
from tests.support.graphs import EX, HEADER, PREFIXES
from tests.support.library import ONTOLOGY, data_text

MARKUP = '<script>alert("x")</script> &amp; ]]>'
MORE = f"""
:Tome owl:equivalentClass :Book . :Ghost a owl:Class ; rdfs:label {literal(MARKUP + chr(1))} .
:publisher rdfs:domain :Book ; rdfs:range :Publisher ; a owl:FunctionalProperty .
:Poem rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :author ; owl:someValuesFrom :Person ],
  [ a owl:Restriction ; owl:onProperty :author ; owl:onClass :Ghost ;
    owl:maxQualifiedCardinality 2 ] .
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """With a survey of the library, exported after its data is gone."""
    folder = tmp_path_factory.mktemp("schema")
    (ontology := folder / "library.ttl").write_text(ONTOLOGY + MORE, encoding="utf-8")
    (data := folder / "books.ttl").write_text(data_text().replace('"T0"', literal(MARKUP)))
    axiomine("survey", "--ontology", ontology, "--data", data, "-o", folder / "run.json")
    miner.Miner(data, ontology).survey().export_page(folder / "api.html")
    data.unlink()
    outputs = ("--diagram", folder / "schema.svg", "--page", folder / "schema.html")
    assert axiomine("export", folder / "run.json", *outputs).status == 0
    return folder


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.rows, self._in_cell = set(), [], [], False
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes
        if tag == "tr":
            self.rows.append([])
        elif tag == "td":
            self.rows[-1].append("")
            self._in_cell = True
        elif tag == "small":
            self.handle_data(" | ")

    def handle_endtag(self, tag):
        self._in_cell &= tag != "td"

    def handle_data(self, data):
        if self._in_cell:
            self.rows[-1][-1] += data.replace("\xa0", " ")


def test_each_part_of_a_line_has_its_own_standing(folder):
    schema = schema_of(read_run(folder / "run.json"))
    book = {one.name: one for one in schema.lines[EX.Book]}
    assert book["publisher"].values == ("Publisher", Standing.STATED)
    assert book["publisher"].cardinality == ("1", Standing.SUGGESTED)
    assert book["publisher"].link_standing() == Standing.STATED
    assert (book["is a"].target, book["is a"].standing) == (EX.Work, Standing.STATED)
    assert (schema.sizes[EX.Book], schema.sizes[EX.Poem]) == (40, 0)
    assert EX.Tome not in schema.sizes and schema.aliases(EX.Book) == [EX.Book, EX.Tome]
    counted_apart = {one.target: one.cardinality.text for one in schema.lines[EX.Poem]}
    assert (counted_apart[EX.Person][:3], counted_apart[EX.Ghost][:3]) == ("1..", "0..")


def test_the_page_has_counts_and_examples_and_its_text_stays_text(folder):
    page = Page(folder / "schema.html")
    rows = {row[0]: row[1:] for row in reversed(page.rows) if row}
    assert rows["publisher"][:4] == ["★ 1", "Publisher", "100% | 40 of 40", "100% | 40 of 40"]
    assert rows["publisher"][4] == "house | of book0"
    assert ["97.5% | 39 of 40"] * 2 in [row[3:5] for row in page.rows]
    assert f"{MARKUP} | of book0" in [row[-1] for row in page.rows if row]
    assert not page.tags & {"script", "link", "img", "iframe"}
    ids = {f"#{value}" for name, value in page.attributes if name == "id"}
    assert set() < {value for name, value in page.attributes if name in ("href", "src")} <= ids
    assert Page(folder / "api.html").rows == page.rows


def test_the_svg_is_xml_and_tells_standings_apart_without_colour(folder):
    root = ElementTree.parse(folder / "schema.svg").getroot()
    slants = {one.text: one.get("font-style") for one in root.findall(".//{*}text")}
    assert slants["publisher [1]"] == "italic" and slants["in the ontology"] is None
    assert "★" in slants and any(text.startswith(MARKUP[:20]) for text in slants)
    strokes = {
        (one.get("stroke-width"), one.get("stroke-dasharray")) for one in root.findall(".//{*}path")
    }
    assert len(strokes) == len(Standing)


def test_a_released_run_file_exports_without_qt(tmp_path):
    run = Path(__file__).with_name("run-format-1.json")
    outputs = {"--shex": "a.shex", "--diagram": "a.svg", "--page": "a.html"}
    arguments = ["export", str(run), *(f"{a}={tmp_path / b}" for a, b in outputs.items())]
    code = f"import sys, desktop.launcher as l; assert not l.main({arguments}); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "pygraphviz" in done.stdout and "PySide6" not in done.stdout
    assert any(Page(tmp_path / "a.html").rows)
    assert "#map " in (tmp_path / "a.shex").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "damage",
    [
        {"stated": [{"owner": 1}]},
        {"stated": [{"owner": "<a:A>", "property": ""}]},
        {"stated": [{"owner": "<a:A>", "property": IS_A}]},
        {"classes": {"<a:A>": "many"}},
        {"classes": {'"x': 1}},
        {"uses": {"<a:A>": {"<a:p>": [1, 2]}}},
    ],
)
def test_a_damaged_schema_is_an_error(folder, tmp_path, damage):
    stored = json.loads((folder / "run.json").read_text(encoding="utf-8")) | {"schema": damage}
    (run := tmp_path / "run.json").write_text(json.dumps(stored))
    result = axiomine("export", run, "--page", tmp_path / "a.html")
    assert result.status == 2 and "run.json" in result.err and '"schema" is damaged' in result.err


def test_nothing_is_written_if_one_output_is_refused(folder, tmp_path):
    outputs = ("--shex", tmp_path / "a.shex", "--diagram", tmp_path / "a.png")
    result = axiomine("export", folder / "run.json", *outputs)
    assert result.status == 2 and "SVG" in result.err and not list(tmp_path.iterdir())


def random_schema(seed):
    random, names = Random(seed), Names(PREFIXES, "en")
    classes = [EX[f"C{n}"] for n in range(random.choice([0, 1, 6, 25, 45]) if seed else 0)]
    properties = [EX[f"p{n}"] for n in range(12)]
    words = ("i", "Wide WWW", "日本語の名前", "x" * 300, 'a "b" <c> \\N')
    names.add_labels(
        (one, RDFS.label, literal(random.choice(words))) for one in classes + properties
    )
    facts = [Fact(one, IS_A, target=random.choice(classes)) for one in classes[::2]]
    for owner in classes[: len(classes) * 3 // 4] * 3:
        target = random.choice(["", *classes[:-3]])
        facts.append(
            Fact(owner, random.choice(properties), False, target, "v", True, least=seed % 3)
        )
    return Schema(Background(facts, {one: random.randrange(10**6) for one in classes}), [], names)


@pytest.mark.parametrize("seed", range(7))
def test_nothing_overlaps_and_no_line_is_lost(seed):
    schema = random_schema(seed)
    for reach in REACHES:
        selection = select(schema, list(schema.sizes)[:1], reach)
        diagram = lay_out(schema, selection)
        assert not overlaps(diagram) and len(diagram.boxes) <= reach.classes
        drawn = [one for arrow in selection.arrows for one in arrow.lines if one.property != IS_A]
        for term, rows, more in selection.boxes:
            lines = [one for one in schema.lines.get(term, ()) if one.property != IS_A]
            assert len(rows) + more + sum(one.owner == term for one in drawn) == len(lines)
        boxes = {one.head.term: one.rect for one in diagram.boxes}
        for arrow, curve, tip, _ in diagram.arrows:
            line = arrow.lines[0]
            for (x, y), box in ((curve[0], boxes[line.owner]), (tip, boxes[line.target])):
                assert -4 < x - box.x < box.width + 4 and -4 < y - box.y < box.height + 4


@pytest.mark.parametrize(
    ("ontology", "data"),
    [
        ("mondial/mondial-meta.n3", "mondial/mondial-europe.n3.gz"),
        ("brick/Brick.ttl.gz", "brick/soda.ttl.gz"),
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_nothing_overlaps_on_public_graphs(corpus, tmp_path, ontology, data):
    graphs = corpus / "graphs"
    miner.Miner(graphs / data, graphs / ontology).survey().save(tmp_path / "run.json")
    schema = schema_of(read_run(tmp_path / "run.json", only_recommended=True))
    views = [([], MAIN), ([], ALL), *(([one], NEIGHBOURS) for one in list(schema.sizes)[::5])]
    assert len(views) > 10
    assert [one for view in views for one in overlaps(lay_out(schema, select(schema, *view)))] == []


MEASURING = """<script>
const texts = [...document.querySelectorAll("svg text")].map(one => one.getBoundingClientRect());
const meet = (a, b) => a !== b && Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
  && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
document.title = [texts.length, texts.filter(a => texts.some(b => meet(a, b))).length,
  document.scripts.length, document.documentElement.scrollWidth - innerWidth];
</script>"""


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_the_page_in_a_browser(folder, tmp_path):
    """The copy lacks the page's ban on scripts, so that one can measure it."""
    page = (folder / "schema.html").read_text(encoding="utf-8")
    page = re.sub("<meta http-equiv.*", "", page).replace("</body>", MEASURING)
    (copy := tmp_path / "page.html").write_text(page, encoding="utf-8")
    options = ["--headless", "--no-sandbox", "--disable-background-networking", "--dump-dom"]
    options += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={tmp_path}"]
    command = ["chromium", *options, "--window-size=1280,720", copy.as_uri()]
    shown = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    texts, overlapping, scripts, overflow = map(
        int, re.search("<title>(.*)</title>", shown)[1].split(",")
    )
    assert texts > 20 and (overlapping, scripts) == (0, 1) and overflow <= 0


@pytest.mark.filterwarnings("ignore:The data has no instances")
def test_data_alone_and_nothing_found(tmp_path):
    (data := tmp_path / "data.ttl").write_text(f"{HEADER}:a :p :b .")
    run = miner.Miner(data).survey()
    run.export_page(tmp_path / "a.html")
    run.export_diagram(tmp_path / "a.svg")
    assert "shows 0 classes" in (tmp_path / "a.html").read_text(encoding="utf-8")
    assert ElementTree.parse(tmp_path / "a.svg").getroot().tag.endswith("svg")


def test_the_diagram_of_a_definition_is_drawn_around_its_class(tmp_path):
    members = (f":a{n} a :C{n} . :b{n} a :C{n} ." for n in range(MAIN.classes + 5))
    (data := tmp_path / "data.ttl").write_text(f"{HEADER}{' '.join(members)} :r a :Rare ; :p :a0 .")
    axiomine("define", "--data", data, "--class", ":Rare", "-o", tmp_path / "run.json")
    axiomine("export", tmp_path / "run.json", "--diagram", tmp_path / "a.svg")
    texts = {one.text for one in ElementTree.parse(tmp_path / "a.svg").findall(".//{*}text")}
    assert "Rare" in texts and "C7" not in texts


@pytest.mark.parametrize("has_data", [True, False])
def test_of_a_large_ontology_only_what_is_used_or_else_its_top_is_shown(tmp_path, has_data):
    lines = [
        f":C{n} a owl:Class ; rdfs:subClassOf :C{n // 3} ."
        f" :p{n} a owl:DatatypeProperty ; rdfs:domain :C1 ."
        for n in range(1, 200)
    ]
    (ontology := tmp_path / "large.ttl").write_text(HEADER + ":C0 a owl:Class ." + "\n".join(lines))
    (data := tmp_path / "data.ttl").write_text(f"{HEADER}:a a :C4 ; :p7 1 .")
    workspace = open_workspace(ontology, DataSource((str(data),) * has_data), Job())
    schema = Schema(background_in(workspace, None), [], workspace.names)
    assert set(schema.sizes) == {EX.C0, EX.C1, EX.C4 if has_data else EX.C2}
    assert sum(one.property != IS_A for one in schema.lines[EX.C1]) == (1 if has_data else 199)


def test_values_of_one_class_are_counted_and_exemplified_apart(tmp_path):
    limits = "".join(
        f":A rdfs:subClassOf [ a owl:Restriction; owl:onProperty :p; owl:someValuesFrom :{one} ] ."
        for one in "BC"
    )
    facts = ":a a :A ; :p :b, :c . :e a :A ; :p :b . :b a :B . :c a :C . :p a owl:ObjectProperty ."
    (both := tmp_path / "both.ttl").write_text(HEADER + limits + facts)
    miner.Miner(both, both).score(["A SubClassOf p some B"]).export_page(tmp_path / "a.html")
    assert [row for row in Page(tmp_path / "a.html").rows if row] == [
        ["p", "1..*", "B", "100% | 2 of 2", "100% | 2 of 2", "b | of a"],
        ["p", "1..*", "C", "50% | 1 of 2", " | ", "c | of a"],
    ]


def test_a_stored_schema_keeps_its_meaning(tmp_path):
    """The field as it was first written. Never change this sample."""
    (run := tmp_path / "run.json").write_text("""{"format": 1, "method": "survey", "candidates": [],
      "schema": {"classes": {"<a:A>": 4, "<a:B>": null}, "accepted": [],
        "uses": {"<a:A>": {"<a:p>": [3, "one", "other"]}},
        "stated": [{"owner": "<a:A>", "property": "<a:p>", "inverse": false, "target": "<a:B>",
          "values": "B", "of_all": true, "is_datatype": false, "least": 1, "most": 2,
          "remark": "a key"}]}}""")
    miner.read_run(run).export_page(tmp_path / "a.html")
    row = ["p", "1..2", "B; a key", "75% | 3 of 4", " | ", "other | of one"]
    assert Page(tmp_path / "a.html").rows == [[], row]
