"""Finding the file for an import on this machine. Nothing here touches the network."""

import re
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from miner.errors import InputError
from miner.files.compression import is_hidden, open_container, unpacked_name
from miner.files.iris import resolve
from miner.files.sniffing import extension_of, syntax_of_name
from miner.files.text import read_text
from miner.jobs import Job
from miner.ontology.locations import recall
from miner.syntax.owl.xml_tree import Element, read_xml

CATALOG_NAME = "catalog-v001.xml"

_HEADER = re.compile(
    r"(?:owl[:#;]|[<)]|^)[ \t]*Ontology\b|^(?:format-version|ontology):", re.MULTILINE
)
_LOCAL_FILE = re.compile(r"file:(?://(?:localhost)?)?(/(?![/\\])[^?#]*)", re.IGNORECASE)
_HEAD_SIZE = 2**17


class Lead(NamedTuple):
    path: Path
    is_guess: bool = False  # it counts only if the file turns out to have the wanted IRI


class ImportFinder:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._catalogs: dict[Path, list[Element]] = {}
        self._heads: dict[Path, dict[Path, str]] = {}

    def leads(self, address: str, folders: list[Path]) -> Iterator[Lead]:
        """Best first: catalogs, a relative import, files beside it, what the user once chose."""
        for folder in folders:
            yield from map(Lead, self._catalogued(address, folder / CATALOG_NAME))
        if path := local_path(address):
            yield Lead(path)
        name = unquote(address.rpartition("/")[2])
        mention = re.compile(rf"""{re.escape(address)}[#/]?[>"']""")
        beside = {path: head for folder in folders for path, head in self._beside(folder).items()}
        for path, head in beside.items():
            if mention.search(head) or _stem(path.name) == _stem(name):
                yield Lead(path, is_guess=True)
        if path := recall("imports", address, self._job):
            yield Lead(path)
        yield from (Lead(path) for path in beside if unpacked_name(path.name) == name)

    def _catalogued(self, address: str, catalog: Path) -> Iterator[Path]:
        catalogs = [catalog]
        for current in catalogs:
            for entry in self._entries(current):
                attribute = entry.attributes.get
                start, target = attribute("uriStartString", ""), None
                if entry.local_name == "uri" and attribute("name", "").rstrip("#/") == address:
                    target = attribute("uri")
                elif entry.local_name == "rewriteURI" and start and address.startswith(start):
                    target = attribute("rewritePrefix", "") + address.removeprefix(start)
                elif entry.local_name == "nextCatalog":
                    further = local_path(resolve(attribute("catalog", ""), entry.base))
                    catalogs += [further] if further and further not in catalogs else []
                if target and (path := local_path(resolve(target, entry.base))):
                    yield path

    def _entries(self, catalog: Path) -> list[Element]:
        if catalog not in self._catalogs:
            entries = self._catalogs[catalog] = []
            try:
                if catalog.is_file():
                    # Catalogs often name the OASIS DTD, which adds nothing to them.
                    text = re.sub(r"<!DOCTYPE[^\[>]*>", "", read_text(catalog, self._job))
                    entries.append(read_xml(text, catalog.absolute().as_uri(), self._job))
            except InputError as error:
                self._job.warn(f"{InputError(error.reason, catalog, error.line)}; it is ignored")
            for entry in entries:
                entries += entry.children
        return self._catalogs[catalog]

    def _beside(self, folder: Path) -> dict[Path, str]:
        """The ontologies in the folder and in its `imports` folder, with how each starts."""
        if folder not in self._heads:
            heads = self._heads[folder] = {}
            for path in sorted(folder.glob("*")) + sorted(folder.glob("imports/*")):
                self._job.check()
                extension = extension_of(path.name)
                named = syntax_of_name(path.name) or extension in ("", ".xml", ".json")
                if named and not is_hidden(path.name) and _HEADER.search(head := _head(path)):
                    heads[path] = head
        return self._heads[folder]


def local_path(address: str) -> Path | None:
    """None for what is not a file, and for a file on another host."""
    if not (found := _LOCAL_FILE.match(address)):
        return None
    path = unquote(found[1]).replace("\\", "/")
    if path.startswith("//") or "\0" in path:
        return None
    return Path(path[1:] if re.match(r"/[A-Za-z]:", path) else path)


def _stem(name: str) -> str:
    return unpacked_name(name).removesuffix(extension_of(name))


def _head(path: Path) -> str:
    with suppress(InputError), open_container(path) as container:
        for member in container.members[:1]:
            with closing(container.blocks(member)) as blocks:  # type: ignore[type-var]
                # Without its zero bytes, UTF-16 reads well enough to be searched.
                return (
                    next(blocks, b"")[:_HEAD_SIZE].replace(b"\0", b"").decode("utf-8-sig", "ignore")
                )
    return ""
