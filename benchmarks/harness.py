"""What benchmarks share: timing whole processes, and reporting figures against targets."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

AXIOMINE = [sys.executable, "-m", "desktop"]


class Skipped(Exception):
    """A benchmark cannot run here, and why."""


@dataclass(frozen=True)
class Figure:
    work: str
    measured: str
    target: str = ""
    met: bool | None = None


@dataclass(frozen=True)
class Process:
    seconds: float
    megabytes: float
    output: str
    cpu_seconds: float


def corpus() -> Path:
    if not (folder := os.environ.get("AXIOMINE_CORPUS")):
        raise Skipped("set AXIOMINE_CORPUS to the folder of public test data")
    return Path(folder).resolve()


def timed(work: Callable[[], T]) -> tuple[float, T]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def run_process(
    command: Sequence[object],
    environment: Mapping[str, str] | None = None,
    allowed_statuses: Sequence[int] = (0,),
) -> Process:
    """The wall time, peak memory and standard output of a whole process."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryDirectory() as folder:
        # A child inherits its parent's peak memory, so a small process starts and measures it.
        figures = Path(folder, "figures")
        meter = [sys.executable, "-S", "-c", _METER, figures, *command]
        variables = {**os.environ, **(environment or {})}
        status = subprocess.run(list(map(str, meter)), stdout=output, env=variables).returncode
        if status not in allowed_statuses:
            raise RuntimeError(f"{command} ended with status {status}")
        seconds, kilobytes, cpu_seconds = map(float, figures.read_text().split())
        output.seek(0)
        return Process(seconds, kilobytes / 1024, output.read(), cpu_seconds)


_METER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
with open(sys.argv[1], "w") as figures:
    cpu_seconds = usage.ru_utime + usage.ru_stime
    print(time.perf_counter() - start, usage.ru_maxrss, cpu_seconds, file=figures)
sys.exit(os.waitstatus_to_exitcode(status))
"""
