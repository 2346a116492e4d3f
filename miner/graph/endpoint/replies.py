"""Reading an HTTP reply as rows of terms, or as the reason why it cannot be trusted.

pyoxigraph's reader refuses a whole reply for a blank node of Virtuoso, or an IRI with a space.
"""

import json
import re
from collections.abc import Mapping
from functools import cache
from typing import Any, TypeAlias
from xml.etree import ElementTree

from miner.errors import EndpointError
from miner.graph.endpoint.faults import CutOff, QueryFailed, QueryRefused, TimedOut
from miner.graph.endpoint.transport import PROXY_DENIES, Reply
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
_RESULTS = "http://www.w3.org/2005/sparql-results#"
_XML_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
_JAVA_FAULT = re.compile(r"^(?:Caused by: )?(?:\w+\.)+\w+(?:Exception|Error)\b.*", re.MULTILINE)
_TIMED_OUT = re.compile(
    rb"Timeout(?:Exception|Error)|Query(?:Interrupted|Cancelled)Exception|timed[ -]out"
    rb"|(?:query|gateway) time-?out|took too long|estimated execution time|^\W*time-?out",
    re.IGNORECASE,
)


def rows_of(reply: Reply, reply_number: int) -> list[Row]:
    """Return the rows of a reply in JSON or XML, or raise the error that explains it.

    The number keeps apart the blank nodes of different replies.
    """
    _check_status(reply)
    text = reply.body.decode("utf-8-sig", "replace").lstrip()
    is_xml = text.startswith("<") and _RESULTS in text[:1000] and "<!DOCTYPE" not in text
    if not text.startswith("{") and not is_xml:
        if not text:
            raise QueryFailed("the server's reply is empty")
        kind = reply.headers.get_content_type()
        what = "a web page" if "html" in kind or "<html" in text[:500].lower() else kind
        raise EndpointError(f"the server sent {what}, not SPARQL results: {reason_in(reply)}")
    try:
        if is_xml:
            return _xml_rows(reply, reply_number)
        bindings = json.loads(text, strict=False)["results"]["bindings"]
        return [
            {name: _term(value, reply_number) for name, value in row.items()} for row in bindings
        ]
    except (json.JSONDecodeError, ElementTree.ParseError):
        if says_timed_out(reply):
            raise TimedOut("the server ran out of time, and its reply was cut off") from None
        raise CutOff() from None
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError):
        raise QueryFailed(f"the server's reply is not SPARQL results: {reason_in(reply)}") from None


def says_timed_out(reply: Reply) -> bool:
    return bool(_TIMED_OUT.search(reply.body[-50_000:]))


def reason_in(reply: Reply) -> str:
    """Return the start of the server's own words, on one line.

    Secrets are removed before anything is cut.
    """
    text = reply.body[:1_000_000].decode("utf-8", "replace")
    if reply.secrets:
        text = reply.secrets.sub("…", text)
    text = text[:20_000].partition("SPARQL query:")[0]
    if "html" in reply.headers.get_content_type():
        text = _MARKUP.sub(" ", text)
    if faults := _JAVA_FAULT.findall(text):  # the last is the cause of the others
        text = re.sub(r"^.*(?:Exception|Error): (?=\S)", "", faults[-1])
    words = " ".join(text.split())
    return words if len(words) <= _REASON_LENGTH else f"{words[:_REASON_LENGTH]}…"


def _check_status(reply: Reply) -> None:
    """Raise the error that the reply's status stands for, unless the reply is whole."""
    status = reply.status
    if status == 206 or (status == 200 and reply.headers.get("X-SQL-State", "00000") != "00000"):
        raise TimedOut("the server ran out of time and sent only part of the answer")
    if status == 200:
        return
    answer = f"HTTP {status}: {reason_in(reply)}".removesuffix(": ")
    if status in (401, 403):
        scheme = reply.headers.get("WWW-Authenticate", "").partition(" ")[0].title()
        hint = f", which must be {scheme}" if scheme in ("Basic", "Digest", "Bearer") else ""
        raise EndpointError(f"the server denies access; check the authentication{hint} ({answer})")
    if status == 407:
        raise EndpointError(PROXY_DENIES)
    if status in (408, 504, 524) or ((status >= 500 or status == 429) and says_timed_out(reply)):
        raise TimedOut(f"the server ran out of time (HTTP {status})")
    if status in _REFUSALS:
        raise QueryRefused(f"the server refused the query ({answer})")
    if status >= 500 or status == 429:
        raise QueryFailed(f"the server failed on the query ({answer})")
    raise EndpointError(f"no SPARQL endpoint answers at this address ({answer})")


def _xml_rows(reply: Reply, reply_number: int) -> list[Row]:
    is_virtuoso = b"sw/DataAccess/rf1/result2.xsd" in reply.body[:500]

    @cache
    def cached_term(tag: str, text: str, datatype: str | None, language: str) -> Term:
        kind = tag.rpartition("}")[2]
        kind = "typed-literal" if is_virtuoso and kind == "literal" else kind
        value = {"type": kind, "value": text, "datatype": datatype, "xml:lang": language}
        return _term(value, reply_number)

    def term(element: ElementTree.Element) -> Term:
        text = "".join(element.itertext()) if len(element) else element.text or ""
        return cached_term(
            element.tag, text, element.get("datatype"), element.get(_XML_LANGUAGE, "")
        )

    # Virtuoso leaves carriage returns bare, and XML would drop those.
    body = reply.body.replace(b"\r", b"&#13;") if is_virtuoso else reply.body
    [results] = ElementTree.fromstring(body.lstrip()).findall(f"{{{_RESULTS}}}results")
    return [{binding.attrib["name"]: term(binding[0]) for binding in result} for result in results]


def _term(value: Mapping[str, Any], reply_number: int) -> Term:
    """Return the term of a value in the JSON results format. A triple term becomes a blank node."""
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
