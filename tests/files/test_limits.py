"""Input past a limit is refused by name, and nothing outside the file is ever read."""

import bz2
import gzip
import json
import socket
from pathlib import Path

import pytest

from miner.errors import InputError, LimitError
from miner.files import compression, limits
from miner.files.limits import MEGABYTE
from miner.files.text import read_text
from miner.graph import reading
from miner.graph.loading import load_graph
from miner.jobs import Job
from tests.support.rdf_files import E, loaded, numbered_lines, written


def xml(declarations, value="", doctype=""):
    return (
        f"<!DOCTYPE r:RDF {doctype} [{declarations}]>"
        f'<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="{E}">'
        f"<A><p>{value}</p></A></r:RDF>"
    )


def entities(count, uses, order=1):
    declared = [f'<!ENTITY e{n + 1} "{f"&e{n};" * uses}">' for n in range(count)]
    return "".join(['<!ENTITY e0 "ha">', *declared][::order])


def nested_json(depth):
    return '{"@id": "a:s", "a:p": ' + '{"a:p": ' * (depth - 1) + "1" + "}" * depth


def chained_context(length):
    terms = {f"t{n}": f"t{n + 1}:x/" for n in range(length)} | {f"t{length}": E}
    return json.dumps({"@context": terms, "t0": 1})


PAST_A_LIMIT = {
    "entities that multiply": (lambda: xml(entities(9, 10), "&e9;"), "&e5; stands for more"),
    "the same, declared last first": (lambda: xml(entities(9, 10, -1), "&e9;"), "stands for more"),
    "a chain of entities": (lambda: xml(entities(5000, 1, -1), "&e5000;"), "entities deep"),
    "an entity in itself": (lambda: xml('<!ENTITY e "&e;">', "&e;"), "entities deep"),
    "a long entity used often": (
        lambda: xml(f'<!ENTITY e "{"x" * 50_000}">', "&e;" * 5000),
        "over 100 times longer",
    ),
    "XML": (lambda: xml("", "<A><p>" * 5000 + "</p></A>" * 5000), "10,000 XML elements"),
    "JSON": (lambda: nested_json(201), "200 JSON brackets"),
    "a JSON-LD context": (lambda: chained_context(200), "100 terms defined by others"),
    "triple terms": (
        lambda: "@prefix : <a:> . :s :p " + "<<( :s :p " * 50_000 + "1" + " )>>" * 50_000 + " .",
        "100 triple terms",
    ),
    "a term": (lambda: f'<a:s> a "{"x" * limits.MAX_TERM_LENGTH}" .', "16 MB on a term"),
    "layers": (
        lambda: gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"")))),
        "more than 3 times over",
    ),
}


@pytest.mark.parametrize("case", PAST_A_LIMIT)
def test_input_past_a_limit_is_refused(tmp_path, case):
    content, message = PAST_A_LIMIT[case]
    with pytest.raises(LimitError, match=message):
        loaded(written(tmp_path / "data", content()))


@pytest.mark.parametrize(
    ("content", "triples"),
    [
        (xml(entities(4, 10), "&e4;"), 2),
        (xml("", "<A><p>" * 4998 + "</p></A>" * 4998), 9998),
        (nested_json(200), 200),
        (chained_context(90), 1),
        ("<a:s> <a:p> " + "[ <a:p> " * 20_000 + "1" + "]" * 20_000 + " .", 20_001),
    ],
    ids=["entities", "XML", "JSON", "context", "Turtle"],
)
def test_input_within_the_limits_is_read(tmp_path, content, triples):
    assert len(loaded(written(tmp_path / "data", content))[0]) == triples


@pytest.mark.parametrize("read", [read_text, loaded])
def test_what_unpacks_to_far_more_than_its_size_is_refused(tmp_path, monkeypatch, read):
    monkeypatch.setattr(limits, "ALWAYS_UNPACKED", 2 * MEGABYTE)
    path = written(tmp_path / "data.nt", bz2.compress(b"#" * MEGABYTE + b"\n") * 1000)
    with pytest.raises(LimitError, match="unpacks to more than 500 times its size"):
        read(path)


def test_a_line_has_a_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_LINE_LENGTH", MEGABYTE)
    path = written(tmp_path / "data.nt", numbered_lines(4) + "x" * 3 * MEGABYTE + "\n")
    with pytest.raises(LimitError, match="line 5: past the limit of 1 MB on a line"):
        loaded(path)


def test_a_graph_too_large_for_memory_is_refused_near_its_start(tmp_path, monkeypatch):
    monkeypatch.setattr(compression, "BLOCK_SIZE", 2**14)
    monkeypatch.setattr(reading, "_STEADY_FROM", 500)
    monkeypatch.setattr("miner.jobs.PROGRESS_INTERVAL", 0)
    path, reports = written(tmp_path / "data.nt", numbered_lines(30_000)), []
    monkeypatch.setattr(limits, "available_memory", lambda: 2 * MEGABYTE)
    with pytest.raises(LimitError, match=r"past the memory limit: .* and 2 MB are available"):
        load_graph([path], Job(reports.append))
    assert reports[-1].done < reports[-1].total / 10
    monkeypatch.setattr(limits, "available_memory", lambda: 20 * MEGABYTE)
    assert len(load_graph([path], Job())) == 30_000


def test_a_containers_limit_counts_as_memory(tmp_path, monkeypatch):
    assert limits.available_memory() > 10 * MEGABYTE
    written(tmp_path / "memory.max", "5000\n")
    written(tmp_path / "memory.stat", "anon 1000\nfile 3000\n")
    monkeypatch.setattr(limits, "_CONTROL_GROUP", tmp_path)
    assert limits.available_memory() == 4000


@pytest.mark.parametrize(
    "content",
    [
        xml('<!ENTITY e SYSTEM "FILE">', "&e;"),
        xml('<!ENTITY e SYSTEM "SERVER">', "&e;"),
        xml('<!ENTITY % e SYSTEM "SERVER"> %e;'),
        xml("", doctype='SYSTEM "SERVER"'),
        '{"@context": "SERVER", "@id": "a:s"}',
        '{"@context": [{}, {"@import": "SERVER"}], "@id": "a:s"}',
        '{"@context": "FILE", "@id": "a:s"}',
    ],
)
def test_nothing_is_fetched_and_no_other_file_is_read_but_a_context(tmp_path, content):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        content = content.replace("SERVER", f"http://127.0.0.1:{server.getsockname()[1]}/")
        content = content.replace("FILE", written(tmp_path / "other", "{}").as_uri())
        with pytest.raises(
            InputError, match=r"never read|context .* is missing|not a JSON-LD context"
        ):
            loaded(written(tmp_path / "data", content))
        with pytest.raises(BlockingIOError):
            server.accept()


def test_the_manual_states_every_limit():
    manual = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")
    section = manual.partition("## Limits")[2]
    for name, value in vars(limits).items():
        if name.isupper() and not name.startswith("_") and name != "MEGABYTE":
            stated = f" {value // MEGABYTE:,} MB" if value % MEGABYTE == 0 else f" {value:,}"
            assert stated in section, name


def test_brackets_in_json_strings_are_no_nesting(tmp_path):
    texts = ['"' + "[" * 300, "\\", "{" * 300 + '\\"']
    content = json.dumps({"@id": "urn:s", "urn:p": texts})
    assert len(loaded(written(tmp_path / "data.jsonld", content))[0]) == 3
