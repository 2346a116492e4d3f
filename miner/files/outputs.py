"""The kinds of file that are written whole, each known by how it starts."""

import re
from enum import StrEnum
from pathlib import Path

from miner.errors import InputError
from miner.files.listing import DataFile

_OPENING_SIZE = 2**18


class Output(StrEnum):
    """A kind of file that Axiomine writes whole. The values are the words that messages use."""

    RUN = "run file"
    PROJECT = "project"
    TABLE = "table"
    REPORT = "validation report"
    PAGE = "page"
    IMAGE = "image"
    QUERY_LOG = "query log"
    GRAMMAR = "grammar"
    REPAIRS = "list of repairs"
    SHEX = "ShEx schema"
    JUNIT = "JUnit report"
    OTHER = "output"


# Two files of a kind are alike only if they also agree in the pattern's group.
_OPENINGS = {
    Output.RUN: rb'\{\s*"(?:format"\s*:\s*\d+\s*,\s*"method|candidates)"',
    Output.PROJECT: rb'\{\s*"axiomine_project"',
    Output.TABLE: rb"([\w ]+,[\w ]+),[\w ,]*\r?\n",
    Output.REPORT: rb"(?:@prefix .*\s+)*+\[\] a \S+ValidationReport\b"
    rb"|<!DOCTYPE html>(?s:.{,2000}?)<title>Validation: ",
    Output.PAGE: rb'<!DOCTYPE html>(?s:.{,200}?)<meta http-equiv="Content-Security-Policy"',
    Output.IMAGE: rb"\x89PNG|\xff\xd8\xff|(?:<\?xml[^>]*>\s*)?<svg\b",
    Output.JUNIT: rb"(?:<\?xml[^>]*>\s*)?<testsuites?\b",
    Output.QUERY_LOG: rb"# \d\d:\d\d:\d\d ",
    Output.REPAIRS: rb"# Repairs for ",
    Output.SHEX: rb"# ShEx schema, written by ",
    Output.GRAMMAR: rb"(?:\s+|#.*)*+[^\s:]+\s*::?=",
}


def kind_of(content: bytes) -> tuple[Output, bytes]:
    """Return the kind of output that some content is, and its variety.

    The variety sets it apart within its kind, such as the first headings of a table.
    """
    opening = content[:_OPENING_SIZE].removeprefix(b"\xef\xbb\xbf").lstrip()
    for kind, pattern in _OPENINGS.items():
        if match := re.match(pattern, opening):
            return kind, b"".join(match.groups())
    return Output.OTHER, b""


def check_replaces_own_kind(path: Path, kind: Output, variety: bytes = b"") -> None:
    """Refuse to replace a file, unless it is empty or an earlier output of the same kind."""
    if not path.is_file():
        return
    with path.open("rb") as file:
        opening = file.read(_OPENING_SIZE)
    its_kind, its_variety = kind_of(opening)
    if its_kind == Output.OTHER and opening.strip() and DataFile(path, is_named=False).holds_data():
        raise InputError("this file holds RDF or OWL, which would be lost; choose another", path)
    if opening.strip() and (its_kind != kind or variety not in (b"", its_variety)):
        reason = f"this file is no earlier {kind} of this kind, and would be lost; choose another"
        raise InputError(reason, path)
