import os

import pytest

from miner.files import limits
from miner.files.folders import cache_folder
from miner.graph import cache, reading
from miner.graph.loading import load_graph
from miner.jobs import Job
from tests.support.rdf_files import DOCUMENTS, E, loaded, numbered_lines, written


@pytest.fixture(autouse=True)
def parsings(monkeypatch):
    """Has an entry for each time that files were parsed."""
    monkeypatch.setattr(cache, "SMALLEST_CACHED", 1)
    calls, parse = [], reading.DataReader.graph
    monkeypatch.setattr(reading.DataReader, "graph", lambda self: calls.append(1) or parse(self))
    return calls


def cached_files():
    return sorted(cache_folder().glob("graphs/*"))


def test_a_reopened_graph_is_the_same_and_warns_the_same(tmp_path, parsings):
    written(tmp_path / "a.ttl", DOCUMENTS["Turtle"])
    written(tmp_path / "b.nt", "oops\n" + numbered_lines(50))
    jobs = [Job(), Job()]
    first, second = (load_graph([tmp_path], job) for job in jobs)
    assert len(parsings) == 1
    assert list(second) == list(first)
    assert second.prefixes == first.prefixes != {}
    assert jobs[1].warnings == jobs[0].warnings != []
    assert second.terms.id_of(f"<{E}Zürich>") == first.terms.id_of(f"<{E}Zürich>") == 0
    assert second.terms.is_literal.tolist() == first.terms.is_literal.tolist()
    size = len(second.terms)
    assert (second.relation(f"<{E}p1>").matrix(size, size).T @ ([1] * size)).sum() == 7


def test_a_change_that_keeps_the_size_and_the_time_is_noticed(tmp_path):
    text = numbered_lines(3000)
    path = written(tmp_path / "a.nt", text)
    status, before = path.stat(), loaded(path)[0]
    written(path, text.replace("value 1500", "VALUE 1500"))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert [triple[2] for triple in loaded(path)[0] - before] == ['"VALUE 1500"']
    assert len(cached_files()) == 1


def test_a_new_file_another_graph_or_another_code_page_is_noticed(tmp_path, monkeypatch):
    written(tmp_path / "a.nq", b'<a:s> <a:p> "\xe9" <a:g> .\n')
    assert loaded(tmp_path)[0] == {("<a:s>", "<a:p>", '"é"')}
    monkeypatch.setenv("AXIOMINE_CODE_PAGE", "cp1251")
    assert loaded(tmp_path)[0] == {("<a:s>", "<a:p>", '"й"')}
    written(tmp_path / "b.nt", numbered_lines(2))
    assert len(loaded(tmp_path)[0]) == 3
    assert len(loaded(tmp_path, graphs=["a:g"])[0]) == 1


def test_a_file_that_changes_while_it_is_read_is_not_cached(tmp_path):
    path = written(tmp_path / "a.nt", numbered_lines(5))
    load_graph([path], Job(lambda _: written(path, numbered_lines(6))))
    assert cached_files() == []


def test_any_damage_to_the_cache_only_costs_a_parse(tmp_path, parsings):
    path = written(tmp_path / "a.nt", numbered_lines(20))
    expected = loaded(path)
    (file,) = cached_files()
    sound = file.read_bytes()
    damaged = [b"", sound[:5], sound[:-1], sound + b"\0", bytes(len(sound)), bytes(12)]
    for place in [*range(0, len(sound), 97), *range(len(sound) - 12, len(sound))]:
        damaged.append(sound[:place] + bytes([sound[place] ^ 1]) + sound[place + 1 :])
    for content in damaged:
        file.unlink()
        file.write_bytes(content)
        assert loaded(path) == expected
        assert file.read_bytes() == sound
    assert len(parsings) == len(damaged) + 1


def test_a_cache_in_another_format_is_not_used(tmp_path, parsings, monkeypatch):
    path = written(tmp_path / "a.nt", numbered_lines(5))
    expected = loaded(path)
    monkeypatch.setattr(cache, "FORMAT", cache.FORMAT + 1)
    assert (loaded(path), len(parsings)) == (expected, 2)


def test_loading_works_where_nothing_can_be_cached(tmp_path):
    written(cache_folder(), "a file in the way")
    assert len(loaded(written(tmp_path / "a.nt", numbered_lines(5)))[0]) == 5


def test_the_graph_opened_longest_ago_makes_room(tmp_path, monkeypatch, parsings):
    a, b, c = (written(tmp_path / f"{name}.nt", numbered_lines(50)) for name in "abc")
    loaded(a)
    monkeypatch.setattr(limits, "MAX_CACHE_SIZE", int(cached_files()[0].stat().st_size * 2.5))
    loaded(b)
    for file in [*cached_files(), written(cache_folder() / "graphs" / ".killed.tmp", "")]:
        os.utime(file, (1, 1))
    for path in (a, c, a, c):
        loaded(path)
    assert (len(parsings), len(cached_files())) == (3, 2)
    kept = cached_files()
    loaded(written(tmp_path / "too large.nt", numbered_lines(500)))
    assert cached_files() == kept
