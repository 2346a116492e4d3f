"""Resolving relative IRIs, by section 5 of RFC 3986.

`urljoin`, which rdflib uses too, drops empty segments and knows only some schemes.
"""

import re
from pathlib import Path
from urllib.parse import unquote

_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
_LOCAL_FILE = re.compile(r"file:(?://(?:localhost)?)?(/(?![/\\])[^?#]*)", re.IGNORECASE)
_PARTS = re.compile(r"([A-Za-z][A-Za-z0-9+.-]*:)?(//[^/?#]*)?([^?#]*)(\?[^#]*)?(#.*)?", re.DOTALL)


def resolve(reference: str, base: str) -> str:
    """Return the IRI that a reference stands for, relative to `base`."""
    if reference.startswith(("http:", "https:")):  # nearly all, and quicker to see than any scheme
        return reference
    if reference[:1] in ("", "#"):
        return base.partition("#")[0] + reference
    if _SCHEME.match(reference):
        return reference
    scheme, base_authority, base_path, _, _ = _PARTS.findall(base)[0]
    _, authority, path, query, fragment = _PARTS.findall(reference)[0]
    if not authority and not path:
        return f"{scheme}{base_authority}{base_path}{query}{fragment}"
    if not authority and not path.startswith("/"):
        folder = base_path[: base_path.rfind("/") + 1]
        path = (folder or ("/" if base_authority else "")) + path
    return f"{scheme}{authority or base_authority}{_without_dots(path)}{query}{fragment}"


def local_path(address: str) -> Path | None:
    """Return the path of a `file:` IRI, or None for any other IRI or a file on another host."""
    if not (match := _LOCAL_FILE.match(address)):
        return None
    path = unquote(match[1]).replace("\\", "/")
    if path.startswith("//") or "\0" in path:
        return None
    return Path(path[1:] if re.match(r"/[A-Za-z]:", path) else path)


def is_on_the_web(address: str) -> bool:
    return address.lower().startswith(("http://", "https://"))


def _without_dots(path: str) -> str:
    """Return a path with its `.` and `..` segments worked out."""
    segments = path.split("/")
    kept: list[str] = []
    for segment in segments:
        if segment == ".." and kept not in ([], [""]):
            kept.pop()
        elif segment not in (".", ".."):
            kept.append(segment)
    return "/".join([*kept, ""] if segments[-1] in (".", "..") else kept)
