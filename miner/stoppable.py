"""Library calls that cannot be interrupted, made in a process that can."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from types import ModuleType
from typing import Any, TypeVar

from miner.errors import InputError
from miner.jobs import POLL_SECONDS, Job

T = TypeVar("T")

_starting = threading.Lock()


class StoppableProcess:
    """A child process that makes calls one at a time, and that cancelling a job kills.

    Python code in it cannot reach the network. What a call leaves in a module stays there.
    """

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._connection, child_end = context.Pipe()
        self._process: BaseProcess = context.Process(target=_serve, args=(child_end,), daemon=True)
        with _main_module_hidden():
            self._process.start()
        child_end.close()

    @property
    def closed(self) -> bool:
        return self._connection.closed

    def call(self, job: Job, function: Callable[..., T], *arguments: object) -> T:
        """Return what the function gives in the process.

        Whatever the function raises becomes an InputError. Cancelling ends the process.
        """
        try:
            self._connection.send((function, arguments))
            while not self._connection.poll(POLL_SECONDS):
                job.check()
            answer, failure = self._connection.recv()
        except (EOFError, OSError):
            self.close()
            job.check()
            raise InputError("the process that ran it ended, perhaps for lack of memory") from None
        except BaseException:
            self.close()
            raise
        if failure:
            raise InputError(failure)
        return answer

    def close(self) -> None:
        self._process.kill()
        self._process.join()
        self._connection.close()


@contextmanager
def _main_module_hidden() -> Iterator[None]:
    """Hide the main module while a process starts.

    A spawned process first runs the main script again, which a user's may not be ready for.
    """
    with _starting:
        main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
        try:
            yield
        finally:
            sys.modules["__main__"] = main


def _serve(connection: Connection) -> None:
    """Make the calls that the parent sends, and answer each with its result and its failure."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    sys.addaudithook(_refuse_network)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    while True:
        try:
            function, arguments = connection.recv()
        except EOFError:
            return
        try:
            connection.send((function(*arguments), ""))
        except Exception as error:  # libraries raise many kinds, and the parent shows them all
            connection.send((None, " ".join(str(error).split()) or repr(error)))


def _refuse_network(event: str, _: tuple[Any, ...]) -> None:
    if event in ("socket.connect", "socket.getaddrinfo", "socket.sendto", "urllib.Request"):
        raise InputError("it tried to reach the network, but may only read the chosen data")


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
