"""What the user can say about how data files are read."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from miner.errors import InputError
from miner.files.contexts import Places
from miner.model.terms import NOT_IN_IRI


@dataclass(frozen=True)
class FileOptions:
    """The base IRI and JSON-LD contexts to read data files with, and which files are ontologies."""

    base: str = ""  # for the relative IRIs of every file, in place of its own address
    contexts: Places = field(default_factory=dict)
    ontologies: frozenset[Path] = frozenset()  # resolved; as data they must have the same IRIs


def checked_base(text: str) -> str:
    """Return a typed base IRI without its brackets, or refuse one that is not absolute."""
    base = text.strip().removeprefix("<").removesuffix(">")
    if base and (NOT_IN_IRI.search(base) or not re.match(r"[A-Za-z][A-Za-z0-9+.-]+:", base)):
        raise InputError(f"the base must be a whole IRI, such as http://example.org/, not {text!r}")
    return base
