"""From an HTTP reply to rows of terms, or to the reason why it cannot be trusted."""

import json
import re
from collections.abc import Mapping
from typing import Any, TypeAlias

from miner.errors import EndpointError
from miner.graph.endpoint.faults import CutOff, QueryFailed, QueryRefused
from miner.graph.endpoint.transport import Reply
from miner.model.terms import Term, literal
from miner.model.vocabulary import XSD
from miner.syntax.sparql.terms import STORED_BLANK, blank_term, received_iri

Row: TypeAlias = dict[str, Term]

_TRUTH_VALUES = {"1": "true", "0": "false"}
_LANGUAGE = re.compile(r"[A-Za-z0-9-]*")
_LONE_SURROGATE = re.compile("[\ud800-\udfff]")
_MARKUP = re.compile(r"<(script|style)\b.*?</\1>|<[^<>]*>", re.DOTALL)
_REFUSALS = (400, 413, 414, 422, 431)
_REASON_LENGTH = 200


def rows_of(reply: Reply, reply_number: int) -> list[Row]:
    """The number keeps apart the blank nodes of different replies."""
    _check_status(reply)
    text = reply.body.decode("utf-8-sig", "replace").lstrip()
    if not text.startswith("{"):
        if not text:
            raise QueryFailed("the server's reply is empty")
        kind = reply.headers.get_content_type()
        what = "a web page" if "html" in kind or "<html" in text[:500].lower() else kind
        raise EndpointError(f"the server sent {what}, not SPARQL results: {reason_in(reply)}")
    try:
        bindings = json.loads(text, strict=False)["results"]["bindings"]
        return [
            {name: _term(value, reply_number) for name, value in row.items()} for row in bindings
        ]
    except json.JSONDecodeError:
        raise CutOff() from None
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError):
        raise QueryFailed(f"the server's reply is not SPARQL results: {reason_in(reply)}") from None


def reason_in(reply: Reply) -> str:
    """The start of the server's own words, on one line."""
    text = reply.body[:20_000].decode("utf-8", "replace").partition("SPARQL query:")[0]
    if "html" in reply.headers.get_content_type():
        text = _MARKUP.sub(" ", text)
    words = " ".join(text.split())
    return words if len(words) <= _REASON_LENGTH else f"{words[:_REASON_LENGTH]}…"


def _check_status(reply: Reply) -> None:
    status = reply.status
    if status == 206 or (status == 200 and reply.headers.get("X-SQL-State", "00000") != "00000"):
        raise QueryFailed("the server ran out of time and sent only part of the answer")
    if status == 200:
        return
    answer = f"HTTP {status}: {reason_in(reply)}".removesuffix(": ")
    if status in (401, 403):
        raise EndpointError(f"the server denies access; check the authentication ({answer})")
    if status in _REFUSALS:
        raise QueryRefused(f"the server refused the query ({answer})")
    if status >= 500 or status in (408, 429):
        raise QueryFailed(f"the server failed on the query ({answer})")
    raise EndpointError(f"no SPARQL endpoint answers at this address ({answer})")


def _term(value: Mapping[str, Any], reply_number: int) -> Term:
    kind, text = value["type"], value["value"]
    if kind == "triple":
        return blank_term(json.dumps(text, sort_keys=True), 0)
    if not text.isascii():
        text = _LONE_SURROGATE.sub("\ufffd", text)
    if kind == "bnode" or (kind == "uri" and text.startswith(STORED_BLANK)):
        return blank_term(text, reply_number)
    if kind == "uri":
        return received_iri(text)
    datatype = received_iri(value["datatype"]) if value.get("datatype") else None
    if datatype == XSD.boolean and kind == "typed-literal":  # as Virtuoso writes them
        text = _TRUTH_VALUES.get(text, text)
    language = value.get("xml:lang", "")
    return literal(text, datatype, language if _LANGUAGE.fullmatch(language) else "und")
