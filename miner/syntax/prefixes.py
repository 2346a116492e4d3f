"""Shortening terms with prefixes, in a way that Turtle, SPARQL and the OWL syntaxes all read."""

import re
from collections.abc import Callable, Mapping
from functools import lru_cache

from miner.model.terms import Term, is_iri, is_literal

_SAFE_LOCAL_NAME = r"[A-Za-z0-9_](?:[A-Za-z0-9_.-]*[A-Za-z0-9_-])?"
_SAFE_PREFIX = re.compile(r"(?:[A-Za-z](?:[A-Za-z0-9_.-]*[A-Za-z0-9_-])?)?")


@lru_cache(maxsize=16)  # a run file has thousands of documents with the same prefixes
def _shortener(*prefixes: tuple[str, str]) -> Callable[[Term], tuple[str, str, str] | None]:
    """Return a function from an IRI to its prefixed name, its prefix and the prefix's base.

    The longest base that fits is chosen, and then its shortest prefix.
    """

    def preference(declaration: tuple[str, str]) -> tuple[int, int, str]:
        prefix, base = declaration
        return -len(base), len(prefix), prefix

    usable = [(prefix, base) for prefix, base in prefixes if _SAFE_PREFIX.fullmatch(prefix)]
    usable.sort(key=preference)
    prefix_of = {base: prefix for prefix, base in reversed(usable)}
    bases = "|".join(re.escape(base) for _, base in usable) if usable else "(?!)"
    split = re.compile(f"<({bases})({_SAFE_LOCAL_NAME})>").fullmatch

    @lru_cache(maxsize=1 << 14)
    def shorten(term: Term) -> tuple[str, str, str] | None:
        if not (parts := split(term)):
            return None
        base, local_name = parts.groups()
        prefix = prefix_of[base]
        return f"{prefix}:{local_name}", prefix, base

    return shorten


class Prefixes:
    """A shortener of terms that records the prefixes used, so a document can declare just those."""

    def __init__(self, prefixes: Mapping[str, str]) -> None:
        self._shortened = _shortener(*prefixes.items())
        self.used: dict[str, str] = {}

    def shorten(self, term: Term) -> str:
        """Return the term with its IRI or its datatype prefixed, or unchanged if no prefix fits."""
        if is_iri(term):
            if not (shortened := self._shortened(term)):
                return term
            name, prefix, base = shortened
            self.used[prefix] = base
            return name
        if is_literal(term) and term.endswith(">"):
            text, _, datatype = term.rpartition("^^")
            return f"{text}^^{self.shorten(datatype)}"
        return term
