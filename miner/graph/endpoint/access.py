"""Credentials for an endpoint: sending them, and keeping them out of messages."""

import hashlib
import itertools
import re
from base64 import b64encode
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from email.message import Message
from secrets import token_hex
from urllib.request import parse_http_list

from miner.errors import InputError

_HEADER_NAME = re.compile(r"[\w!#$%&'*+.^`|~-]+", re.ASCII)
_OUR_HEADERS = ("content-length", "content-type", "transfer-encoding", "accept-encoding")
_HASHES = {"SHA-512-256": "sha512_256", "SHA-256": "sha256", "MD5": "md5"}  # the best first
_ESCAPED = r"(?:%[0-9A-Fa-f]{2}|&#?\w{2,8};|\\u[0-9A-Fa-f]{4}|[^A-Za-z0-9])"


@dataclass(frozen=True, slots=True)
class Credentials:
    """What a request needs to be let in.

    The secret is a password if there is a user, or else a bearer token.
    """

    secret: str = field(default="", repr=False)
    user: str = ""
    is_digest: bool = False
    headers: Mapping[str, str] = field(default_factory=dict, repr=False)
    keys: Mapping[str, str] = field(default_factory=dict, repr=False)  # parameters of the address
    contact: str = ""  # for the server's operators; no secret

    def __post_init__(self) -> None:
        for name in self.headers:
            check_header_name(name)
        sent_as_given = {
            "the token": "" if self.user else self.secret,
            "the user": self.user if self.is_digest else "",
            "the contact": self.contact,
            **{f"the header {name}": value for name, value in self.headers.items()},
        }
        for what, text in sent_as_given.items():
            if not (text.isascii() and text.isprintable()):
                raise InputError(f"{what} holds a line break or a character that is not ASCII")

    @property
    def secret_headers(self) -> dict[str, str]:
        """The user's own headers, with the Authorization header of Basic or Bearer."""
        if not self.secret or self.is_digest:
            return dict(self.headers)
        pair = b64encode(f"{self.user}:{self.secret}".encode()).decode()
        signed = f"Basic {pair}" if self.user else f"Bearer {self.secret}"
        return {"Authorization": signed, **self.headers}

    @property
    def secrets(self) -> list[str]:
        """The texts to hide: the secret, and each header's value with and without its scheme."""
        values = list(self.secret_headers.values())
        return [self.secret, *values, *(value.partition(" ")[2] for value in values)]


def check_header_name(name: str) -> None:
    """Refuse a name that is malformed, or is that of a header which we set ourselves.

    The message does not repeat it, as a value may have been typed in its place.
    """
    if not _HEADER_NAME.fullmatch(name) or name.lower() in _OUR_HEADERS:
        raise InputError("a header needs a name such as X-API-Key, then a colon and its value")


def secret_finder(secrets: Iterable[str]) -> re.Pattern[str]:
    """Return a pattern for the secrets, as sent and as escaped for a URL, HTML or JSON."""

    def however_escaped(secret: str) -> str:
        return re.sub("[^A-Za-z0-9]+", lambda run: f"{_ESCAPED}{{1,{4 * len(run[0])}}}", secret)

    ordered = sorted(set(filter(None, secrets)), key=len, reverse=True)
    patterns = (
        however_escaped(secret) if re.search("[A-Za-z0-9]", secret) else re.escape(secret)
        for secret in ordered
    )
    # The answer to a Digest challenge would let a weak password be guessed.
    return re.compile("|".join([*patterns, r"(?<=response=)\S*[0-9a-f]{32}\S*"]))


class Digest:
    """A server's challenge (RFC 7616), answered anew for each request.

    urllib's handler knows no SHA-256, and asks for a new challenge every time.
    """

    def __init__(self, challenge: str, credentials: Credentials) -> None:
        pairs = (field.partition("=") for field in parse_http_list(challenge))
        self._asked = {name.strip().lower(): value.strip('" ') for name, _, value in pairs}
        self._credentials, self._uses = credentials, itertools.count(1)
        self.algorithm = self._asked.get("algorithm", "MD5").upper().removesuffix("-SESS")

    @classmethod
    def asked_in(cls, headers: Message, credentials: Credentials) -> "Digest | None":
        """Return the challenge with the best algorithm that a reply offers, if it offers any."""
        digests = {}
        for header in headers.get_all("WWW-Authenticate", ()):
            if offer := re.search(r"\bDigest\s+(.*)", header, re.I | re.S):
                digest = cls(offer[1], credentials)
                digests[digest.algorithm] = digest
        return next((digests[algorithm] for algorithm in _HASHES if algorithm in digests), None)

    def answer(self, method: str, target: str) -> str:
        """Return the Authorization header for one request."""

        def hashed(*parts: str) -> str:
            return hashlib.new(_HASHES[self.algorithm], ":".join(parts).encode()).hexdigest()

        asked, user = self._asked, self._credentials.user
        realm, nonce = asked.get("realm", ""), asked.get("nonce", "")
        nonce_count, client_nonce = f"{next(self._uses):08x}", token_hex(8)
        key = hashed(user, realm, self._credentials.secret)
        if asked.get("algorithm", "").upper().endswith("-SESS"):
            key = hashed(key, nonce, client_nonce)
        protection = (nonce_count, client_nonce, "auth") if "qop" in asked else ()
        response = hashed(key, nonce, *protection, hashed(method, target))
        texts = {"username": user, "realm": realm, "nonce": nonce, "uri": target}
        texts["response"] = response
        if "opaque" in asked:
            texts["opaque"] = asked["opaque"]
        escaped = {name: re.sub(r'["\\]', r"\\\g<0>", text) for name, text in texts.items()}
        fields = [f'{name}="{text}"' for name, text in escaped.items()]
        fields.append(f"algorithm={asked.get('algorithm', 'MD5')}")
        if protection:
            fields.append(f'qop=auth, nc={nonce_count}, cnonce="{client_nonce}"')
        return f"Digest {', '.join(fields)}"
