"""Checks on JSON-LD before it is expanded: its depth, and its contexts."""

import re
from collections.abc import Iterator

import numpy as np

from miner.errors import LimitError
from miner.files import limits
from miner.files.compression import BLOCK_SIZE
from miner.files.contexts import ContextFinder
from miner.graph.parsers.json_contexts import with_contexts, written_contexts
from miner.graph.parsers.request import ParseRequest
from miner.jobs import Job
from miner.model.terms import Triple
from miner.model.vocabulary import RDF, RDFS

_QUOTE = 2
_STEPS = np.zeros(256, np.int8)  # what each byte does to the depth
_STEPS[list(b'[{]}"')] = [1, 1, -1, -1, _QUOTE]
_BAD_IDENTIFIER = re.compile(r'"@id"\s*:\s*"(?!_:)([^"\\ <>{}|^`]*+[ <>{}|^`][^"\\\n]*+)"')
_BAD_LANGUAGE = re.compile(r'"@language"\s*:\s*"(?![A-Za-z]+(?:-[A-Za-z0-9]+)*")([^"\\\n]++)"')


def prepared_json_ld(text: str, request: ParseRequest) -> str:
    """Return the text with its contexts in it, once it is known to be within the limits."""
    source, job = request.source, request.job
    _check_brackets(text, source, job)
    finder = request.contexts or ContextFinder(job)
    whole = with_contexts(text, request.location or request.base, finder, source)
    if whole is not text:
        _check_brackets(whole, source, job)
    checked = set()
    for value, start, end in written_contexts(whole):
        job.check()
        if whole[start:end] not in checked:
            checked.add(whole[start:end])
            parts = value if isinstance(value, list) else [value]
            if any(isinstance(part, dict) and _is_too_deep(part) for part in parts):
                reason = f"past the nesting limit of {limits.MAX_NESTING} terms defined by others"
                raise LimitError.at(reason, whole, start, source)
    return request.spaced.mended_json(whole) if request.spaced else whole


def _check_brackets(text: str, source: object, job: Job) -> None:
    """Refuse a text whose brackets, outside strings, are nested past the limit."""
    content = text.encode(errors="surrogatepass")
    content = content.replace(b"\\\\", b"__").replace(b'\\"', b"__")
    depth = quotes = 0
    for start in range(0, len(content), BLOCK_SIZE):
        job.check()
        steps = _STEPS.take(np.frombuffer(content[start : start + BLOCK_SIZE], np.uint8))
        places = np.flatnonzero(steps)
        steps = steps.take(places)
        quotes_seen = np.append(quotes, steps == _QUOTE).cumsum()
        is_bracket = (steps != _QUOTE) & (quotes_seen[1:] & 1 == 0)  # an odd count is in a string
        depths = np.append(depth, steps * is_bracket).cumsum()
        if len(past := np.flatnonzero(depths > limits.MAX_JSON_NESTING)):
            before = content[: start + places[past[0] - 1]].decode(errors="surrogatepass")
            reason = f"past the nesting limit of {limits.MAX_JSON_NESTING} JSON brackets"
            raise LimitError.at(reason, text, len(before), source)
        depth, quotes = depths[-1], quotes_seen[-1]


def dropped_terms(text: str) -> list[Triple]:
    """Return a triple for each bad IRI and language tag, so that they are reported.

    The parser would drop them without a word.
    """
    nodes, tags = (dict.fromkeys(bad.findall(text)) for bad in (_BAD_IDENTIFIER, _BAD_LANGUAGE))
    return [
        *((f"<{address}>", RDF.type, RDFS.Resource) for address in nodes),
        *((RDFS.Resource, RDFS.label, f'""@{tag}') for tag in tags),
    ]


def _is_too_deep(context: dict[str, object]) -> bool:
    """Tell whether terms are defined by other terms in a chain that is past the limit.

    Each round keeps the terms that rest on those of the round before.
    """
    needs = {term: set(_names_used(term, value)) - {term} for term, value in context.items()}
    resting = set(context)
    for _ in range(limits.MAX_NESTING):
        resting = {term for term in resting if not needs[term].isdisjoint(resting)}
        if not resting:
            return False
    return True


def _names_used(term: str, definition: object) -> Iterator[str]:
    """Yield the terms and prefixes on which a term's definition may rest."""
    values = definition.values() if isinstance(definition, dict) else [definition]
    for value in [term, *values]:
        if isinstance(value, str) and not value.startswith("@"):
            yield value
            prefix, _, rest = value.partition(":")
            if not rest.startswith("//"):
                yield prefix
