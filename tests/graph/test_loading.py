"""Data files as people save them."""

import bz2
import gzip
import io
import lzma
import os
import random
import subprocess
import sys
import threading
import zipfile

import pytest

from miner.errors import InputError
from miner.files import compression
from miner.graph.loading import load_graph
from miner.jobs import Cancelled, Job
from tests.support.rdf_files import DOCUMENTS, TRIPLES, TYPE, E, loaded, numbered_lines, written

every_syntax = pytest.mark.parametrize("syntax", DOCUMENTS)


def zipped(entries):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    return packed.getvalue()


PACKERS = {
    "gz": gzip.compress,
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda content: zipped({"a/data": content, "__MACOSX/a/._data": b"\0\5"}),
    "gz twice": lambda content: gzip.compress(gzip.compress(content)),
    "gz in parts": lambda content: gzip.compress(content[:50]) + gzip.compress(content[50:]),
}
ENCODERS = {
    "plain": str.encode,
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 BE": lambda text: f"\ufeff{text}".encode("utf-16-be"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-le"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "blank lines last": lambda text: f"{text}\n \n".encode(),
}


@every_syntax
@pytest.mark.parametrize("encoding", ENCODERS)
def test_every_encoding_gives_the_same_graph(tmp_path, syntax, encoding):
    path = written(
        tmp_path / "mes données #1" / "100% é.owl", ENCODERS[encoding](DOCUMENTS[syntax])
    )
    assert loaded(path) == (TRIPLES, [])


@every_syntax
@pytest.mark.parametrize("packing", PACKERS)
def test_every_compression_gives_the_same_graph(tmp_path, syntax, packing):
    content = PACKERS[packing](DOCUMENTS[syntax].encode("utf-16"))
    assert loaded(written(tmp_path / "data", content)) == (TRIPLES, [])


@every_syntax
def test_a_code_page_is_read_with_a_warning(tmp_path, syntax):
    triples, (warning,) = loaded(written(tmp_path / "data", DOCUMENTS[syntax].encode("cp1252")))
    assert triples == TRIPLES
    assert "read as windows-1252" in warning
    assert "Zürich" in warning


