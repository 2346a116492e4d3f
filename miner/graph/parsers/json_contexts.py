"""Putting the contexts that a JSON-LD text names by address into the text, for pyoxigraph."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from miner.errors import InputError, LimitError
from miner.files import limits
from miner.files.contexts import ContextFinder

_CONTEXT = re.compile(r'"(?:@|\\u0040)context"\s*:\s*')
_STRING = re.compile(r'"((?:[^"\\]++|\\.)*+)"', re.DOTALL)
_DECODER = json.JSONDecoder()


def written_contexts(text: str) -> Iterator[tuple[Any, int, int]]:
    """Yield the value of each "@context", where it starts and where it ends."""
    for key in _CONTEXT.finditer(text):
        with suppress(ValueError):  # the parser will say what is wrong, and where
            value, end = _DECODER.raw_decode(text, key.end())
            yield value, key.end(), end


def with_contexts(text: str, location: str, finder: ContextFinder, source: object) -> str:
    """Return the text with each context that it names by address written out.

    Every line keeps its number.
    """
    inliner, spans, position = _Inliner(finder), [], 0
    resolved: dict[str, list[Any] | None] = {}
    for value, start, end in written_contexts(text):
        finder.job.check()
        if start < position:  # nested in the context before, and resolved with it
            continue
        position = end
        if (written := text[start:end]) not in resolved:
            try:
                resolved[written] = inliner.resolved(value, location)
            except InputError as error:
                if error.source is None:
                    place = InputError.at("", text, start)
                    error.source, error.line, error.column = source, place.line, place.column
                raise
        if resolved[written] is not None:
            spans.append((start, end))
    if not spans:
        return text
    if len(spans) > 1:  # thousands of records may each name a context of thousands of terms
        inliner.keep_only_terms_of(text)
    inlined = {
        written: json.dumps(context) + "\n" * written.count("\n")
        for written, context in resolved.items()
    }
    return _replaced(text, spans, inlined, source)


def _replaced(
    text: str, spans: list[tuple[int, int]], inlined: dict[str, str], source: object
) -> str:
    """Return the text with the inlined context in the place of each span, if memory allows."""
    pieces, position = list[str](), 0
    for start, end in spans:
        pieces += text[position:start], inlined[text[start:end]]
        position = end
    limits.check_memory(3 * sum(map(len, pieces)), source)
    return "".join(pieces) + text[position:]


class _Inliner:
    """A resolver that puts, for each address in a context, the context that is found there."""

    def __init__(self, finder: ContextFinder) -> None:
        self._finder = finder
        self._fetched: list[dict[str, Any]] = []
        self._count = 0

    def resolved(self, context: Any, location: str) -> list[Any] | None:
        """Return the context as a list of parts without addresses, or None if it has no address."""
        self._count = 0
        parts = self._parts(context, location, None, ())
        return parts if self._count else None

    def keep_only_terms_of(self, text: str) -> None:
        """Drop from the fetched contexts each term that neither the text nor a definition uses."""
        definitions = json.dumps([list(context.values()) for context in self._fetched])
        words = set(_STRING.findall(text)).union(_STRING.findall(definitions))
        for word in [word for word in words if "\\" in word]:
            with suppress(ValueError):
                words.add(json.loads(f'"{word}"'))
        words |= {word.partition(":")[0] for word in words}
        for context in self._fetched:
            for term in [term for term in context if term not in words and term[:1] != "@"]:
                del context[term]

    def _parts(
        self, context: Any, location: str, folder: Path | None, within: tuple[str, ...]
    ) -> list[Any]:
        """Return a context as a flat list of parts, with those that it names written out.

        `within` has the address of each context on the way here, or "" for a term's own.
        """
        if len(within) > limits.MAX_NESTING:
            raise LimitError(f"past the nesting limit of {limits.MAX_NESTING} JSON-LD contexts")
        parts = []
        for part in context if isinstance(context, list) else [context]:
            if isinstance(part, str):
                parts += self._named(part, location, folder, within)
            elif isinstance(part, dict):
                parts.append(self._definitions(part, location, folder, within))
            else:
                parts.append(part)
        return parts

    def _named(
        self, reference: str, location: str, folder: Path | None, within: tuple[str, ...]
    ) -> list[Any]:
        """Return the parts of the context at an address."""
        self._count += 1
        if self._count > limits.MAX_CONTEXTS:
            raise LimitError(f"past the limit of {limits.MAX_CONTEXTS} contexts in one context")
        context, address, folder = self._finder.find(reference, location, folder)
        if address in within:
            raise InputError(f"the JSON-LD context {address} includes itself")
        parts = self._parts(context, address, folder, (*within, address))
        for part in parts:
            if isinstance(part, dict):
                part.pop("@base", None)  # which only a document's own context may set
                self._fetched.append(part)
        return parts

    def _definitions(
        self, context: dict[str, Any], location: str, folder: Path | None, within: tuple[str, ...]
    ) -> dict[str, Any]:
        """Return term definitions with their scoped contexts and their @import written out."""
        definitions, imported = dict(context), dict[str, Any]()
        for term, definition in context.items():
            if isinstance(definition, dict) and definition.get("@context"):
                scoped = self._parts(definition["@context"], location, folder, (*within, "")) or [
                    {}
                ]
                written = scoped[0] if len(scoped) == 1 else scoped
                definitions[term] = definition | {"@context": written}
        if isinstance(definitions.get("@import"), str):
            for part in self._named(definitions.pop("@import"), location, folder, within):
                if isinstance(part, dict):
                    imported |= part
        return imported | definitions
