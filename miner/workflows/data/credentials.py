"""Secrets of endpoints: in the system keyring, the environment, or memory until the program ends.

A secret goes only to an address that the user herself set up for it, so that a project from
somebody else cannot have it sent elsewhere.
"""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from miner.errors import InputError
from miner.graph.endpoint.access import Credentials, check_header_name
from miner.graph.endpoint.addresses import checked_address, keys_in, shown_address, with_keys
from miner.workflows.data.connections import Authentication, Connection, load_connections

CONTACT_VARIABLE = "AXIOMINE_CONTACT"
SECRET_VARIABLES = {
    Authentication.BASIC: "AXIOMINE_PASSWORD",
    Authentication.DIGEST: "AXIOMINE_PASSWORD",
    Authentication.BEARER: "AXIOMINE_TOKEN",
}
# Each secret of a connection has a slot. That of a header is its name, that of a key in the address
# is its name after a ?, and that of the password or token is this.
MAIN = ""

_SERVICE = "Axiomine"
_USER_VARIABLE = "AXIOMINE_USER"

_signed_in: dict[str, Credentials] = {}  # by address
_typed_secrets: dict[str, str] = {}  # by account, for systems without a keyring


def credentials_for(address: str) -> Credentials:
    """Return the credentials for an address.

    They are those given on the command line, or else those of the first saved endpoint there.
    """
    address = checked_address(address)
    if address in _signed_in:
        return _signed_in[address]
    for connection in load_connections():
        if _is_at(connection, address):
            given = {name: key for name, key in keys_in(address).items() if key}
            whole = with_keys(connection.address, keys_in(connection.address) | given)
            return credentials_of(replace(connection, address=whole))
    return Credentials(contact=os.environ.get(CONTACT_VARIABLE, ""))


def credentials_of(connection: Connection, typed: Mapping[str, str] | None = None) -> Credentials:
    """Gather a connection's secrets: as just typed, or else kept, or else in the environment."""
    given = _secrets_needed(connection, typed or {})

    def secret(slot: str, what: str, variable: str = "") -> str:
        value = given[slot] or _kept_secret(_account(connection, slot)) or os.environ.get(variable)
        if not value:
            address = shown_address(connection.address)
            otherwise = f", or set {variable}" if variable else ""
            raise InputError(f"no {what} for {address}: type it under Endpoints{otherwise}")
        return value

    kind, user, main = connection.authentication, "", ""
    if kind.has_user:
        user = connection.user or os.environ.get(_USER_VARIABLE, "")
        if not user:
            raise InputError(
                f"{kind.title()} authentication needs a user: give one, or set {_USER_VARIABLE}"
            )
    if MAIN in given:
        main = secret(MAIN, "password" if user else "token", SECRET_VARIABLES[kind])
    headers = {
        name: secret(name, f"value of {name}", _header_variable(name))
        for name in connection.headers
    }
    keys = {name: secret(f"?{name}", f"value of {name}") for name in keys_in(connection.address)}
    contact = connection.contact or os.environ.get(CONTACT_VARIABLE, "")
    return Credentials(main, user, kind == Authentication.DIGEST, headers, keys, contact)


def sign_in_from_environment(
    address: str, authentication: Authentication, headers: Sequence[str] = ()
) -> None:
    """Take the secrets for an address from the environment, until the program ends."""
    connection = Connection(
        "", checked_address(address), authentication=authentication, headers=tuple(headers)
    )
    variables = {MAIN: SECRET_VARIABLES.get(authentication, "")}
    variables |= {name: _header_variable(name) for name in headers}
    typed = {slot: os.environ.get(variable, "") for slot, variable in variables.items()}
    _signed_in[connection.address] = credentials_of(connection, typed)


def keep_secrets(connection: Connection, typed: Mapping[str, str]) -> bool:
    """Store the typed secrets in the keyring, and return whether it took them all.

    In any case they are kept until the program ends.
    """
    import keyring

    are_stored = True
    for slot, secret in _secrets_needed(connection, typed).items():
        if secret:
            account = _account(connection, slot)
            _typed_secrets[account] = secret
            try:
                keyring.set_password(_SERVICE, account, secret)
                are_stored &= keyring.get_password(_SERVICE, account) == secret
            except Exception:  # each backend fails in its own way
                are_stored = False
    return are_stored


def forget_secrets(connection: Connection) -> None:
    import keyring

    with suppress(InputError):
        for account in [_account(connection, slot) for slot in _secrets_needed(connection, {})]:
            _typed_secrets.pop(account, None)
            with suppress(Exception):
                keyring.delete_password(_SERVICE, account)


def _secrets_needed(connection: Connection, typed: Mapping[str, str]) -> dict[str, str]:
    """Return each secret that the connection needs by its slot, empty unless it was just typed."""
    secrets = {}
    if connection.authentication != Authentication.NONE:
        secrets[MAIN] = typed.get(MAIN, "")
    for name in connection.headers:
        check_header_name(name)
        secrets[name] = typed.get(name, "")
    for name, key in keys_in(checked_address(connection.address)).items():
        secrets[f"?{name}"] = key
    return secrets


def _header_variable(name: str) -> str:
    return f"AXIOMINE_HEADER_{re.sub('[^A-Z0-9]', '_', name.upper())}"


def _kept_secret(account: str) -> str | None:
    import keyring

    with suppress(Exception):
        return _typed_secrets.get(account) or keyring.get_password(_SERVICE, account)
    return None


def _account(connection: Connection, slot: str) -> str:
    """Return the name under which the keyring holds a secret."""
    address, kind = shown_address(checked_address(connection.address)), connection.authentication
    if slot != MAIN:
        return f"value of {slot}@{address}"
    return f"{kind} {connection.user if kind.has_user else ''}@{address}"


def _is_at(connection: Connection, address: str) -> bool:
    """Tell whether the connection has this address, whatever keys either holds."""
    try:
        return with_keys(checked_address(connection.address), {}) == with_keys(address, {})
    except InputError:
        return False
