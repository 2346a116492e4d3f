"""Following `owl:imports` from file to file, for an ontology and for a shapes graph alike."""

from collections.abc import Callable, Collection, Iterable
from pathlib import Path
from typing import Protocol, TypeVar

from miner.errors import InputError
from miner.jobs import Job
from miner.model.terms import Term
from miner.ontology.finding import ImportFinder
from miner.ontology.ontology import MissingImport
from miner.ontology.source import import_address


class Importable(Protocol):
    """A file that imports others, and has addresses by which it can be imported."""

    @property
    def path(self) -> Path: ...
    @property
    def imports(self) -> Iterable[Term]: ...
    @property
    def addresses(self) -> Collection[str]: ...


File = TypeVar("File", bound=Importable)


def add_imports(
    files: list[File], read: Callable[[Path], File], built_in: Iterable[str], job: Job
) -> list[MissingImport]:
    """Append to `files` all that they import, and return the imports that are missing.

    The first file is the main one. The addresses in `built_in` need no file.
    """
    finder = ImportFinder(job)

    def find(address: str, importer: File) -> File | str:
        """Return the file, or else what was wrong with the first that could not be read."""
        fault = ""
        folders = dict.fromkeys(file.path.resolve().parent for file in (files[0], importer))
        for lead in finder.leads(address, list(folders)):
            try:
                file = read(lead.path)
            except InputError as error:
                fault = fault or str(error)
                continue
            if file is not importer and (not lead.is_guess or address in file.addresses):
                return file
        return fault

    missing: dict[str, MissingImport] = {}
    settled = set(built_in).union(*(file.addresses for file in files))
    for importer in files:  # which grows
        for imported in importer.imports:
            if (address := import_address(imported)) in settled:
                continue
            file_or_fault = find(address, importer)
            if isinstance(file_or_fault, str):
                missing.setdefault(address, MissingImport(imported, importer.path, file_or_fault))
                continue
            settled |= {address, *file_or_fault.addresses}
            if file_or_fault not in files:
                files.append(file_or_fault)
    return [lacking for address, lacking in missing.items() if address not in settled]
