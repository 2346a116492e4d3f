"""Supplying a missing import, at the user's word. Her choice is remembered."""

import threading
import urllib.request
from concurrent.futures import Future, wait
from hashlib import sha256
from http.client import HTTPException
from pathlib import Path
from urllib.parse import quote

from miner.errors import InputError, LimitError
from miner.files import limits
from miner.files.folders import cache_folder
from miner.files.writing import write_atomically
from miner.jobs import Job
from miner.model.terms import Term, address_of
from miner.ontology.locations import remember
from miner.ontology.ontology import Ontology
from miner.ontology.opening import open_ontology
from miner.ontology.source import OntologyFile, import_address
from miner.version import VERSION

_SILENCE = 30  # seconds that a server may send nothing
_HEADERS = {
    "Accept": "application/rdf+xml, text/turtle;q=0.9, application/owl+xml;q=0.8, "
    "application/n-triples;q=0.7, application/ld+json;q=0.6, */*;q=0.1",
    "User-Agent": f"Axiomine/{VERSION}",
}


def locate_import(ontology: Ontology, imported: Term, path: Path, job: Job) -> Ontology:
    """Opens the ontology again, with this file as the import."""
    OntologyFile.read(path, job)
    remember("imports", import_address(imported), path)
    return open_ontology(ontology.path, job) if ontology.path else ontology


def can_download(imported: Term) -> bool:
    return address_of(imported).lower().startswith(("http://", "https://"))


def download_import(ontology: Ontology, imported: Term, job: Job) -> Ontology:
    """Fetches only this import. What that imports in turn is listed as missing."""
    address = address_of(imported)
    if not can_download(imported):
        raise InputError("only http and https addresses are downloaded; locate the file", address)
    content = _fetched(address, job)
    path = cache_folder() / "imports" / f"{sha256(address.encode()).hexdigest()[:16]}.owl"
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, content)
    try:
        return locate_import(ontology, imported, path, job)
    except InputError as error:
        if str(error.source) != str(path):
            raise
        path.unlink()
        raise type(error)(error.reason, address, error.line, error.column) from None


def _fetched(address: str, job: Job) -> bytes:
    """In a thread of its own, so that Stop need not wait for a silent server."""
    content, outcome = bytearray(), Future[None]()

    def fetch() -> None:
        try:
            _read_into(content, address, job)
            outcome.set_result(None)
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=fetch, daemon=True).start()
    while not wait([outcome], 0.1).done:
        job.progress(f"Downloading {address}", len(content))
    try:
        outcome.result()
    except (OSError, HTTPException, ValueError) as error:
        reason = getattr(error, "reason", error) if not hasattr(error, "code") else error
        raise InputError(f"could not be downloaded: {reason}", address) from None
    return bytes(content)


def _read_into(content: bytearray, address: str, job: Job) -> None:
    request = urllib.request.Request(quote(address, safe="%/:?&=@+,;~#[]"), headers=_HEADERS)
    with urllib.request.build_opener(_WebRedirects).open(request, timeout=_SILENCE) as reply:
        while block := reply.read1(limits.MEGABYTE):
            job.check()
            content += block
            if len(content) > limits.MAX_DOWNLOAD:
                megabytes = limits.MAX_DOWNLOAD // limits.MEGABYTE
                raise LimitError(f"past the download limit of {megabytes:,} MB", address)
        if reply.length:
            raise InputError("the download was cut off", address)


class _WebRedirects(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, *arguments, **options):  # type: ignore[no-untyped-def]
        request = super().redirect_request(*arguments, **options)
        return request if request and request.type in ("http", "https") else None
