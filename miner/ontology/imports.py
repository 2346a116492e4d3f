"""Supplying a missing import or JSON-LD context, at the user's word. Her choice is remembered."""

import re
import threading
import urllib.request
from collections.abc import Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from hashlib import sha256
from http.client import HTTPException
from pathlib import Path
from urllib.parse import quote

from miner.errors import InputError, LimitError
from miner.files import limits
from miner.files.contexts import context_key, context_of
from miner.files.folders import cache_folder
from miner.files.iris import is_on_the_web, resolve
from miner.files.text import read_text
from miner.files.writing import write_atomically
from miner.jobs import Job
from miner.model.terms import Term, address_of
from miner.ontology.locations import remember
from miner.ontology.ontology import Ontology
from miner.ontology.opening import open_ontology
from miner.ontology.source import OntologyFile, import_address
from miner.version import VERSION

_SILENCE = 30  # seconds that a server may send nothing
_ONTOLOGY_TYPES = (
    "application/rdf+xml, text/turtle;q=0.9, application/owl+xml;q=0.8, "
    "application/n-triples;q=0.7, application/ld+json;q=0.6, */*;q=0.1"
)
_CONTEXT_TYPES = "application/ld+json, application/json;q=0.9, */*;q=0.1"
_LINK = re.compile(r"<([^<>]*)>([^<]*)")


def locate_import(ontology: Ontology, imported: Term, path: Path, job: Job) -> Ontology:
    """Remember this file as the import, and open the ontology again."""
    OntologyFile.read(path, job, ontology.contexts)  # refuses a file that cannot be read
    remember("imports", import_address(imported), path)
    return open_ontology(ontology.path, job, ontology.contexts) if ontology.path else ontology


def download_import(ontology: Ontology, imported: Term, job: Job) -> Ontology:
    """Download this one import and reopen the ontology. Its own imports are not fetched."""
    with _downloaded(address_of(imported), _ONTOLOGY_TYPES, ".owl", job) as path:
        return locate_import(ontology, imported, path, job)


def locate_context(address: str, path: Path, job: Job) -> None:
    """Check that the file holds a JSON-LD context, and remember it for the address."""
    context_of(read_text(path, job), path)
    remember("contexts", context_key(address), path)


def download_context(address: str, job: Job) -> None:
    """Download this one context. One that it names is asked about in turn."""
    with _downloaded(address, _CONTEXT_TYPES, ".jsonld", job) as path:
        locate_context(address, path, job)


@contextmanager
def _downloaded(address: str, accepted: str, extension: str, job: Job) -> Iterator[Path]:
    """Download a file into the cache and give its path. It is deleted if the block rejects it."""
    if not is_on_the_web(address):
        raise InputError("only http and https addresses are downloaded; locate the file", address)
    content = _fetched(address, accepted, job)
    path = cache_folder() / "imports" / (sha256(address.encode()).hexdigest()[:16] + extension)
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, content)
    try:
        yield path
    except InputError as error:
        if str(error.source) == str(path):
            path.unlink()
            error.source = address
        raise


def _fetched(address: str, accepted: str, job: Job) -> bytes:
    """Download in a thread of its own, so that Stop need not wait for a silent server."""
    content, outcome = bytearray(), Future[None]()

    def fetch() -> None:
        try:
            if alternate := _read_into(content, address, accepted, job):
                content.clear()
                _read_into(content, alternate, accepted, job)
            outcome.set_result(None)
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=fetch, daemon=True).start()
    while not wait([outcome], 0.1).done:
        job.progress(f"Downloading {address}", len(content))
    try:
        outcome.result()
    except (OSError, HTTPException, ValueError) as error:
        is_http_status = hasattr(error, "code")
        reason = error if is_http_status else getattr(error, "reason", error)
        raise InputError(f"could not be downloaded: {reason}", address) from None
    return bytes(content)


def _read_into(content: bytearray, address: str, accepted: str, job: Job) -> str | None:
    """Download the address into `content`.

    If the reply is a web page that links to its JSON-LD, as schema.org's does, return that address.
    """
    headers = {"Accept": accepted, "User-Agent": f"Axiomine/{VERSION}"}
    request = urllib.request.Request(quote(address, safe="%/:?&=@+,;~#[]"), headers=headers)
    with urllib.request.build_opener(_WebRedirects).open(request, timeout=_SILENCE) as reply:
        while block := reply.read1(limits.MEGABYTE):
            job.check()
            content += block
            if len(content) > limits.MAX_DOWNLOAD:
                megabytes = limits.MAX_DOWNLOAD // limits.MEGABYTE
                raise LimitError(f"past the download limit of {megabytes:,} MB", address)
        if reply.length:
            raise InputError("the download was cut off", address)
    if reply.headers.get_content_type() == "text/html":
        for target, about in _LINK.findall(",".join(reply.headers.get_all("Link", []))):
            alternate = resolve(target, reply.url)
            if "alternate" in about and "application/ld+json" in about and is_on_the_web(alternate):
                return alternate
    return None


class _WebRedirects(urllib.request.HTTPRedirectHandler):
    """A handler that follows a redirect only to an http or https address."""

    def redirect_request(self, *arguments, **options):  # type: ignore[no-untyped-def]
        request = super().redirect_request(*arguments, **options)
        return request if request and request.type in ("http", "https") else None
