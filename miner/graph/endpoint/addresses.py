"""The address of an endpoint, and who may be given its credentials."""

from base64 import b64encode
from dataclasses import dataclass, field
from urllib.parse import quote, urlsplit, urlunsplit

from miner.errors import InputError

_DEFAULT_PORTS = {"http": 80, "https": 443}


@dataclass(frozen=True, slots=True)
class Credentials:
    """A password if there is a user, or else a bearer token."""

    secret: str = field(repr=False)
    user: str = ""

    def __post_init__(self) -> None:
        if not self.user and not (self.secret.isascii() and self.secret.isprintable()):
            raise InputError("the token holds a line break or a character that is not ASCII")

    @property
    def header(self) -> str:
        if not self.user:
            return f"Bearer {self.secret}"
        return f"Basic {b64encode(f'{self.user}:{self.secret}'.encode()).decode()}"


def checked_address(text: str) -> str:
    """The address as HTTP needs it. The messages never repeat it, as it may hold a password."""
    try:
        parts = urlsplit(text.strip())
        host, _ = (parts.hostname or "").encode("idna"), parts.port
    except ValueError:
        raise InputError("the endpoint's address has no valid host and port") from None
    if parts.scheme not in _DEFAULT_PORTS or not host or b" " in host:
        raise InputError("an endpoint's address starts with http:// or https:// and a host")
    if parts.username is not None:
        raise InputError(
            "leave the user and password out of the endpoint's address, where they would be "
            "stored; choose Basic authentication (--auth basic) instead"
        )
    path, query = (quote(part, safe="%/:=&?~+!$,;'@()*[]") for part in (parts.path, parts.query))
    return urlunsplit((parts.scheme, parts.netloc, path, query, ""))


def shown_address(address: str) -> str:
    """Without parameters, where some services put a key."""
    parts = urlsplit(address)
    return urlunsplit((parts.scheme, parts.netloc.rpartition("@")[2], parts.path, "", ""))


def may_share_credentials(chosen: str, redirected: str) -> bool:
    """Only the same host and port, or their upgrade from plain HTTP to HTTPS."""
    first, second = _origin(chosen), _origin(redirected)
    return first == second or (first, second) == (("http", first[1], 80), ("https", first[1], 443))


def _origin(address: str) -> tuple[str, str | None, int]:
    parts = urlsplit(address)
    return parts.scheme, parts.hostname, parts.port or _DEFAULT_PORTS[parts.scheme]
