import gzip
from pathlib import Path

import pytest

from miner.errors import InputError
from miner.jobs import Cancelled, Job
from miner.model.vocabulary import OWL, RDFS
from miner.ontology.imports import download_import, locate_import
from miner.ontology.locations import store_path
from miner.ontology.opening import open_ontology
from tests.support.ontologies import opened, written
from tests.support.web_site import site

__all__ = ["site"]

UPPER = "http://example.org/upper"
CATALOG = '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{}</catalog>'


def module(address, own_class, *imports):
    header = "".join(f"; {OWL.imports} <{address}> " for address in imports)
    return (
        f"<{address}> a {OWL.Ontology} {header}.\n"
        f"<urn:c:{own_class}> {RDFS.subClassOf} _:shared . _:shared {OWL.hasSelf} true ; "
        f"{OWL.onProperty} <urn:p:{own_class}> .\n"
    )


def classes(ontology):
    return "".join(sorted(term[7:-1] for term in ontology.classes))


def missing(ontology):
    return [missing.iri[1:-1] for missing in ontology.missing_imports]


def test_a_catalog_resolves_direct_indirect_and_cyclic_imports(tmp_path):
    main = written(tmp_path / "main.ttl", module("urn:main", "A", UPPER))
    written(tmp_path / "my lib" / "one.ttl", module("urn:renamed", "B", "http://far.example/x/two"))
    written(tmp_path / "mirror" / "x" / "two", module("urn:two", "C", "urn:main", UPPER))
    entries = f'<group xml:base="my%20lib/"><uri name="{UPPER}" uri="one.ttl"/></group>'
    written(tmp_path / "catalog-v001.xml", CATALOG.format(entries + '<nextCatalog catalog="n"/>'))
    rewrite = '<rewriteURI uriStartString="http://far.example/" rewritePrefix="mirror/"/>'
    written(tmp_path / "n", CATALOG.format(rewrite))
    ontology = opened(main)
    assert (classes(ontology), missing(ontology), len(ontology.files)) == ("ABC", [], 3)
    assert len(ontology.axioms) == 3, "blank nodes with one label in three files stay apart"
    assert not any(type(axiom).__name__ == "OtherAxiom" for axiom in ontology.axioms)


def test_files_beside_are_found_by_iri_version_name_or_relative_path(tmp_path):
    imports = (f"{UPPER}#", "urn:v:2", "http://example.org/raw/named.owl", "sub/near.ttl")
    main = written(tmp_path / "main.ttl", module("urn:main", "A", *imports))
    (tmp_path / "any.ttl.gz").write_bytes(gzip.compress(module(UPPER, "B").encode()))
    versioned = "Ontology(<urn:v> <urn:v:2> Declaration(Class(<urn:c:C>)))"
    written(tmp_path / "imports" / "v.ofn", versioned, "utf-16")
    written(tmp_path / "named.owl", module("urn:other", "D"))
    written(tmp_path / "sub" / "near.ttl", module("urn:near", "E"))
    written(tmp_path / "also-imports-it.ttl", module("urn:unrelated", "X", UPPER))
    ontology = opened(main)
    assert (classes(ontology), missing(ontology)) == ("ABCDE", [])


def test_a_missing_import_is_listed_and_never_fetched(tmp_path, site):
    address = f"{site.root}/upper"
    main = written(tmp_path / "main.ttl", module("urn:main", "A", address, str(OWL)))
    entry = f'<uri name="{address}" uri="{site.root}/mirror"/>'
    written(tmp_path / "catalog-v001.xml", CATALOG.format(entry))
    job = Job()
    ontology = open_ontology(main, job)
    assert (classes(ontology), missing(ontology), site.asked) == ("A", [address], [])
    assert address in job.warnings[0]


def test_a_broken_import_or_catalog_says_why_and_the_rest_opens(tmp_path):
    main = written(tmp_path / "main.ttl", module("urn:main", "A", UPPER))
    written(tmp_path / "upper.ttl", module(UPPER, "B")[:-9])
    written(tmp_path / "catalog-v001.xml", "<catalog>")
    job = Job()
    (absent,) = open_ontology(main, job).missing_imports
    assert "upper.ttl, line 2" in absent.reason
    assert "catalog-v001.xml" in job.warnings[0]


def test_a_located_import_is_remembered(tmp_path):
    main = written(tmp_path / "here" / "main.ttl", module("urn:main", "A", UPPER))
    with pytest.raises(InputError, match=r"notes\.txt"):
        locate_import(opened(main), f"<{UPPER}>", written(tmp_path / "notes.txt", "to do"), Job())
    assert missing(opened(main)) == [UPPER]
    there = written(tmp_path / "there" / "u.ttl", module("urn:u", "B"))
    assert classes(locate_import(opened(main), f"<{UPPER}>", there, Job())) == "AB"
    assert classes(opened(main)) == "AB"


