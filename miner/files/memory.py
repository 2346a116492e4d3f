"""How much more memory this process can take."""

import os
import re
import struct
import sys
from contextlib import suppress
from pathlib import Path

_MEMINFO = Path("/proc/meminfo")
_CONTROL_GROUP = Path("/sys/fs/cgroup")


def available_memory() -> int | None:
    """In bytes, or None where the system does not say."""
    if sys.platform == "win32":
        import ctypes

        status = ctypes.create_string_buffer(struct.pack("I", 64), 64)  # a MEMORYSTATUSEX
        if not ctypes.windll.kernel32.GlobalMemoryStatusEx(status):
            return None
        return struct.unpack_from("Q", status, 16)[0]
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
    found = re.search(rf"^{label}\s+(\d+)", path.read_text(), re.MULTILINE)
    return int(found[1] if found else "")
