"""The manual's commands and examples run, and its links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import miner
from miner.files.folders import EXAMPLE_DATA, EXAMPLE_ONTOLOGY
from tests.support.commands import axiomine

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def examples(page):
    blocks = FENCE.findall(page.read_text(encoding="utf-8"))
    return [(kind, code) for kind, code in blocks if kind in ("sh", "python")]


@pytest.fixture(scope="module")
def example_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("example")
    for path in (EXAMPLE_ONTOLOGY, EXAMPLE_DATA):
        shutil.copy(path, folder)
    surveyed = miner.Miner(EXAMPLE_DATA, EXAMPLE_ONTOLOGY).survey(classes="Country")
    surveyed.export_shapes(folder / "shapes.ttl", surveyed.recommended)
    return folder


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_examples_run(page, example_folder, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(example_folder, tmp_path / "example"))
    for kind, code in examples(page):
        if kind == "python":
            exec(compile(code, str(page), "exec"), {"__name__": "__main__"})
            continue
        for line in code.replace("\\\n", " ").splitlines():
            if line.startswith("#"):
                continue
            program, *arguments = shlex.split(line, comments=True)
            assert program == "axiomine", "only axiomine commands belong in an sh block"
            result = axiomine(*arguments)
            assert result.status == 0, f"{line}\n{result.err}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_fences(page):
    text = page.read_text(encoding="utf-8")
    for kind, code in FENCE.findall(text):
        assert kind or "axiomine " not in code, "mark a command as sh, or as text if it cannot run"
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", FENCE.sub("", text)):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            slugs = [re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings]
            assert anchor in slugs, f"{path}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
