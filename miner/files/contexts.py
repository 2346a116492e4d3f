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
    """For the window to offer to locate or download it."""

    address = ""


class Found(NamedTuple):
    context: object
    address: str  # what its own references are relative to
    folder: Path | None


@dataclass
class ContextFinder:
    """For the files of one reading. It notes each file that it looked for, for the caches."""

    job: Job
    places: Places = field(default_factory=dict)
    looked_at: dict[str, str] = field(default_factory=dict)  # a `fingerprint` for each path
    packed: Callable[[str], str | None] = lambda _: None  # a text of the same archive, by address
    used: set[str] = field(default_factory=set)  # addresses
    _read: dict[Path, object] = field(default_factory=dict)

    def find(self, reference: str, referrer: str, folder: Path | None = None) -> Found:
        """What the user chose, the file that it names, or one of its name beside the referrer."""
        address = resolve(reference, referrer)
        self.used.add(address)
        own = local_path(referrer)
        folder = folder or (own.parent if own else None)
        chosen = self.places.get(context_key(address)) or self.places.get(context_key(reference))
        for path in filter(
            None, [chosen, None if is_on_the_web(referrer) else local_path(address)]
        ):
            if self._exists(path):
                return Found(self._context_in(path), address, path.parent)
        if (text := self.packed(address)) is not None:
            return Found(context_of(text, address), address, folder)
        name = unquote(address.rpartition("/")[2])
        is_named = is_on_the_web(address) and re.fullmatch(r"[\w .-]+\.json(?:ld)?", name)
        if is_named and folder and folder / name != own and self._exists(folder / name):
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
        if path not in self._read:
            self._read[path] = context_of(read_text(path, self.job), path)
            self.used.add(path.resolve().as_uri())
        return self._read[path]


def context_of(text: str, source: object) -> object:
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
    """Empty for what is not a file that can be read."""
    try:
        return sha256(path.read_bytes()).hexdigest() if path.is_file() else ""
    except (OSError, ValueError):
        return ""


def context_key(address: str) -> str:
    """schema.org's context is named with and without the s of https and the last slash."""
    return re.sub(r"^https:", "http:", address).rstrip("#/")


def given_places(pairs: Iterable[str]) -> dict[str, Path]:
    """From `URL=FILE`, either part of which may have a `=` of its own."""
    places = {}
    for pair in pairs:
        cuts = [(pair[: sign.start()], pair[sign.end() :]) for sign in re.finditer("=", pair)]
        if not (cuts := [(address.strip(), file.strip()) for address, file in cuts if address]):
            raise InputError(f"a JSON-LD context is given as URL=FILE, which {pair!r} is not")
        # Unlike Path.is_file, this never raises.
        existing = [cut for cut in cuts if os.path.isfile(cut[1])]  # noqa: PTH113
        if not existing:
            raise InputError(f"no such file, for the JSON-LD context {cuts[-1][0]}", cuts[-1][1])
        places[context_key(existing[0][0])] = Path(existing[0][1]).absolute()
    return places
