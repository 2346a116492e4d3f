"""JSON-LD whose context is elsewhere."""

import json
import zipfile

import pytest

import miner
from miner.errors import InputError, LimitError
from miner.files.contexts import MissingContext
from miner.files.folders import cache_folder
from miner.graph import cache
from miner.graph.parsers import json_contexts
from miner.jobs import Job
from miner.model.vocabulary import OWL, RDFS
from miner.ontology import storing
from miner.ontology.imports import download_context, locate_context
from miner.ontology.ontology import Ontology
from miner.workflows.data.sources import DataSource, read_files
from tests.support.commands import axiomine
from tests.support.ontologies import opened
from tests.support.rdf_files import TYPE, E, loaded, written
from tests.support.web_site import site

__all__ = ["site"]

REMOTE = "https://contexts.invalid/terms?v=1"
TERMS = {"ex": E, "Saw": "ex:Saw", "by": {"@id": "ex:maker", "@type": "@id"}, "id": "@id"}
SAW = {"id": "ex:s", "@type": "Saw", "by": "ex:firm"}
TRIPLES = {(f"<{E}s>", TYPE, f"<{E}Saw>"), (f"<{E}s>", f"<{E}maker>", f"<{E}firm>")}


def document(path, context, **node):
    return written(path, json.dumps({"@context": context, **node}, indent=1))


def read(path, **options):
    return set(read_files(DataSource((str(path),), **options), Ontology(), Job()))


def test_a_context_beside_the_file_is_read_in_a_folder_or_an_archive(tmp_path):
    data = document(tmp_path / "d" / "saw.jsonld", "my terms/c.jsonld", **SAW)
    context = document(tmp_path / "d" / "my terms" / "c.jsonld", TERMS)
    assert loaded(data) == loaded(data.parent) == (TRIPLES, [])
    assert read(data, base="http://elsewhere.invalid/") == TRIPLES
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.write(data, "saw.jsonld")
        archive.write(context, "my terms/c.jsonld")
    assert loaded(tmp_path / "all.zip") == (TRIPLES, [])


def test_a_copy_of_a_remote_context_beside_the_file_is_used_with_a_warning(tmp_path):
    document(tmp_path / "c.json", TERMS)
    triples, (warning,) = loaded(document(tmp_path / "s.jsonld", f"{E}v1/c.json", **SAW))
    assert triples == TRIPLES and "c.json is read from" in warning


def test_contexts_that_are_listed_imported_and_scoped_mean_what_they_would_inline(tmp_path):
    inner = {"size": "ex:size"}
    document(tmp_path / "c" / "inner.jsonld", inner)
    document(tmp_path / "c" / "terms.jsonld", TERMS | {"@base": "urn:ignored/"})
    part = {"@id": "ex:part", "@context": "inner.jsonld"}
    own = {"@version": 1.1, "part": part, "Saw": "ex:Other"}
    document(tmp_path / "c" / "outer.jsonld", own | {"@import": "terms.jsonld"})
    node = SAW | {"size": 1, "part": {"id": "blade", "size": 2, "n": 3}}
    named = document(tmp_path / "a.jsonld", ["c/outer.jsonld", {"n": "ex:n"}], **node)
    whole = TERMS | own | {"part": part | {"@context": inner}, "n": "ex:n"}
    assert loaded(named) == loaded(document(tmp_path / "b.jsonld", whole, **node))
    assert len(loaded(named)[0]) == 5


def test_records_that_each_name_a_large_context_get_only_the_terms_in_use(tmp_path, monkeypatch):
    document(
        tmp_path / "c.jsonld", TERMS | {f"t{n}": f"ex:t{n}" for n in range(500)} | {"é": "ex:e"}
    )
    records = [{"@context": "c.jsonld", **SAW}] * 50 + [
        {"@context": "c.jsonld", "id": "ex:s", "é": "x"}
    ]
    sizes = []
    monkeypatch.setattr(json_contexts.limits, "check_memory", lambda size, _: sizes.append(size))
    triples, _ = loaded(written(tmp_path / "all.jsonld", json.dumps(records)))
    assert triples == TRIPLES | {(f"<{E}s>", f"<{E}e>", '"x"')}
    assert max(sizes) < 50_000


