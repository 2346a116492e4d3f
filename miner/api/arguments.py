"""The plain values that callers give, as the workflows take them."""

import os
import warnings
from collections.abc import Mapping
from typing import Any, TypeAlias

from miner.jobs import Job

File: TypeAlias = str | os.PathLike[str]


def as_tuple(values: Any) -> tuple[Any, ...]:
    """Return the values as a tuple. A lone text or path is one value, not its characters."""
    return (values,) if isinstance(values, str | os.PathLike) else tuple(values)


def context_pairs(contexts: Mapping[str, File] | None) -> tuple[str, ...]:
    """Return JSON-LD contexts as the command line takes them, each as URL=FILE."""
    return tuple(f"{address}={os.fspath(file)}" for address, file in (contexts or {}).items())


def warning_job() -> Job:
    """Return a job whose warnings become Python warnings."""
    return Job(on_warning=lambda message: warnings.warn(message, stacklevel=2))
