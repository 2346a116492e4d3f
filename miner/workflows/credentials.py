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

_signed_in: dict[str, Credentials | None] = {}


def credentials_for(address: str) -> Credentials | None:
    """Those given in this process, or else those of the saved endpoint with this address."""
    address = checked_address(address)
    if address in _signed_in:
        return _signed_in[address]
    for connection in load_connections():
        if connection.authentication != Authentication.NONE and _is_at(connection, address):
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
    secret = typed_secret or _from_keyring(connection) or os.environ.get(variable)
    if not secret:
        what = "password" if user else "token"
        raise InputError(
            f"no {what} is known for {shown_address(connection.address)}: set {variable}"
        )
    return Credentials(secret, user)


def sign_in(address: str, credentials: Credentials | None) -> None:
    """Until the program ends."""
    _signed_in[checked_address(address)] = credentials


def sign_in_from_environment(address: str, authentication: Authentication) -> None:
    connection = Connection("", checked_address(address), authentication=authentication)
    secret = os.environ.get(SECRET_VARIABLES[authentication], "")
    sign_in(address, credentials_of(connection, secret))


def remember_secret(connection: Connection, secret: str) -> bool:
    """Whether the system has a keyring that took it."""
    import keyring

    try:
        keyring.set_password(_SERVICE, _account(connection), secret)
    except Exception:  # each backend fails in its own way
        return False
    return True


def forget_secret(connection: Connection) -> None:
    import keyring

    with suppress(Exception):
        _signed_in.pop(checked_address(connection.address), None)
        keyring.delete_password(_SERVICE, _account(connection))


def _from_keyring(connection: Connection) -> str | None:
    import keyring

    try:
        return keyring.get_password(_SERVICE, _account(connection))
    except Exception:
        return None


def _account(connection: Connection) -> str:
    user = connection.user if connection.authentication == Authentication.BASIC else ""
    return (
        f"{connection.authentication} {user}@{shown_address(checked_address(connection.address))}"
    )


def _is_at(connection: Connection, address: str) -> bool:
    try:
        return checked_address(connection.address) == address
    except InputError:
        return False