@pytest.mark.parametrize(
    ("content", "kind", "cause"),
    [
        ('{"@context": "c.jsonld"}', InputError, "s.jsonld, line 2.*includes itself"),
        ('{"@context": "gone.jsonld"}', MissingContext, "'gone.jsonld' is missing"),
        ('{"@context":\n {,}}', InputError, "c.jsonld, line 2.*not a JSON-LD context"),
        ("[]", InputError, 'c.jsonld.*no "@context"'),
        (json.dumps({"@context": ["empty.jsonld"] * 300}), LimitError, "200 contexts"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_context_is_named(tmp_path, content, kind, cause):
    written(tmp_path / "c.jsonld", content)
    document(tmp_path / "empty.jsonld", {})
    with pytest.raises(kind, match=cause):
        loaded(document(tmp_path / "s.jsonld", "c.jsonld", **SAW))


def test_a_context_is_given_for_once_on_the_command_line_and_in_python(tmp_path):
    saws = [SAW | {"id": f"ex:s{n}"} for n in range(30)]
    data = document(tmp_path / "s.jsonld", REMOTE, **{"@graph": saws})
    context = document(tmp_path / "a=b.txt", TERMS)
    given = axiomine("mine", "--class", "Saw", "--data", data, "--context", f"{REMOTE}={context}")
    assert given.status == 0 and "maker" in given.out
    assert list(miner.Miner(data, contexts={REMOTE: context}).mine("Saw"))
    assert f"--context {REMOTE}=FILE" in axiomine("survey", "--data", data).err
    for wrong, cause in [("terms", "URL=FILE"), ("urn:c=gone", "gone: no such file")]:
        refused = axiomine("survey", "--data", data, "--context", wrong)
        assert refused.status == 2 and cause in refused.err


def test_an_ontology_with_a_given_context_is_added_to(tmp_path):
    nodes = [{"id": f"ex:{name}", "@type": OWL.Class[1:-1]} for name in "AB"]
    path = document(tmp_path / "o.jsonld", REMOTE, **{"@graph": nodes})
    context = document(tmp_path / "terms.txt", TERMS)
    added = axiomine("add", path, "--axiom", "A SubClassOf B", "--context", f"{REMOTE}={context}")
    assert added.status == 0, added.err
    locate_context(REMOTE, context, Job())
    assert opened(path).hierarchy.edges == {(f"<{E}A>", f"<{E}B>")}


def test_a_changed_context_is_noticed_by_both_caches(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "SMALLEST_CACHED", 1)
    monkeypatch.setattr(storing, "SMALLEST_KEPT", 1)
    node = {"@id": "ex:A", RDFS.subClassOf[1:-1]: {"@id": "ex:B"}}
    path = document(tmp_path / "o.jsonld", "c.jsonld", **node)
    for namespace in ("urn:one/", "urn:two/"):
        document(tmp_path / "c.jsonld", {"ex": namespace})
        a, b = f"<{namespace}A>", f"<{namespace}B>"
        assert read(path) == {(a, RDFS.subClassOf, b)}
        assert opened(path).hierarchy.edges == {(a, b)}
    assert any(cache_folder().glob("graphs/*")) and any(cache_folder().glob("ontologies/*"))


def test_each_remote_context_is_fetched_only_when_agreed_to_and_then_remembered(tmp_path, site):
    link = {
        "Content-Type": "text/html",
        "Link": '</d/c>; rel="alternate"; type="application/ld+json"',
    }
    site.pages["/"] = (200, link, "<html>")
    site.pages["/d/c"] = (
        200,
        {},
        json.dumps({"@context": [f"{site.root}/more", {"id": "@id"}]}),
    )
    site.pages["/more"] = (200, {}, json.dumps({"@context": TERMS}))
    data = document(tmp_path / "s.jsonld", f"{site.root}/", **SAW)
    for address, asked in [("/", []), ("/more", ["/", "/d/c"])]:
        with pytest.raises(MissingContext) as missing:
            read(data)
        assert (missing.value.address, site.asked) == (site.root + address, asked)
        download_context(missing.value.address, Job())
    assert read(data) == TRIPLES
    assert site.asked == ["/", "/d/c", "/more"]


def test_a_download_that_is_no_context_is_not_kept(site):
    site.pages["/c"] = (200, {}, "<html>")
    with pytest.raises(InputError, match=f"{site.root}/c, line 1.*not a JSON-LD context"):
        download_context(f"{site.root}/c", Job())
    assert not any(cache_folder().glob("imports/*"))
