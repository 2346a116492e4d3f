"""The user's named endpoints. They are stored without secrets."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, fields, replace
from enum import StrEnum
from pathlib import Path
from typing import Any

from miner.errors import InputError
from miner.files.folders import settings_folder
from miner.files.locking import locked
from miner.files.merging import merged_items
from miner.files.writing import write_atomically
from miner.graph.endpoint.addresses import checked_address, keys_in, with_keys
from miner.workflows.data.sources import DataSource, Way

FORMAT = 1


class Authentication(StrEnum):
    """How to sign in to an endpoint."""

    NONE = "none"
    BASIC = "basic"
    BEARER = "bearer"
    DIGEST = "digest"

    @property
    def has_user(self) -> bool:
        return self in (Authentication.BASIC, Authentication.DIGEST)


@dataclass(frozen=True)
class Connection:
    """An endpoint that the user has named, with all its settings but the secrets."""

    name: str
    address: str = ""
    graphs: tuple[str, ...] = ()
    type_property: str = ""
    subclass_property: str = ""
    asserted_only: bool = False
    way: Way = Way.AUTO
    time_cap: int = DataSource.time_cap
    authentication: Authentication = Authentication.NONE
    user: str = ""
    headers: tuple[str, ...] = ()  # their names; the values are secrets
    contact: str = ""

    def without_keys(self) -> "Connection":
        """Return the connection without the values of the keys in its address.

        Their names stay, to show that they are kept elsewhere.
        """
        names = dict.fromkeys(keys_in(checked_address(self.address)), "") if self.address else {}
        return replace(self, address=with_keys(self.address, names)) if names else self

    def source(self) -> DataSource:
        return DataSource(
            (checked_address(self.address),),
            self.graphs,
            self.type_property,
            self.subclass_property,
            self.asserted_only,
            self.way.value,
            self.time_cap,
        )


PRESETS = (
    Connection("DBpedia", "https://dbpedia.org/sparql", ("http://dbpedia.org",), way=Way.SAMPLE),
    Connection(
        "Wikidata",
        "https://query.wikidata.org/sparql",
        type_property="wdt:P31",
        subclass_property="wdt:P279",
        way=Way.SAMPLE,
        time_cap=60,
    ),
)


def connections_file() -> Path:
    return settings_folder() / "endpoints.json"


def load_connections() -> list[Connection]:
    """Return the user's list of endpoints, or the presets until she has saved one."""
    path = connections_file()
    try:
        document = json.loads(path.read_bytes())
        if document["format"] > FORMAT:
            raise InputError("this list of endpoints needs a newer Axiomine", path)
        return [_connection(stored) for stored in document["endpoints"]]
    except FileNotFoundError:
        return list(PRESETS)
    except (ValueError, TypeError, KeyError, RecursionError) as error:
        raise InputError(f"the list of endpoints is damaged: {error}", path) from None


def save_connections(connections: Sequence[Connection]) -> None:
    document = {
        "format": FORMAT,
        "endpoints": [asdict(connection.without_keys()) for connection in connections],
    }
    path = connections_file()
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, json.dumps(document, ensure_ascii=False, indent=2).encode())
    with suppress(OSError):  # an address may hold a key that its name does not give away
        path.chmod(0o600)


def update_connections(before: Sequence[Connection], after: Sequence[Connection]) -> None:
    """Store the changes from one list to the other, and keep what another window has stored.

    An endpoint that both have changed is then listed twice.
    """
    with locked(connections_file()):
        ours = [connection.without_keys() for connection in after]
        save_connections(merged_items(before, ours, load_connections()))


def _connection(stored: dict[str, Any]) -> Connection:
    """Read a stored connection, in which each value must have the type of its default."""
    name = stored["name"]
    if not isinstance(name, str):
        raise TypeError('"name" has a value of the wrong type')
    usual = Connection(name)
    values = {}
    for field in fields(Connection):
        default = getattr(usual, field.name)
        value = stored.get(field.name, default)
        if isinstance(default, StrEnum) or (isinstance(default, tuple) and isinstance(value, list)):
            value = type(default)(value)
        items = value if isinstance(value, tuple) else ()
        if type(value) is not type(default) or not all(isinstance(item, str) for item in items):
            raise TypeError(f'"{field.name}" has a value of the wrong type')
        values[field.name] = value
    return Connection(**values)
