"""The commented grammars that a user's new grammar starts from."""

from typing import NamedTuple

from miner.files.folders import RESOURCES


class Starter(NamedTuple):
    """A grammar to start from. Its first two lines are comments with its title and its question."""

    title: str
    question: str
    text: str


def starters() -> list[Starter]:
    """Return the grammars to start from, the simplest first."""
    paths = sorted((RESOURCES / "grammar-templates").glob("*.bnf"))
    return [_starter(path.read_text(encoding="utf-8")) for path in paths]


def _starter(text: str) -> Starter:
    title, question = (line.removeprefix("# ") for line in text.splitlines()[:2])
    return Starter(title, question, text)
