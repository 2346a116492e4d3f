"""Loaded graphs on disk, in a form that is mapped into memory rather than read.

A file holds the text of the terms, then the arrays, then a JSON description, then the place of that
description and a checksum of everything. Whatever is wrong with a file, the graph is parsed again.
"""

import hashlib
import json
import mmap
import os
import struct
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import reduce
from pathlib import Path
from typing import Any
from zlib import crc32

import numpy as np

from miner.files.contexts import fingerprint
from miner.files.folders import cache_folder, make_room
from miner.files.writing import replacing
from miner.graph.index import Graph
from miner.graph.relation import Relation
from miner.graph.term_table import TermTable
from miner.jobs import Job
from miner.version import VERSION

FORMAT = 2
# A smaller graph is parsed about as fast as its files are compared.
SMALLEST_CACHED = 10_000

_ENDING = struct.Struct("<QI")  # the place of the description, and the checksum
_PIECE_BYTES = 2**24  # between checks for cancellation
_SAMPLE_BYTES = 2**15  # hashed at each end of a data file
_ALIGNMENT = 8  # of the arrays
_SECOND = 10**9  # in nanoseconds
_CLOCK_TICK = _SECOND // 50
_COARSE_CLOCK_TICK = 2 * _SECOND  # of file systems that keep whole seconds


class CacheEntry:
    """The place in the cache of some files, read with some settings.

    Make it before reading the files, so that a change during the reading is noticed.
    """

    def __init__(self, paths: Sequence[Path], settings: object, job: Job) -> None:
        self._paths = paths
        self._job = job
        identity = ascii([[(str(path), str(path.resolve())) for path in paths], settings])
        name = hashlib.sha256(identity.encode()).hexdigest()[:32]
        self._file = cache_folder() / "graphs" / f"{name}.graph"
        self._state = self._current_state()

    def load(self) -> tuple[Graph, list[str]] | None:
        """Return the graph and the warnings that reading it gave, or None if they are not kept."""
        with suppress(OSError, ValueError, struct.error), self._file.open("rb") as file:
            content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)
            start, checksum = _ENDING.unpack(content[-_ENDING.size :])
            pieces = self._pieces([memoryview(content)[: -_ENDING.size]])
            if reduce(lambda so_far, piece: crc32(piece, so_far), pieces, 0) != checksum:
                return None
            description = json.loads(content[start : -_ENDING.size])
            if self._state is None or description.get("state") != self._state:
                return None
            if any(
                fingerprint(Path(path)) != stored
                for path, stored in description["contexts"].items()
            ):
                return None
            with suppress(OSError):
                os.utime(self._file)
            return _graph_in(content, description), description["warnings"]
        return None

    def store(self, graph: Graph, warnings: Sequence[str], contexts: Mapping[str, str]) -> None:
        """Keep the graph, unless it is small, its files changed meanwhile, or there is no room.

        `contexts` has the fingerprint of each file in which a JSON-LD context was looked for.
        """
        if len(graph) < SMALLEST_CACHED or not self._state or self._state != self._current_state():
            return
        description = {
            "state": self._state,
            "text": len(graph.terms.text),
            "terms": len(graph.terms),
            "relations": {name: len(graph.relation(name)) for name in graph.predicates},
            "prefixes": graph.prefixes,
            "warnings": warnings,
            "contexts": contexts,
        }
        parts = [memoryview(part).cast("B") for part in _buffers_of(graph)]
        start = sum(map(len, parts))
        parts.append(memoryview(json.dumps(description).encode()))
        with suppress(OSError):
            self._file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._file.unlink(missing_ok=True)
            if not make_room(self._file.parent, "*.graph", start + len(parts[-1]) + _ENDING.size):
                return
            with replacing(self._file) as file:
                checksum = 0
                for piece in self._pieces(parts):
                    checksum = crc32(piece, checksum)
                    file.write(piece)
                file.write(_ENDING.pack(start, checksum))

    def _pieces(self, parts: Sequence[memoryview]) -> Iterator[memoryview]:
        """Yield the parts in pieces, and check for cancellation before each."""
        for part in parts:
            for start in range(0, len(part), _PIECE_BYTES):
                self._job.check()
                yield part[start : start + _PIECE_BYTES]

    def _current_state(self) -> str | None:
        """Return a hash that differs after any change to the files.

        It is None if a change could go unnoticed.
        """
        state = hashlib.sha256(f"{FORMAT} {VERSION}".encode())
        try:
            for path in self._paths:
                status = path.stat()
                sampled_whole = status.st_size <= 2 * _SAMPLE_BYTES
                if not path.is_file() or not (sampled_whole or self._outlast_clock_tick(status)):
                    return None
                marks = (status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino)
                state.update(repr(marks).encode())
                with path.open("rb") as file:
                    state.update(file.read(_SAMPLE_BYTES))
                    file.seek(max(status.st_size - _SAMPLE_BYTES, 0))
                    state.update(file.read(_SAMPLE_BYTES))
        except OSError:
            return None
        return state.hexdigest()

    def _outlast_clock_tick(self, status: os.stat_result) -> bool:
        """Wait until the next change to a file would alter its time, and tell whether it now would.

        A second change within one tick of the file system's clock leaves the same time. The tick of
        a coarse clock is too long to wait for.
        """
        changed = max(status.st_mtime_ns, status.st_ctime_ns)
        age = time.time_ns() - changed
        if changed % _SECOND == 0:
            return abs(age) > _COARSE_CLOCK_TICK
        if 0 <= age < _CLOCK_TICK:
            self._job.wait((_CLOCK_TICK - age) / _SECOND)
        return True


def _buffers_of(graph: Graph) -> Iterator[Any]:
    """Yield the graph's text and arrays, in the order in which `_graph_in` reads them."""
    terms = graph.terms
    yield from (terms.text, bytes(-len(terms.text) % _ALIGNMENT), terms.offsets, terms.hashed)
    for relation in map(graph.relation, graph.predicates):
        yield from (relation.sources, relation.targets)


def _graph_in(content: mmap.mmap, description: dict[str, Any]) -> Graph:
    """Return the graph in a mapped file, without copying its arrays."""
    position = description["text"] + -description["text"] % _ALIGNMENT

    def take(kind: type, count: int) -> np.ndarray:
        nonlocal position
        array: np.ndarray = np.frombuffer(content, kind, count, position)
        position += array.nbytes
        return array

    count = description["terms"]
    terms = TermTable(content, take(np.int64, count + 1), take(np.uint64, count))
    relations = {
        name: Relation(take(np.int32, pairs), take(np.int32, pairs))
        for name, pairs in description["relations"].items()
    }
    return Graph(terms, relations, description["prefixes"])
