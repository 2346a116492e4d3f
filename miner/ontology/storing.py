"""Putting an ontology file into a quadstore, or finding it in the one that was kept."""

import json
import sqlite3
from collections.abc import Sequence
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from miner.errors import InputError
from miner.files.contexts import Places
from miner.files.sniffing import Syntax, detect_syntax
from miner.files.text import Document, read_document
from miner.jobs import Job, Subjob
from miner.model.terms import Triple
from miner.ontology.outline import outline_and_stored, packed, unpacked
from miner.ontology.source import OntologyFile, context_fingerprints, parse_document
from miner.ontology.store_cache import StoreEntry
from miner.ontology.world import Quadstore

# In characters. A shorter text is parsed in under half a second.
SMALLEST_KEPT = 4_000_000
_PATH = "\0"  # stands for the file's path, as it was given, in a warning that is kept


def open_file(path: Path, job: Job, is_main: bool, contexts: Places | None = None) -> OntologyFile:
    """Read one file of an ontology. A large one comes from the cache, or is put there."""
    job.progress(f"Reading {path.name}")
    document = read_document(path, job, contexts)
    syntax = detect_syntax(document.text, str(path))
    # The files of one ontology share no blank node, whichever of them come from the cache.
    mark = "" if is_main else sha256(bytes(path.resolve())).hexdigest()[:8]
    if len(document.text) < SMALLEST_KEPT:
        return OntologyFile.parsed(document, syntax, job, mark)
    entry = _entry(document, syntax, mark, job)
    if not (store := entry.load()):
        return _parse_and_keep(document, syntax, job, mark, entry)
    prefixes, warnings = _prefixes_and_warnings(store)
    for warning in warnings:
        job.warn(warning.replace(_PATH, str(path), 1) if warning[0] == _PATH else warning)
    outline = unpacked(store.attached("outline"))
    return OntologyFile(path, document, syntax, prefixes, outline, store, mark)


def _parse_and_keep(
    document: Document, syntax: Syntax, job: Job, mark: str, entry: StoreEntry
) -> OntologyFile:
    """Parse a large file and keep its store in the cache, with its outline and warnings."""
    path, parsing = document.member.path, Subjob(job)
    triples, prefixes = parse_document(document, syntax, parsing, mark, axiom_notes=False)
    outline, stored = outline_and_stored(triples)
    del triples
    store, name = Quadstore.of(stored, job), str(path)
    del stored
    warnings = [
        warning.replace(name, _PATH, 1) if warning.startswith(name) else warning
        for warning in parsing.warnings
    ]
    store.attach("reading", json.dumps([prefixes, warnings]).encode())
    store.attach("outline", packed(outline))
    return OntologyFile(path, document, syntax, prefixes, outline, entry.keep(store), mark)


def carry_over(file: OntologyFile, content: bytes, added: Sequence[Triple]) -> None:
    """Keep a saved file's store with the added triples, so that it is not parsed again.

    `content` is what was written, and was proved to hold the old triples and exactly these.
    """
    if not file.kept:
        return
    _, warnings = _prefixes_and_warnings(file.kept)
    if warnings:  # the lines that they name have moved
        return
    with suppress(InputError, sqlite3.Error):  # the save itself has succeeded
        document = read_document(file.path)
        if document.encode(document.text) == content:
            store, job = file.kept.copy(), Job()
            outline, stored = outline_and_stored(added)
            store.add(stored, job)
            store.attach("outline", packed(list(dict.fromkeys([*file.outline, *outline]))))
            _entry(document, file.syntax, file.blank_mark, job).keep(store)


def _entry(document: Document, syntax: Syntax, mark: str, job: Job) -> StoreEntry:
    settings = (syntax.name, mark, context_fingerprints(document, syntax, job))
    return StoreEntry(document, settings, job)


def _prefixes_and_warnings(store: Quadstore) -> tuple[dict[str, str], list[str]]:
    """Return the prefixes and the warnings that parsing gave when the store was made."""
    prefixes, warnings = json.loads(store.attached("reading"))
    return prefixes, warnings
