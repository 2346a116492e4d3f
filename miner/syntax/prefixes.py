"""Shortening terms with prefixes, in a way that Turtle, SPARQL and the OWL syntaxes all read."""

import re
from collections.abc import Mapping
from functools import lru_cache

from miner.model.terms import Term, address_of, is_iri, is_literal

_SAFE_LOCAL_NAME = re.compile(r"[A-Za-z0-9_](?:[A-Za-z0-9_.-]*[A-Za-z0-9_-])?")
_SAFE_PREFIX = re.compile(r"(?:[A-Za-z](?:[A-Za-z0-9_.-]*[A-Za-z0-9_-])?)?")


@lru_cache(maxsize=16)  # a run file has thousands of documents with the same prefixes
def _longest_first(*prefixes: tuple[str, str]) -> list[tuple[str, str]]:
    usable = [item for item in prefixes if _SAFE_PREFIX.fullmatch(item[0])]
    return sorted(usable, key=lambda item: (-len(item[1]), len(item[0]), item[0]))


class Prefixes:
    """Remembers which prefixes it has used, so that a document can declare only those."""

    def __init__(self, prefixes: Mapping[str, str]) -> None:
        self._longest_first = _longest_first(*prefixes.items())
        self._shortened: dict[Term, str] = {}
        self.used: dict[str, str] = {}

    def shorten(self, term: Term) -> str:
        if is_literal(term) and term.endswith(">"):
            text, _, datatype = term.rpartition("^^")
            return f"{text}^^{self.shorten(datatype)}"
        if not is_iri(term):
            return term
        if term not in self._shortened:
            self._shortened[term] = self._prefixed(address_of(term)) or term
        return self._shortened[term]

    def _prefixed(self, address: str) -> str | None:
        for prefix, base in self._longest_first:
            if address.startswith(base) and _SAFE_LOCAL_NAME.fullmatch(address, len(base)):
                self.used[prefix] = base
                return f"{prefix}:{address[len(base) :]}"
        return None
