"""Shortening terms with prefixes, in a way that Turtle, SPARQL and the OWL syntaxes all read."""

import re
from collections.abc import Mapping

from miner.model.terms import Term, address_of, is_iri, is_literal

_SAFE_LOCAL_NAME = re.compile(r"[A-Za-z0-9_](?:[A-Za-z0-9_.-]*[A-Za-z0-9_-])?")
_SAFE_PREFIX = re.compile(r"(?:[A-Za-z](?:[A-Za-z0-9_.-]*[A-Za-z0-9_-])?)?")


class Prefixes:
    """Remembers which prefixes it has used, so that a document can declare only those."""

    def __init__(self, prefixes: Mapping[str, str]) -> None:
        usable = [item for item in prefixes.items() if _SAFE_PREFIX.fullmatch(item[0])]
        self._longest_first = sorted(
            usable, key=lambda item: (-len(item[1]), len(item[0]), item[0])
        )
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
