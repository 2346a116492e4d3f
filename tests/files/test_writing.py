import errno
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from miner.errors import InputError
from miner.files.writing import check_output, is_read_only, write_atomically
from tests.support.rdf_files import DOCUMENTS, written

on_posix = pytest.mark.skipif(os.name != "posix", reason="needs links, modes or pipes")


@pytest.fixture
def original(tmp_path):
    return written(tmp_path / "a.ttl", "old")


@on_posix
def test_permissions_and_a_link_survive(tmp_path, original):
    original.chmod(0o640)
    os.utime(original, (1, 1))
    (link := tmp_path / "link.ttl").symlink_to(original.name)
    write_atomically(link, b"new", is_vetted=True)
    assert link.is_symlink()
    assert (original.read_bytes(), stat.S_IMODE(original.stat().st_mode)) == (b"new", 0o640)
    assert original.stat().st_mtime > 1
    assert sorted(tmp_path.iterdir()) == [original, link]


def test_a_new_file_gets_the_usual_permissions_and_may_have_a_long_name(tmp_path, original):
    write_atomically(path := tmp_path / ("n" * 250), b"new")
    assert (path.read_bytes(), path.stat().st_mode) == (b"new", original.stat().st_mode)


def test_a_read_only_file_is_refused(original):
    assert not is_read_only(original)
    original.chmod(0o444)
    assert is_read_only(original)
    for attempt in (lambda: write_atomically(original, b"new"), lambda: check_output(original, [])):
        with pytest.raises(InputError, match=r"a\.ttl: the file is read-only"):
            attempt()
    assert original.read_bytes() == b"old"


def test_a_full_disk_leaves_the_original_and_nothing_else(tmp_path, original, monkeypatch):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match="is as it was: No space left"):
        write_atomically(original, b"new", is_vetted=True)
    assert (original.read_bytes(), list(tmp_path.iterdir())) == (b"old", [original])


@on_posix
def test_a_kill_in_the_middle_of_writing_leaves_the_original(tmp_path, original):
    code = (
        "import pathlib, resource, signal, sys; from miner.files.writing import write_atomically;"
        "signal.signal(signal.SIGXFSZ, signal.SIG_DFL);"
        "resource.setrlimit(resource.RLIMIT_CORE, (0, 0));"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000));"
        "write_atomically(pathlib.Path(sys.argv[1]), bytes(100_000), is_vetted=True)"
    )
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    assert subprocess.run([sys.executable, "-Bc", code, original], env=environment).returncode < 0
    assert original.read_bytes() == b"old"
    assert [path.stat().st_size for path in tmp_path.glob(".a.ttl.*")] == [50_000]


@on_posix
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_atomically(pipe, b"new")
    assert (os.read(reader, 9), pipe.is_fifo()) == (b"new", True)
    os.close(reader)


@on_posix
def test_output_that_is_redirected_to_a_file_is_added_to_it(original):
    with original.open("ab") as redirected:
        write_atomically(Path(f"/dev/fd/{redirected.fileno()}"), b" new")
    assert original.read_bytes() == b"old new"


@on_posix
def test_an_input_is_recognised_under_any_name(tmp_path, original):
    (tmp_path / "soft").symlink_to(original)
    (tmp_path / "hard").hardlink_to(original)
    (tmp_path / "sub").mkdir()
    for name in ("a.ttl", "soft", "hard", "sub/../a.ttl"):
        with pytest.raises(InputError, match="one of the inputs"):
            check_output(tmp_path / name, [original])


def test_only_the_data_of_an_input_folder_is_protected(tmp_path, original):
    for data in (original, written(tmp_path / "deep" / "b.json", DOCUMENTS["JSON-LD"])):
        with pytest.raises(InputError, match="part of the data"):
            check_output(data, [tmp_path])
    check_output(written(tmp_path / "run.json", '{"format": 1}'), [tmp_path])
    check_output(tmp_path / "new.ttl", [tmp_path])


def test_an_output_needs_a_folder_and_a_name(tmp_path):
    with pytest.raises(InputError, match="absent does not exist"):
        check_output(tmp_path / "absent" / "a.ttl", [])
    with pytest.raises(InputError, match="this is a folder"):
        check_output(tmp_path, [])
