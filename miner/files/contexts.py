"""Finding the JSON-LD contexts that a file names by address. Nothing here touches the network."""

import json
import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple, TypeAlias
from urllib.parse import unquote

from miner.errors import InputError
from miner.files.iris import is_on_the_web, local_path, resolve
from miner.files.text import read_text
from miner.jobs import Job

Places: TypeAlias = Mapping[str, Path]  # by `context_key`


class MissingContext(InputError):
    """The error for a context that has no file. The window offers to locate or download it."""

    address = ""


class Found(NamedTuple):
    """A context, with what is needed to find those that it refers to."""

    context: object
    address: str  # what its own references are relative to
    folder: Path | None


@dataclass
class ContextFinder:
    """A finder of the contexts for the files of one reading.

    It notes each file that it looked for, so that a cache can tell when one has changed.
    """

    job: Job
    places: Places = field(default_factory=dict)
    looked_at: dict[str, str] = field(default_factory=dict)  # a `fingerprint` for each path
    packed: Callable[[str], str | None] = lambda _: None  # a text of the same archive, by address
    used: set[str] = field(default_factory=set)  # addresses
    _contexts: dict[Path, object] = field(default_factory=dict)  # those read so far

    def find(self, reference: str, referrer: str, folder: Path | None = None) -> Found:
        """Return the context that the document at `referrer` names, or raise `MissingContext`.

        It tries, in turn, the file that the user chose, the local file that the reference names,
        an entry of the same archive, and a file of the same name beside the referrer.
        """
        address = resolve(reference, referrer)
        self.used.add(address)
        referring_file = local_path(referrer)
        folder = folder or (referring_file.parent if referring_file else None)
        chosen = self.places.get(context_key(address)) or self.places.get(context_key(reference))
        named_file = None if is_on_the_web(referrer) else local_path(address)
        for path in filter(None, [chosen, named_file]):
            if self._exists(path):
                return Found(self._context_in(path), address, path.parent)
        if (text := self.packed(address)) is not None:
            return Found(context_of(text, address), address, folder)
        name = unquote(address.rpartition("/")[2])
        is_file_name = is_on_the_web(address) and re.fullmatch(r"[\w .-]+\.json(?:ld)?", name)
        if (
            is_file_name
            and folder
            and folder / name != referring_file
            and self._exists(folder / name)
        ):
            self.job.warn(f"the JSON-LD context {address} is read from {folder / name}")
            return Found(self._context_in(folder / name), address, folder)
        shown = address if is_on_the_web(address) else reference
        cause = f"{chosen} is gone" if chosen else "no file for it was found"
        missing = MissingContext(
            f"the JSON-LD context {shown!r} is missing: {cause}; give one with "
            f"--context {shown}=FILE, or supply it once in the window"
        )
        missing.address = address
        raise missing

    def _exists(self, path: Path) -> bool:
        if str(path) not in self.looked_at:
            self.looked_at[str(path)] = fingerprint(path)
        return bool(self.looked_at[str(path)])

    def _context_in(self, path: Path) -> object:
        if path not in self._contexts:
            self._contexts[path] = context_of(read_text(path, self.job), path)
            self.used.add(path.resolve().as_uri())
        return self._contexts[path]


def context_of(text: str, source: object) -> object:
    """Return the value of `@context` in a JSON document."""
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        reason = f"this is not a JSON-LD context: {error.msg}"
        raise InputError(reason, source, error.lineno, error.colno) from None
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or "@context" not in document:
        raise InputError('this is not a JSON-LD context: it has no "@context"', source)
    return document["@context"]


def fingerprint(path: Path) -> str:
    """Return a hash of a file's bytes, or an empty string if it is no file that can be read."""
    try:
        return sha256(path.read_bytes()).hexdigest() if path.is_file() else ""
    except (OSError, ValueError):
        return ""


def context_key(address: str) -> str:
    """Return an address in the form by which its context is looked up.

    schema.org's context is named with and without the s of https and the last slash.
    """
    return re.sub(r"^https:", "http:", address).rstrip("#/")


def given_places(pairs: Iterable[str]) -> dict[str, Path]:
    """Return the file for each context, from `URL=FILE` pairs.

    Either part may have a `=` of its own, so a pair is cut at the first that leaves an existing
    file.
    """
    places = {}
    for pair in pairs:
        cuts = [(pair[: sign.start()], pair[sign.end() :]) for sign in re.finditer("=", pair)]
        if not (cuts := [(address.strip(), file.strip()) for address, file in cuts if address]):
            raise InputError(f"a JSON-LD context is given as URL=FILE, which {pair!r} is not")
        # Unlike Path.is_file, this never raises.
        existing = [(address, file) for address, file in cuts if os.path.isfile(file)]  # noqa: PTH113
        if not existing:
            address, file = cuts[-1]
            raise InputError(f"no such file, for the JSON-LD context {address}", file)
        address, file = existing[0]
        places[context_key(address)] = Path(file).absolute()
    return places
