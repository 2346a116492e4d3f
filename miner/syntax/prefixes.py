"""Shortening terms with prefixes, in a way that Turtle, SPARQL and the OWL syntaxes all read."""

import re
from collections.abc import Callable, Mapping
from functools import lru_cache

from miner.model.terms import Term, is_iri, is_literal

_SAFE_LOCAL_NAME = r"[A-Za-z0-9_](?:[A-Za-z0-9_.-]*[A-Za-z0-9_-])?"
_SAFE_PREFIX = re.compile(r"(?:[A-Za-z](?:[A-Za-z0-9_.-]*[A-Za-z0-9_-])?)?")


@lru_cache(maxsize=16)  # a run file has thousands of documents with the same prefixes
def _shortener(*prefixes: tuple[str, str]) -> Callable[[Term], tuple[str, str, str] | None]:
    """From an IRI to its prefixed name, its prefix and the prefix's base."""
    usable = [item for item in prefixes if _SAFE_PREFIX.fullmatch(item[0])]
    usable.sort(key=lambda item: (-len(item[1]), len(item[0]), item[0]))
    prefix_of = {base: prefix for prefix, base in reversed(usable)}
    bases = "|".join(re.escape(base) for _, base in usable) if usable else "(?!)"
    split = re.compile(f"<({bases})({_SAFE_LOCAL_NAME})>").fullmatch

    @lru_cache(maxsize=1 << 14)
    def shorten(term: Term) -> tuple[str, str, str] | None:
        if not (found := split(term)):
            return None
        prefix = prefix_of[base := found[1]]
        return f"{prefix}:{found[2]}", prefix, base

    return shorten


class Prefixes:
    """Remembers which prefixes it has used, so that a document can declare only those."""

    def __init__(self, prefixes: Mapping[str, str]) -> None:
        self._shortened = _shortener(*prefixes.items())
        self.used: dict[str, str] = {}

    def shorten(self, term: Term) -> str:
        if is_iri(term):
            if not (found := self._shortened(term)):
                return term
            name, prefix, self.used[prefix] = found
            return name
        if is_literal(term) and term.endswith(">"):
            text, _, datatype = term.rpartition("^^")
            return f"{text}^^{self.shorten(datatype)}"
        return term
