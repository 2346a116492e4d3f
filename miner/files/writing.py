"""Replacing a file safely."""

from pathlib import Path

from miner.errors import InputError


def write_atomically(path: Path, content: bytes) -> None:
    temporary = path.with_name(path.name + ".tmp")
    temporary.write_bytes(content)
    temporary.replace(path)


def check_output(path: Path, inputs: list[Path]) -> None:
    """Refuses an output that would overwrite an input."""
    if path.resolve() in [one.resolve() for one in inputs]:
        raise InputError("this is one of the inputs; choose another file", path)
