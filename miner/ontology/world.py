"""The triples of one file in owlready2's quadstore, for any thread to read."""

from __future__ import annotations

import sqlite3
import threading
import weakref
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import closing
from functools import partial
from io import BytesIO
from pathlib import Path
from queue import SimpleQueue
from typing import Any, TypeVar

from miner.jobs import Job
from miner.model.terms import Term, Triple, is_iri, literal
from miner.ontology.disguise import hidden, hidden_lines, revealed

T = TypeVar("T")

_NAME = "urn:axiomine:file#"
_LATE_INDEXES = "SELECT name, sql FROM sqlite_master WHERE name GLOB 'index_*_[so]p'"
_BATCH_SIZE = 40_000  # loading one cannot be stopped
# As text: owlready2 would build a Python object for each entity, and convert each literal.
_SELECT = (
    "SELECT (STR(?key) AS ?name) (STR(?value) AS ?text) (ISIRI(?value) AS ?named)"
    " (LANG(?value) AS ?tag) (STR(DATATYPE(?value)) AS ?kind) { %s }"
)


class _Owner:
    """The one thread that ever touches an owlready2 World, with its queue of tasks."""

    def __init__(self) -> None:
        self.tasks: SimpleQueue[Callable[[], object]] = SimpleQueue()  # safe in a finalizer
        self._thread: threading.Thread | None = None
        self._starting = threading.Lock()

    def do(self, work: Callable[..., T], *arguments: object) -> T:
        """Have the thread do the work, and wait for its result."""
        with self._starting:
            if not (self._thread and self._thread.is_alive()):  # as after a fork
                self._thread = threading.Thread(target=self._serve, name="quadstore", daemon=True)
                self._thread.start()
        outcome = Future[T]()

        def task() -> None:
            try:
                outcome.set_result(work(*arguments))
            except BaseException as error:
                outcome.set_exception(error)

        self.tasks.put(task)
        return outcome.result()

    def _serve(self) -> None:
        while True:
            self.tasks.get()()


_OWNER = _Owner()


class Quadstore:
    """A store of one file's triples, which answers a few kinds of lookup from any thread."""

    def __init__(self, file: Path | None = None) -> None:
        """Open an empty store in memory, or for reading only, the one saved in the file."""
        self._connection, self._world = _OWNER.do(_opened, file)
        weakref.finalize(self, _OWNER.tasks.put, self._world.close).atexit = False

    @classmethod
    def of(cls, triples: Sequence[Triple], job: Job) -> Quadstore:
        """Return a new store of the triples, none of which may come twice.

        The indexes are made last, which saves a fifth of the time.
        """
        store = cls()
        indexes = store._execute(_LATE_INDEXES)
        for name, _ in indexes:
            store._execute(f"DROP INDEX {name}")
        store.add(triples, job)
        for _, definition in indexes:
            job.check()
            store._execute(definition)
        store.add([], job)  # owlready2 then tells SQLite's planner of them
        return store

    def add(self, triples: Sequence[Triple], job: Job) -> None:
        def load(lines: bytes) -> None:
            # Not `load`, which would go on to look for imports, modules and properties.
            self._world.get_ontology(_NAME).graph.parse(BytesIO(lines), "ntriples", False)

        for start in range(0, len(triples) or 1, _BATCH_SIZE):
            job.check()
            _OWNER.do(load, hidden_lines(triples[start : start + _BATCH_SIZE]))

    def attach(self, name: str, content: bytes) -> None:
        """Put named bytes into the store, to be saved with it."""
        self._execute("CREATE TABLE IF NOT EXISTS attached (name TEXT PRIMARY KEY, content BLOB)")
        self._execute("REPLACE INTO attached VALUES (?, ?)", name, content)

    def attached(self, name: str) -> bytes:
        return self._execute("SELECT content FROM attached WHERE name = ?", name)[0][0]

    def about(self, subject: Term) -> list[tuple[Term, Term]]:
        """Return the subject's properties, each with its value."""
        return self._select("{} ?key ?value", subject)

    def pairs(self, predicate: Term) -> list[tuple[Term, Term]]:
        """Return the subjects and values that the predicate links."""
        # Written in its place, owlready2 would make it an object, which fails for some types.
        return self._select("?key ?property ?value FILTER(?property = {})", predicate)

    def instances(self, kind: Term) -> list[Term]:
        return [node for node, _ in self._select("?key a {0} BIND({0} AS ?value)", kind)]

    @property
    def size(self) -> int:
        """Its size in bytes."""
        query = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
        return int(self._execute(query)[0][0])

    def copy(self) -> Quadstore:
        """Return a copy in memory, where it can be added to."""
        duplicate = Quadstore()
        _OWNER.do(duplicate._world.save)  # ends its transaction
        _OWNER.do(self._connection.backup, duplicate._connection)
        return duplicate

    def save(self, file: Path) -> None:
        def copy() -> None:
            self._world.save()
            with closing(sqlite3.connect(file)) as target:
                target.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF")
                self._connection.backup(target)

        _OWNER.do(copy)

    def _execute(self, statement: str, *values: object) -> list[Any]:
        return _OWNER.do(lambda: self._connection.execute(statement, values).fetchall())

    def _select(self, pattern: str, term: Term) -> list[tuple[Term, Term]]:
        """Return each `?key` and `?value` of a SPARQL pattern, with the term in its braces."""
        if not is_iri(term):
            return []

        def rows() -> list[Any]:
            try:
                query = self._world.prepare_sparql(_SELECT % pattern.format(hidden(term)))
            except ValueError:  # the store does not have the term
                return []
            return list(query.execute())

        return [
            (
                revealed(f"<{name}>"),
                revealed(f"<{text}>" if named else literal(text, kind and f"<{kind}>", tag)),
            )
            for name, text, named, tag, kind in _OWNER.do(rows)
        ]


def library_version() -> str:
    import owlready2

    return str(owlready2.VERSION)


def _opened(file: Path | None) -> tuple[sqlite3.Connection, Any]:
    import owlready2

    # Our own connection, since owlready2 puts a path in a URI without escaping it.
    address = f"{file.absolute().as_uri()}?immutable=1" if file else "file::memory:"
    connection = sqlite3.connect(address, uri=True, check_same_thread=False)
    make = partial(owlready2.World, connection=connection, exclusive=False)
    if file:
        return connection, make(filename=str(file), read_only=True, lock=threading.RLock())
    world = make()
    world.get_ontology(_NAME)
    return connection, world