def test_a_download_is_one_request_and_is_remembered(tmp_path, site):
    address, further = f"{site.root}/upper", f"{site.root}/further"
    site.pages["/upper"] = (303, {"Location": "/upper.ttl"}, "")
    site.pages["/upper.ttl"] = (200, {}, module(address, "B", further))
    main = written(tmp_path / "main.ttl", module("urn:main", "A", address))
    ontology = download_import(opened(main), f"<{address}>", Job())
    assert (classes(ontology), missing(ontology)) == ("AB", [further])
    assert classes(opened(main)) == "AB"
    assert site.asked == ["/upper", "/upper.ttl"]


@pytest.mark.parametrize(
    ("page", "message"),
    [
        ((404, {}, ""), "404"),
        ((200, {}, "<!DOCTYPE html><html></html>"), "web page"),
        ((200, {"Content-Length": 9999}, module(UPPER, "B")), "cut off"),
    ],
)
def test_a_failed_download_names_the_cause_and_is_not_remembered(tmp_path, site, page, message):
    address, site.pages["/upper"] = f"{site.root}/upper", page
    main = written(tmp_path / "main.ttl", module("urn:main", "A", address))
    with pytest.raises(InputError, match=f"{address}.*{message}"):
        download_import(opened(main), f"<{address}>", Job())
    assert missing(opened(main)) == [address]


def test_a_download_from_a_silent_server_can_be_stopped(tmp_path, site):
    job = Job(lambda _: job.cancel())
    ontology = opened(written(tmp_path / "main.ttl", module("urn:main", "A")))
    with pytest.raises(Cancelled):
        download_import(ontology, f"<{site.root}/silent>", job)


def test_the_first_format_of_remembered_places_is_read(tmp_path):
    main = written(tmp_path / "zoo.ttl", module("urn:main", "A", UPPER))
    written(tmp_path / "elsewhere" / "upper.ttl", module(UPPER, "B"))
    written(tmp_path / "elsewhere" / "mine.ttl", module("urn:mine", "C", "urn:main"))
    frozen = (Path(__file__).parent / "frozen" / "ontology-locations-1.json").read_text()
    written(store_path(), frozen.replace("FOLDER", tmp_path.resolve().as_posix()))
    assert classes(opened(main)) == "ABC"


@pytest.mark.parametrize(("text", "message"), [("{", "damaged"), ('{"format": 99}', "newer")])
def test_unreadable_remembered_places_do_not_stop_opening(tmp_path, text, message):
    written(store_path(), text)
    job = Job()
    assert classes(open_ontology(written(tmp_path / "a.ttl", module("urn:a", "A")), job)) == "A"
    assert message in job.warnings[0]


def test_imports_are_found_in_subfolders_by_their_iri_the_nearest_first(tmp_path):
    main = written(tmp_path / "main.ttl", module("urn:main", "M", UPPER))
    written(tmp_path / "core" / "main.ttl", module(UPPER, "U", "urn:deep", "urn:hidden"))
    written(tmp_path / "archive" / "2019" / "upper.ttl", module(UPPER, "O"))
    written(tmp_path / "a" / "upper.ttl", module("urn:another", "N"))
    written(tmp_path / "a" / "user.ttl", module("urn:user", "X", "urn:hidden") + "cut off")
    written(tmp_path / "voc" / "x" / "y" / "terms.ttl", module("urn:deep", "D"))
    written(tmp_path / ".git" / "old.ttl", module("urn:hidden", "H"))
    (tmp_path / "core" / "loop").symlink_to(tmp_path)
    ontology = opened(main)
    assert classes(ontology) == "DMU"
    assert [(lacking.iri, lacking.reason) for lacking in ontology.missing_imports] == [
        ("<urn:hidden>", "")
    ]


def test_an_import_that_is_merged_into_the_file_is_not_missing(tmp_path):
    main, declared = "http://example.org/main", "http://example.org/declared"
    (path := tmp_path / "merged.ttl").write_text(
        f"<{UPPER}> a {OWL.Ontology} ; {OWL.versionIRI} <{UPPER}/2.0> .\n"
        f"<{declared}> a {OWL.Ontology} .\n" + module(main, "A", f"{UPPER}/2.0", declared)
    )
    ontology = open_ontology(path, Job())
    assert (ontology.iri, missing(ontology)) == (f"<{main}>", [declared])
