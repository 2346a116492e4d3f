"""The limits on input, and the checks that enforce them.

docs/formats.md lists the limits, and a test keeps the two in step.
"""

import os
import re
import struct
import sys
from contextlib import suppress
from pathlib import Path

from miner.errors import LimitError

MEGABYTE = 2**20

MAX_ENTITY_LENGTH = 100_000
# The factor is built into expat, which applies it once a document has grown past 8 MB.
MAX_ENTITY_GROWTH = 100
MAX_COMPRESSION_RATIO = 500
ALWAYS_UNPACKED = 32 * MEGABYTE
MAX_COMPRESSION_LAYERS = 3
# An RDF list that is spelled out in XML takes two levels for each of its members.
MAX_XML_NESTING = 10_000
MAX_JSON_NESTING = 200
MAX_NESTING = 100
MAX_CONTEXTS = 200
MAX_LINE_LENGTH = 128 * MEGABYTE
MAX_TERM_LENGTH = 16 * MEGABYTE  # built into pyoxigraph
BAD_LINES_ALWAYS_SKIPPED = 20
MAX_BAD_LINE_PERCENTAGE = 5
MEMORY_LEFT_FREE = 200 * MEGABYTE
MAX_CACHE_SIZE = 4096 * MEGABYTE
MAX_DOWNLOAD = 2_000 * MEGABYTE
MAX_GRAMMAR_CHARACTERS = 1_000_000
MAX_GRAMMAR_RULES = 1_000
MAX_DERIVATION_STEPS = 1_000
MAX_PHENOTYPE_CHARACTERS = 100_000

_MEMINFO = Path("/proc/meminfo")
_CONTROL_GROUP = Path("/sys/fs/cgroup")


def check_nesting(depth: int) -> None:
    if depth > MAX_NESTING:
        raise LimitError(f"expressions may be nested {MAX_NESTING} deep at most")


def check_unpacked_size(packed: int, unpacked: int, source: object) -> None:
    if unpacked > max(ALWAYS_UNPACKED, packed * MAX_COMPRESSION_RATIO):
        raise LimitError(
            f"past the decompression limit: it unpacks to more than {MAX_COMPRESSION_RATIO} "
            "times its size; if you trust it, unpack it yourself",
            source,
        )


def check_memory(needed: float, source: object) -> None:
    """Refuse work that needs more further bytes than the machine has to spare."""
    available = available_memory()
    needed += min(needed, MEMORY_LEFT_FREE)
    if available is not None and needed > available:
        raise LimitError(
            f"past the memory limit: reading on needs {_megabytes(needed)} and "
            f"{_megabytes(available)} are available; close other programs, or put the data behind "
            "a SPARQL endpoint",
            source,
        )


def _megabytes(size: float) -> str:
    return f"{max(size, 0) / MEGABYTE:,.0f} MB"


def available_memory() -> int | None:
    """Return how many bytes of memory are available, or None where the system does not say."""
    if sys.platform == "win32":
        import ctypes

        status = ctypes.create_string_buffer(struct.pack("I", 64), 64)  # a MEMORYSTATUSEX
        if not ctypes.windll.kernel32.GlobalMemoryStatusEx(status):
            return None
        return struct.unpack_from("Q", status, 16)[0]  # its ullAvailPhys
    known = [size for size in (_on_machine(), _in_container()) if size is not None]
    return min(known, default=None)


def _on_machine() -> int | None:
    with suppress(OSError, ValueError):
        return _figure(_MEMINFO, "MemAvailable:") * 1024
    # macOS compresses and swaps on demand, so only the total means anything there.
    with suppress(OSError, ValueError, AttributeError):
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return None


def _in_container() -> int | None:
    with suppress(OSError, ValueError):  # without a limit, the file holds "max"
        limit = int((_CONTROL_GROUP / "memory.max").read_text())
        return limit - _figure(_CONTROL_GROUP / "memory.stat", "anon")
    return None


def _figure(path: Path, label: str) -> int:
    """Return the number that follows a label at the start of a line, or raise a `ValueError`."""
    match = re.search(rf"^{label}\s+(\d+)", path.read_text(), re.MULTILINE)
    if match is None:
        raise ValueError(f"{path} has no {label}")
    return int(match[1])
