"""Finding the file for an import on this machine. Nothing here touches the network."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from miner.errors import InputError
from miner.files.compression import is_hidden, open_container, unpacked_name
from miner.files.iris import local_path, resolve
from miner.files.sniffing import extension_of, syntax_of_name
from miner.files.text import read_text
from miner.jobs import Job
from miner.ontology.locations import recall
from miner.syntax.owl.xml_tree import Element, read_xml

CATALOG_NAME = "catalog-v001.xml"

_HEADER = re.compile(
    r"(?:owl[:#;]|[<)]|^)[ \t]*Ontology\b|^(?:format-version|ontology):", re.MULTILINE
)
# A file that only imports an address is not worth reading to see whether it has it.
_IMPORT = re.compile(r"""(?:imports>?|Import)[\s(:]*+(?:rdf:resource=)?["'<][^\s"'<>]*+""")
_HEAD_SIZE = 2**17
_MOST_FOLDERS, _MOST_FILES = 2_000, 1_000


class Lead(NamedTuple):
    """A file that may be the one that an import means."""

    path: Path
    is_guess: bool = False  # it counts only if the file turns out to have the wanted IRI


class ImportFinder:
    """A finder of the local files that an import may mean, which reads each file's start once."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._catalogs: dict[Path, list[Element]] = {}
        self._heads: dict[Path, str] = {}
        self._subtrees: dict[Path, dict[Path, str]] = {}

    def leads(self, address: str, folders: list[Path]) -> Iterator[Lead]:
        """Yield the files that the address may mean, best first.

        They come from catalogs, a relative import, the files in the folders, the user's earlier
        choice, the files further down, and last any file in the folders with the very name.
        """
        for folder in folders:
            yield from map(Lead, self._catalogued(address, folder / CATALOG_NAME))
        if path := local_path(address):
            yield Lead(path)
        name = unquote(address.rpartition("/")[2])
        mention = re.compile(rf"""{re.escape(address)}[#/]?[>"']""")
        beside = {path: head for folder in folders for path, head in self._beside(folder).items()}

        def guesses(heads: dict[Path, str]) -> Iterator[Lead]:
            for path, head in heads.items():
                if mention.search(head) or _stem(path.name) == _stem(name):
                    yield Lead(path, is_guess=True)

        yield from guesses(beside)
        if path := recall("imports", address, self._job):
            yield Lead(path)
        for folder in folders:
            yield from guesses(self._below(folder))
        yield from (Lead(path) for path in beside if unpacked_name(path.name) == name)

    def _catalogued(self, address: str, catalog: Path) -> Iterator[Path]:
        """Yield the files that an XML catalog, and those it points to, give for the address."""
        catalogs = [catalog]
        for current in catalogs:  # which grows
            for entry in self._entries(current):
                attribute = entry.attributes.get
                start, target = attribute("uriStartString", ""), None
                if entry.local_name == "uri" and attribute("name", "").rstrip("#/") == address:
                    target = attribute("uri")
                elif entry.local_name == "rewriteURI" and start and address.startswith(start):
                    target = attribute("rewritePrefix", "") + address.removeprefix(start)
                elif entry.local_name == "nextCatalog":
                    further = local_path(resolve(attribute("catalog", ""), entry.base))
                    if further and further not in catalogs:
                        catalogs.append(further)
                if target and (path := local_path(resolve(target, entry.base))):
                    yield path

    def _entries(self, catalog: Path) -> list[Element]:
        """Return all the elements of a catalog, or none if it is missing or cannot be read."""
        if catalog not in self._catalogs:
            entries = self._catalogs[catalog] = []
            try:
                if _is_file(catalog):
                    # Catalogs often name the OASIS DTD, which adds nothing to them.
                    text = re.sub(r"<!DOCTYPE[^\[>]*>", "", read_text(catalog, self._job))
                    entries.append(read_xml(text, catalog.absolute().as_uri(), self._job))
            except InputError as error:
                self._job.warn(f"{InputError(error.reason, catalog, error.line)}; it is ignored")
            for entry in entries:  # which grows
                entries += entry.children
        return self._catalogs[catalog]

    def _beside(self, folder: Path) -> dict[Path, str]:
        """Return the ontologies in the folder and its `imports` folder, with how each starts."""
        return self._ontologies(sorted(folder.glob("*")) + sorted(folder.glob("imports/*")))

    def _below(self, folder: Path) -> dict[Path, str]:
        """Return the ontologies in the folder's subfolders, with how each starts."""
        if folder not in self._subtrees:
            self._subtrees[folder] = self._ontologies(_files_below(folder, self._job))
        return self._subtrees[folder]

    def _ontologies(self, paths: Iterable[Path]) -> dict[Path, str]:
        """Return the files that start like an ontology, each with that start less its imports."""
        heads = {}
        for path in filter(_may_be_ontology, paths):
            self._job.check()
            if path not in self._heads:
                head = _head(path) if _is_file(path) else ""
                self._heads[path] = _IMPORT.sub("", head) if _HEADER.search(head) else ""
            if self._heads[path]:
                heads[path] = self._heads[path]
        return heads


def _is_file(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113 - unlike Path.is_file, it never raises


def _may_be_ontology(path: Path) -> bool:
    named = syntax_of_name(path.name) or extension_of(path.name) in ("", ".xml", ".json")
    return bool(named) and not is_hidden(path.name)


def _files_below(folder: Path, job: Job) -> list[Path]:
    """Return the files in subfolders that are named like RDF or OWL, the nearest first.

    Their number is limited, since the folder may be a whole home directory.
    """
    folders, files = [folder], list[Path]()
    for current in islice(folders, _MOST_FOLDERS):  # which grow
        job.check()
        with suppress(OSError), os.scandir(current) as entries:
            for entry in sorted(entries, key=lambda entry: entry.name):
                if entry.is_dir(follow_symlinks=False):
                    if not is_hidden(entry.name):
                        folders.append(Path(entry))
                elif current != folder and syntax_of_name(entry.name):
                    files.append(Path(entry))
    return files[:_MOST_FILES]


def _stem(name: str) -> str:
    return unpacked_name(name).removesuffix(extension_of(name))


def _head(path: Path) -> str:
    """Return the start of a file's text, unpacked, or "" if it cannot be read."""
    with suppress(InputError), open_container(path) as container:
        for member in container.members[:1]:
            with closing(container.blocks(member)) as blocks:  # type: ignore[type-var]
                start = next(blocks, b"")[:_HEAD_SIZE]
                # Without its zero bytes, UTF-16 reads well enough to be searched.
                return start.replace(b"\0", b"").decode("utf-8-sig", "ignore")
    return ""
