import bz2
import gzip
import lzma
import zipfile

import pytest

from miner.errors import InputError
from miner.files import compression
from miner.files.text import read_document, read_text
from miner.jobs import Job
from tests.support.rdf_files import written

TEXT = "first\r\nZürich €\nlast\r"
DECLARED = '<?xml version="1.0" encoding="{}"?>\n<a>{}</a>'


@pytest.mark.parametrize("module", [None, gzip, bz2, lzma])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [("", "utf-8"), ("", "cp1252"), ("", "utf-16-be"), ("", "utf-32-le")]
    + [("\ufeff", name) for name in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")],
)
def test_a_document_is_written_back_as_it_was_found(tmp_path, module, mark, encoding):
    content = (mark + TEXT).encode(encoding)
    path = written(tmp_path / "file", module.compress(content) if module else content)
    document = read_document(path, Job())
    assert document.text == TEXT
    again = document.encode(TEXT + "é")
    assert (module.decompress(again) if module else again) == content + "é".encode(encoding)


def test_a_zipped_document_keeps_its_archive(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("in/a.ttl", "old")
        archive.writestr(".hidden", "kept")
        archive.writestr("README.md", "kept too")
    path.write_bytes(read_document(path).encode("new"))
    with zipfile.ZipFile(path, "a") as archive:
        assert (archive.read("in/a.ttl"), archive.read(".hidden")) == (b"new", b"kept")
        assert archive.read("README.md") == b"kept too"
        archive.writestr("b.ttl", "another")
    with pytest.raises(InputError, match="holds 3 files, where one is expected"):
        read_text(path)


@pytest.mark.parametrize(
    ("declared", "real", "word"),
    [
        ("ISO-8859-2", "iso-8859-2", "Łódź"),
        ("Shift_JIS", "shift_jis", "東京"),
        ("UTF-16", "utf-8", "Łódź"),
        ("ISO-8859-1", "utf-8-sig", "Łódź"),
    ],
)
def test_what_a_file_says_of_its_encoding_is_followed(tmp_path, declared, real, word):
    text = DECLARED.format(declared, word)
    assert read_text(written(tmp_path / "file", text.encode(real)), job := Job()) == text
    assert job.warnings == []


def test_a_code_page_is_never_guessed_silently(tmp_path, monkeypatch):
    path = written(tmp_path / "file", "one\ntwo <Москва> three".encode("cp1251"))
    with pytest.raises(InputError, match="line 2: byte 0xCC is not UTF-8"):
        read_text(path)
    read_text(path, job := Job())
    assert "line 2: not UTF-8, so read as windows-1252, which gives 'Ìîñêâà'" in job.warnings[0]
    monkeypatch.setenv("AXIOMINE_CODE_PAGE", "cp1251")
    assert "Москва" in read_text(path, Job())


def test_a_character_that_the_code_page_lacks_is_refused(tmp_path):
    document = read_document(written(tmp_path / "file", TEXT.encode("cp1252")), Job())
    with pytest.raises(InputError, match="cp1252, cannot hold 'Ł'"):
        document.encode("Ł")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_characters_may_straddle_blocks(tmp_path, monkeypatch, encoding):
    text = "plain " * 4 + "€ é " * 9
    path = written(tmp_path / "file", text.encode(encoding))
    for size in range(8, 30):
        monkeypatch.setattr(compression, "BLOCK_SIZE", size)
        assert read_text(path, Job()) == text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("é ü\n".encode() + b"\xe9 a", "line 2: byte 0xE9 is not UTF-8"),
        ("a\n€".encode()[:-1], "line 2: byte 0xE2 is not UTF-8"),
        ("a\nb".encode("utf-16")[:-1], "line 2: the file is cut off inside a character"),
        (b"a\n\x81 b", "line 2: byte 0x81 is not text in cp1252"),
        (DECLARED.format("klingon", "").encode(), "the encoding 'klingon' is unknown"),
        (DECLARED.format("zlib", "").encode(), "the encoding 'zlib' is unknown"),
        (gzip.compress(b"a" * 99)[:-8] + bytes(8), "damaged"),
    ],
)
def test_what_is_not_text_is_named(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read_text(written(tmp_path / "file", content), Job())


def test_a_folder_is_not_a_document(tmp_path):
    with pytest.raises(InputError, match="this is a folder"):
        read_text(tmp_path)
