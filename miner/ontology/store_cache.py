"""Quadstores on disk, one for each large ontology file, so that it is parsed only once.

A store's name holds the file that it is for, a digest of the text that it was made from, and its
own checksum. It appears whole, by renaming, and is never written to again. So any number of
processes may share it, and whatever is wrong with it, the text is parsed again.
"""

import hashlib
import os
import sqlite3
from contextlib import suppress
from pathlib import Path
from zlib import crc32

from miner.files.folders import cache_folder, make_room
from miner.files.limits import MEGABYTE
from miner.files.text import Document
from miner.jobs import Job
from miner.ontology.world import Quadstore, library_version
from miner.version import VERSION

FORMAT = 3


class StoreEntry:
    """The place in the cache for the store of one document, as it was read with these settings."""

    def __init__(self, document: Document, settings: object, job: Job) -> None:
        self._job = job
        self._folder = cache_folder() / "ontologies"
        self._place = _digest(ascii([str(document.member.path.resolve()), settings]))
        versions = ascii([FORMAT, VERSION, library_version(), document.base])
        self._stem = f"{self._place}-{_digest(versions, document.text)}"

    def load(self) -> Quadstore | None:
        """Return the kept store, or None if there is none with a right checksum."""
        with suppress(OSError, sqlite3.Error):
            for file in self._folder.glob(f"{self._stem}-*.quads"):
                if file == self._name_for(file):
                    with suppress(OSError):
                        os.utime(file)
                    return Quadstore(file)
        return None

    def keep(self, store: Quadstore) -> Quadstore:
        """Save the store in place of older ones and return the copy on disk.

        If it cannot be saved, as when there is no room, return the store itself.
        """
        temporary = self._folder / f".{os.urandom(8).hex()}.tmp"
        try:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            for outdated in self._folder.glob(f"{self._place}-*.quads"):
                with suppress(OSError):  # Windows keeps a file that is open
                    outdated.unlink()
            if make_room(self._folder, "*.quads", store.size):
                store.save(temporary)
                return Quadstore(temporary.replace(self._name_for(temporary)))
        except (OSError, sqlite3.Error):
            pass
        finally:
            with suppress(OSError):
                temporary.unlink()
        return store

    def _name_for(self, file: Path) -> Path:
        """Return the name that the file should have, which ends in its checksum."""
        checksum = 0
        with file.open("rb") as content:
            while block := content.read(MEGABYTE):
                self._job.check()
                checksum = crc32(block, checksum)
        return self._folder / f"{self._stem}-{checksum:08x}.quads"


def _digest(*texts: str) -> str:
    digest = hashlib.sha256()
    for text in texts:
        for start in range(0, len(text), MEGABYTE):
            digest.update(text[start : start + MEGABYTE].encode(errors="surrogatepass"))
    return digest.hexdigest()[:32]
