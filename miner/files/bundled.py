"""The grammars and resources that ship with the application."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent


def _folder(name: str) -> Path:
    # A wheel holds these folders inside the package; a checkout holds them beside it.
    inside = _PACKAGE / name
    return inside if inside.is_dir() else _PACKAGE.parent / name


GRAMMARS = _folder("grammars")
RESOURCES = _folder("resources")
EXAMPLE_ONTOLOGY = RESOURCES / "example" / "world.ttl"
EXAMPLE_DATA = RESOURCES / "example" / "world-data.ttl.gz"
