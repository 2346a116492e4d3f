"""Checks on JSON-LD before it is expanded: its depth, and its contexts."""

import json
import re
from collections.abc import Iterator

from miner.errors import InputError, LimitError
from miner.files import limits
from miner.jobs import Job
from miner.model.terms import Triple
from miner.model.vocabulary import RDF, RDFS

_UP_TO_A_BRACKET = re.compile(r'(?:[^"\[\]{}]++|"(?:[^"\\]++|\\.)*+")*+([\[\]{}])', re.DOTALL)
_BAD_IDENTIFIER = re.compile(r'"@id"\s*:\s*"(?!_:)([^"\\ <>{}|^`]*+[ <>{}|^`][^"\\\n]*+)"')
_BAD_LANGUAGE = re.compile(r'"@language"\s*:\s*"(?![A-Za-z]+(?:-[A-Za-z0-9]+)*")([^"\\\n]++)"')
_CONTEXT = re.compile(r'"(?:@|\\u0040)(?:context|import)"\s*:\s*')


def check_json_ld(text: str, source: object, job: Job) -> None:
    depth = position = 0
    while found := _UP_TO_A_BRACKET.match(text, position):
        job.check()
        position = found.end()
        depth += 1 if found[1] in "[{" else -1
        if depth > limits.MAX_JSON_NESTING:
            reason = f"past the nesting limit of {limits.MAX_JSON_NESTING} JSON brackets"
            raise LimitError.at(reason, text, position - 1, source)
    for found in _CONTEXT.finditer(text):
        job.check()
        for context in _contexts_at(text, found.end()):
            if isinstance(context, str):
                reason = f"the context {context!r} is never fetched; put its content in the file"
                raise InputError.at(reason, text, found.end(), source)
            if isinstance(context, dict) and _is_too_deep(context):
                reason = f"past the nesting limit of {limits.MAX_NESTING} terms defined by others"
                raise LimitError.at(reason, text, found.end(), source)


def dropped_terms(text: str) -> list[Triple]:
    """A triple for each bad IRI and language tag, which the parser would drop without a word."""
    nodes, tags = (dict.fromkeys(bad.findall(text)) for bad in (_BAD_IDENTIFIER, _BAD_LANGUAGE))
    return [
        *((f"<{address}>", RDF.type, RDFS.Resource) for address in nodes),
        *((RDFS.Resource, RDFS.label, f'""@{tag}') for tag in tags),
    ]


def _contexts_at(text: str, position: int) -> list[object]:
    try:
        value, _ = json.JSONDecoder(parse_int=str).raw_decode(text, position)
    except ValueError:  # the parser will say what is wrong, and where
        return []
    return value if isinstance(value, list) else [value]


def _is_too_deep(context: dict[str, object]) -> bool:
    """Each round keeps the terms that rest on those of the round before."""
    needs = {term: set(_names(term, value)) - {term} for term, value in context.items()}
    resting = set(context)
    for _ in range(limits.MAX_NESTING):
        if not (resting := {term for term in resting if not needs[term].isdisjoint(resting)}):
            return False
    return True


def _names(term: str, definition: object) -> Iterator[str]:
    values = definition.values() if isinstance(definition, dict) else [definition]
    for value in [term, *values]:
        if isinstance(value, str) and not value.startswith("@"):
            prefix, _, rest = value.partition(":")
            yield from [value] if rest.startswith("//") else [value, prefix]
