"""Secrets of endpoints: in the system keyring, the environment, or memory until the program ends.

A secret goes only to an address that the user herself set up for it, so that a project from
somebody else cannot have it sent elsewhere.
"""

import os
from contextlib import suppress

from miner.errors import InputError
from miner.graph.endpoint.addresses import Credentials, checked_address, shown_address
from miner.workflows.connections import Authentication, Connection, load_connections

_SERVICE = "Axiomine"
_USER_VARIABLE = "AXIOMINE_USER"
SECRET_VARIABLES = {
    Authentication.BASIC: "AXIOMINE_PASSWORD",
    Authentication.BEARER: "AXIOMINE_TOKEN",
}

_signed_in: dict[str, Credentials | None] = {}  # by address
_typed_secrets: dict[str, str] = {}  # by account, for systems without a keyring


def credentials_for(address: str) -> Credentials | None:
    """Those given on the command line, or else those of the first saved endpoint at the address."""
    address = checked_address(address)
    if address in _signed_in:
        return _signed_in[address]
    for connection in load_connections():
        if _is_at(connection, address):
            return credentials_of(connection)
    return None


def credentials_of(connection: Connection, typed_secret: str = "") -> Credentials | None:
    if connection.authentication == Authentication.NONE:
        return None
    variable = SECRET_VARIABLES[connection.authentication]
    user = ""
    if connection.authentication == Authentication.BASIC:
        user = connection.user or os.environ.get(_USER_VARIABLE, "")
        if not user:
            raise InputError(
                f"Basic authentication needs a user: give one, or set {_USER_VARIABLE}"
            )
    secret = typed_secret or _kept_secret(connection) or os.environ.get(variable)
    if not secret:
        what = "password" if user else "token"
        address = shown_address(connection.address)
        raise InputError(f"no {what} for {address}: type it under Endpoints, or set {variable}")
    return Credentials(secret, user)


def sign_in_from_environment(address: str, authentication: Authentication) -> None:
    connection = Connection("", checked_address(address), authentication=authentication)
    secret = os.environ.get(SECRET_VARIABLES[authentication], "")
    _signed_in[connection.address] = credentials_of(connection, secret)


def keep_secret(connection: Connection, secret: str) -> None:
    """In the keyring if the system has one, and in any case until the program ends."""
    if secret and connection.authentication != Authentication.NONE:
        import keyring

        _typed_secrets[_account(connection)] = secret
        with suppress(Exception):  # each backend fails in its own way
            keyring.set_password(_SERVICE, _account(connection), secret)


def forget_secret(connection: Connection) -> None:
    if connection.authentication != Authentication.NONE:
        import keyring

        with suppress(Exception):
            _typed_secrets.pop(_account(connection), None)
            keyring.delete_password(_SERVICE, _account(connection))


def _kept_secret(connection: Connection) -> str | None:
    import keyring

    account = _account(connection)
    with suppress(Exception):
        return _typed_secrets.get(account) or keyring.get_password(_SERVICE, account)
    return None


def _account(connection: Connection) -> str:
    user = connection.user if connection.authentication == Authentication.BASIC else ""
    address = shown_address(checked_address(connection.address))
    return f"{connection.authentication} {user}@{address}"


def _is_at(connection: Connection, address: str) -> bool:
    try:
        return checked_address(connection.address) == address
    except InputError:
        return False
