"""The address of an endpoint, the parameters sent to it, and who may be given its credentials."""

import math
import re
from collections.abc import Mapping
from urllib.parse import quote, urlsplit, urlunsplit

from miner.errors import InputError
from miner.graph.endpoint.transport import Reply

_DEFAULT_PORTS = {"http": 80, "https": 443}
_NAME_OF_A_KEY = re.compile("key|token|pass|pwd|secret|auth|signature|^sig$", re.IGNORECASE)

# RDF4J, GraphDB and AllegroGraph; Blazegraph; Stardog.
WITHOUT_INFERENCE = {"infer": "false", "includeInferred": "false", "reasoning": "false"}

# By signs in the address or the headers: how `timeout` is written for a number of seconds.
_TIMEOUTS = {
    "virtuoso": "{}000",
    "stardog": "{}000",
    "qlever": "{}s",
    "fuseki": "{}",
    "graphdb|rdf4j|/repositories/": "{}",
    r"blazegraph|/bigdata/|x-first-solution-millis|//query[\w-]*\.wikidata\.org/": "{}",
}


def checked_address(text: str) -> str:
    """Return the address as HTTP needs it, or refuse it.

    The messages never repeat it, as it may hold a password.
    """
    try:
        parts = urlsplit(text.strip())
        host, _ = (parts.hostname or "").encode("idna"), parts.port  # reading the port checks it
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
    """Return the address without a user, and without parameters, where some services put a key."""
    parts = urlsplit(address)
    return urlunsplit((parts.scheme, parts.netloc.rpartition("@")[2], parts.path, "", ""))


def keys_in(address: str) -> dict[str, str]:
    """Return the parameters whose names suggest a secret, with their values as written."""
    pairs = (parameter.partition("=") for parameter in urlsplit(address).query.split("&"))
    return {name: value for name, sign, value in pairs if sign and _NAME_OF_A_KEY.search(name)}


def with_keys(address: str, keys: Mapping[str, str]) -> str:
    """Return the address with these keys in the place of those that it has."""
    parts, old_keys = urlsplit(address), keys_in(address)
    parameters = filter(None, parts.query.split("&"))
    public = [pair for pair in parameters if pair.partition("=")[0] not in old_keys]
    query = "&".join([*public, *(f"{name}={value}" for name, value in keys.items())])
    return parts._replace(query=query).geturl()


def may_share_credentials(chosen: str, redirected: str) -> bool:
    """Tell whether a redirect keeps the origin, or only upgrades it from plain HTTP to HTTPS."""
    old, new = _origin(chosen), _origin(redirected)
    _, host, _ = old
    return old == new or (old, new) == (("http", host, 80), ("https", host, 443))


def _origin(address: str) -> tuple[str, str | None, int]:
    parts = urlsplit(address)
    return parts.scheme, parts.hostname, parts.port or _DEFAULT_PORTS[parts.scheme]


def timeout_form(address: str, reply: Reply) -> str:
    """Return the format of the server's `timeout`, or "" if it is not known to take one.

    The units differ from server to server, so none is guessed.
    """
    signs = " ".join([reply.headers.get("Server", ""), *reply.headers, address]).lower()
    if b'"query-time-ms"' in reply.body[-200:]:
        signs += " qlever"
    return next((form for sign, form in _TIMEOUTS.items() if re.search(sign, signs)), "")


def timeout_parameter(form: str, seconds: float) -> dict[str, str]:
    """Return the parameter that tells the server when to give up.

    Its time ends after our own, since some servers then pass a partial answer off as whole.
    """
    return {"timeout": form.format(math.ceil(seconds) + 1)} if form else {}
