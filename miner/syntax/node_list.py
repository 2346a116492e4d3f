"""Reading a list of nodes, from a file with one on each line or from typed names."""

from collections.abc import Iterable
from pathlib import Path

from miner.errors import InputError
from miner.files.text import read_text
from miner.model.terms import Term
from miner.syntax.axiom_list import numbered_lines
from miner.syntax.names import Kind, Names


def read_nodes(path: Path, names: Names) -> tuple[Term, ...]:
    """Return the nodes that the file lists, in order and without repeats."""
    nodes = []
    for number, line in numbered_lines(read_text(path)):
        try:
            nodes.append(_node(line, names))
        except InputError as error:
            raise InputError(error.reason, path, number) from None
    if not nodes:
        raise InputError("it lists no node: give one IRI a line", path)
    return tuple(dict.fromkeys(nodes))


def named_nodes(texts: Iterable[str], names: Names) -> tuple[Term, ...]:
    """Return the nodes that the texts name, in order and without repeats."""
    return tuple(dict.fromkeys(_node(text, names) for text in texts))


def _node(text: str, names: Names) -> Term:
    """Return the node that the text names, ignoring any quotes that a spreadsheet has added."""
    return names.resolve(text.strip().removeprefix('"').removesuffix('"'), Kind.INDIVIDUAL)