@pytest.mark.parametrize("packing", ["gz", "bz2", "xz", "zip"])
def test_a_cut_off_archive_is_an_error(tmp_path, packing):
    content = PACKERS[packing](numbered_lines(200).encode())
    for length in (20, len(content) // 2, len(content) - 3):
        with pytest.raises(InputError, match="cut off"):
            loaded(written(tmp_path / "data.nt", content[:length]))


@every_syntax
def test_a_file_cut_anywhere_inside_a_statement_is_an_error(tmp_path, syntax):
    content = DOCUMENTS[syntax].rstrip().encode()
    for length in range(len(content) // 2, len(content), 2):
        start = content[:length]
        if syntax in ("N-Triples", "N-Quads", "Turtle") and start.rstrip().endswith(b"."):
            continue  # it may be the end of a statement, and then nothing shows the cut
        with pytest.raises(InputError):
            loaded(written(tmp_path / "data", start))


@every_syntax
def test_a_mutated_file_gives_a_graph_or_a_message(tmp_path, syntax):
    chance, refused = random.Random(syntax), 0
    for _ in range(120):
        content = bytearray(DOCUMENTS[syntax].encode())
        for _ in range(chance.randint(1, 4)):
            place = chance.randrange(len(content))
            new = chance.choices(b'<>"\\&;:{}[]# \n\0\xff', k=chance.randint(0, 2))
            content[place : place + chance.randint(0, 9)] = new
        try:
            loaded(written(tmp_path / "data.ttl", content))
        except InputError as error:
            refused += 1
            assert str(error).startswith(str(tmp_path / "data.ttl"))
    assert refused


def test_relative_iris_resolve_against_the_file_however_it_is_packed(tmp_path):
    text = b"<#a> a <../B> ."
    plain = written(tmp_path / "a b" / "é.ttl", text)
    packed = written(tmp_path / "a b" / "é.ttl.gz", gzip.compress(text))
    expected = {(f"<{plain.as_uri()}#a>", TYPE, f"<{tmp_path.as_uri()}/B>")}
    assert loaded(plain)[0] == loaded(packed)[0] == expected


def test_blank_nodes_of_different_files_stay_apart(tmp_path):
    first = written(tmp_path / "1.nt", f"_:x <{E}p> _:anon1 .\n_:x <{E}q> _:y .\n")
    second = written(tmp_path / "2.ttl", f"_:x <{E}p> [] ; <{E}q> _:z .")
    assert loaded(first, second, first)[0] == {
        ("_:x", f"<{E}p>", "_:anon1"),
        ("_:x", f"<{E}q>", "_:y"),
        ("_:anon2", f"<{E}p>", "_:anon3"),
        ("_:anon2", f"<{E}q>", "_:z"),
    }


def test_term_ids_are_the_same_in_every_process(tmp_path):
    path = written(tmp_path / "data.ttl", DOCUMENTS["Turtle"] + ":a :b [ :c ( 1 [] ) ] .")
    code = (
        "import sys, pathlib, miner.jobs, miner.graph.loading as loading;"
        "graph = loading.load_graph([pathlib.Path(sys.argv[1])], miner.jobs.Job());"
        "print(graph.terms.text.hex())"
    )
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    other = subprocess.check_output([sys.executable, "-c", code, path], env=environment, text=True)
    assert other.strip() == load_graph([path], Job()).terms.text.hex()


FOLDER = {
    "a.nt": f"<{E}a> {TYPE} <{E}C> .\n",
    "deep/b.ttl.gz": gzip.compress(f"<{E}b> a <{E}C> .".encode()),
    "part-0": f"<{E}c> {TYPE} <{E}C> .\n",
    "README.md": "# Data",
    "catalog-v001.xml": '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"/>',
    "run.json": '{"format": 1}',
    "a.nt.bak": f"<{E}old> {TYPE} <{E}C> .\n",
    ".git/d.nt": f"<{E}hidden> {TYPE} <{E}C> .\n",
}


@pytest.mark.parametrize("as_archive", [False, True])
def test_a_folder_or_an_archive_gives_its_rdf_files_and_names_the_rest(tmp_path, as_archive):
    files = {"": zipped(FOLDER)} if as_archive else FOLDER
    for name, content in files.items():
        written(tmp_path / "data" / name, content)
    triples, (warning,) = loaded(tmp_path / "data")
    assert triples == {(f"<{E}{name}>", TYPE, f"<{E}C>") for name in "abc"}
    assert all(name in warning for name in ("README.md", "catalog", "run.json", "a.nt.bak"))


def test_a_broken_file_in_a_folder_is_an_error(tmp_path):
    written(tmp_path / "a.nt", FOLDER["a.nt"])
    written(tmp_path / "b.ttl", f"@prefix : <{E}> .\n:a :b ;\n")
    with pytest.raises(InputError, match=r"b\.ttl, line 2, column 7: bad Turtle"):
        loaded(tmp_path)


@pytest.mark.parametrize(
    "text",
    [
        '<a:s> <a:p> "0" .\n<a:s> <a:p> "1" <a:g1> .\n<a:s> <a:p> "2"  <a:g2>.\n'
        '<a:s> <a:p> "3" <a:g3> .\n',
        '<a:s> <a:p> "0" . <a:g1> { <a:s> <a:p> "1" } GRAPH <a:g2> { <a:s> <a:p> "2" }'
        '<a:g3> { <a:s> <a:p> "3" }',
        '[{"@id": "a:s", "a:p": "0"}, '
        + ",".join(f'{{"@id": "a:g{n}", "@graph": {{"@id": "a:s", "a:p": "{n}"}}}}' for n in "123")
        + "]",
    ],
)
def test_named_graphs_can_be_chosen(tmp_path, text):
    path = written(tmp_path / "data", text)

    def values(*graphs):
        return sorted(value[1] for _, _, value in loaded(path, graphs=graphs)[0])

    assert values() == ["0", "1", "2", "3"]
    assert values("a:g1", "<a:g2>") == ["1", "2"]
    with pytest.raises(InputError, match="no graph <a:g>; its graphs are <a:g1>, <a:g2>, <a:g3>"):
        values("a:g")


@pytest.mark.parametrize(
    "text",
    [
        f"Prefix(:=<{E}>) Ontology(Declaration(Class(:C)) ClassAssertion(:C :a))",
        f"Prefix: : <{E}>\nOntology:\nClass: C\nIndividual: a\n  Types: C\n",
        f'<Ontology xmlns="http://www.w3.org/2002/07/owl#" xml:base="{E}"><ClassAssertion>'
        '<Class IRI="C"/><NamedIndividual IRI="a"/></ClassAssertion></Ontology>',
    ],
)
def test_the_owl_syntaxes_are_data_too(tmp_path, text):
    triples, warnings = loaded(written(tmp_path / "ontology.owl", text))
    assert (f"<{E}a>", TYPE, f"<{E}C>") in triples
    assert warnings == []


@pytest.mark.parametrize(
    "text",
    [
        f"@prefix : <{E}> . :a :p :b, <{E}c d> .",
        DOCUMENTS["RDF/XML"].split("<City")[0]
        + '<rdf:Description rdf:about="/a"><p rdf:resource="/b"/><p rdf:resource="/c d"/>'
        "</rdf:Description></rdf:RDF>",
        f'{{"@id": "{E}a", "{E}p": [{{"@id": "{E}b"}}, {{"@id": "{E}c d"}}]}}',
    ],
)
def test_a_triple_with_a_bad_iri_is_skipped_and_named(tmp_path, text):
    triples, warnings = loaded(written(tmp_path / "data", text))
    assert triples == {(f"<{E}a>", f"<{E}p>", f"<{E}b>")}
    assert "skipped 1 bad triple" in warnings[0]
    assert f"'{E}c d' is not an IRI" in warnings[1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("<!DOCTYPE html>\n<html lang=en>", "a web page"),
        ("version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"),
        ("name,age\nAnn,3\n", "none of the syntaxes"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\x81\x90", "not a text file"),
        (b"\x28\xb5\x2f\xfd\0", "Zstandard"),
        (gzip.compress(bytes(257) + b"ustar\x0000"), "tar archive"),
        (zipped({}), "archive is empty"),
        (zipped({"a.md": "", "b.md": ""}), "none of these files is RDF"),
        (
            '{"@context": "https://schema.org", "@type": "A"}',
            "line 1.*context 'https://schema.org' is missing.*--context",
        ),
        (f"@prefix : <{E}> .\n:a :p <{E}b .\n:c :p <{E}d> .", "an IRI is left open"),
    ],
)
def test_what_cannot_be_read_is_named(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        loaded(written(tmp_path / "data", content))


def test_missing_and_empty_inputs_are_named(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        loaded(tmp_path / "absent.ttl")
    with pytest.raises(InputError, match="holds no files"):
        loaded(tmp_path)
    path = written(tmp_path / "empty.nt", "")
    with pytest.raises(InputError, match="the file is empty"):
        loaded(path)
    assert loaded(tmp_path) == (set(), [f"{path}: holds no triples"])


@pytest.mark.parametrize("start", ["", f"@prefix : <{E}> .\n"])
def test_loading_reports_progress_and_can_be_stopped(tmp_path, monkeypatch, start):
    monkeypatch.setattr(compression, "BLOCK_SIZE", 4096)
    monkeypatch.setattr("miner.jobs.PROGRESS_INTERVAL", 0)
    path, shares = written(tmp_path / "data", start + numbered_lines(5000)), []

    def stop_half_way(progress):
        assert threading.current_thread() is threading.main_thread()
        shares.append(progress.done / progress.total)
        if shares[-1] > 0.5:
            job.cancel()

    job = Job(stop_half_way)
    with pytest.raises(Cancelled):
        load_graph([path], job)
    assert shares == sorted(shares)
    assert shares[0] < 0.2 < 0.5 < shares[-1] < 0.7


def test_stopping_does_not_wait_for_a_parser_that_takes_the_whole_text(tmp_path, monkeypatch):
    job, released, finished = Job(), threading.Event(), threading.Event()

    def slow_parser(blocks, request):
        job.cancel()
        released.wait(5)
        finished.set()
        yield []

    monkeypatch.setattr("miner.graph.reading.parse_blocks", slow_parser)
    path = written(tmp_path / "data.jsonld", '{"@id": "urn:s", "urn:p": 1}')
    with pytest.raises(Cancelled):
        load_graph([path], job)
    assert not finished.is_set()
    released.set()


def test_a_bad_iri_in_turtle_costs_only_its_own_triple(tmp_path):
    good = "".join(f"<urn:s{n}> <urn:p> 'a b', <urn:o> .\n" for n in range(200))
    sly = r"<urn:s> <urn:p> <urn:o\u003E\u0020\u003Curn:g>, <urn:o\u003E\u0020.\u0020\u003Cb> ."
    named = "<urn:g> { <urn:t> <urn:p> 'in a graph' }"
    warnings = []
    job = Job(on_warning=warnings.append)
    graph = load_graph([written(tmp_path / "data.trig", good + sly + named)], job)
    assert len(graph) == 401
    assert not graph.describe("<urn:s>")
    assert any("is not an IRI" in one for one in warnings)
