"""A whole ontology document in functional syntax."""

import re

from miner.errors import InputError, LimitError
from miner.files.limits import MAX_NESTING
from miner.jobs import Job
from miner.model.terms import Term, address_of, is_iri
from miner.syntax.functional.writer import Argument, Call
from miner.syntax.owl.structure import OwlDocument, plain_or_typed, unquoted

_NAME = r'<[^<>"\s]*>|[^\s()<>"\#^@=][^\s()<>"]*'
_TOKEN = re.compile(
    rf"""(?:\s+|\#[^\r\n]*)*+(?:
      Prefix\s*\(\s*(?P<prefix>[^\s:()]*):\s*=\s*(?P<namespace><[^<>"\s]*>)\s*\)
    | (?P<call>[A-Za-z]+\s*\(|\()
    | (?P<close>\))
    | (?P<literal>"(?P<text>(?:[^"\\]++|\\.)*+)"
        (?:\s*@(?P<language>[A-Za-z0-9-]+)|\s*\^\^\s*(?P<datatype>{_NAME}))?)
    | (?P<name>{_NAME})
    | (?P<stray>.)
    | \Z)""",
    re.VERBOSE | re.DOTALL,
)


def read_functional(text: str, base: str, job: Job) -> OwlDocument:
    document = OwlDocument(base, job)
    open_calls: list[tuple[str, int, list[Argument]]] = []
    for token in _TOKEN.finditer(text):
        if token.lastgroup is None:
            break
        try:
            _take(token, token.lastgroup, open_calls, document)
        except InputError as error:
            raise type(error).at(error.reason, text, token.start(token.lastgroup)) from None
    if open_calls:
        name, start, _ = open_calls[-1]
        raise InputError.at(f"{name}( is never closed; is the file cut off?", text, start)
    if document.close is None:
        raise InputError("there is no Ontology( ); is the file cut off?")
    return document


def _take(
    token: re.Match[str],
    kind: str,
    open_calls: list[tuple[str, int, list[Argument]]],
    document: OwlDocument,
) -> None:
    if kind == "call":
        name = token[kind][:-1].rstrip()
        if not open_calls and (name != "Ontology" or document.close is not None):
            raise InputError(f"{name}( stands outside Ontology( )")
        if len(open_calls) > MAX_NESTING:
            raise LimitError(f"expressions may be nested {MAX_NESTING} deep at most")
        open_calls.append((name, token.start(kind), []))
    elif kind == "namespace" and not open_calls:
        document.prefixes[token["prefix"]] = address_of(document.term(token[kind]))
    elif not open_calls or kind in ("stray", "namespace"):
        raise InputError(f"unexpected {token[kind][:40]!r}")
    elif kind == "close":
        name, start, arguments = open_calls.pop()
        if len(open_calls) > 1:
            open_calls[-1][2].append(Call(name, tuple(arguments)))
        elif open_calls:
            document.add(Call(name, tuple(arguments)), start, token.end())
        else:
            document.close = token.start(kind)
    else:
        value = _value(token, document)
        if len(open_calls) > 1:
            open_calls[-1][2].append(value)
        elif isinstance(value, str) and is_iri(value) and not document.items:
            document.iris.append(value)
        else:
            raise InputError(f"expected an axiom, found {token[kind][:40]!r}")


def _value(token: re.Match[str], document: OwlDocument) -> Term | int:
    if name := token["name"]:
        if name.isascii() and name.isdecimal() and len(name) < 20:
            return int(name)
        if ":" not in name and not name.startswith("<"):
            raise InputError(f"{name[:40]!r} is not an IRI")
        return document.term(name)
    datatype = document.term(token["datatype"]) if token["datatype"] else None
    return plain_or_typed(unquoted(token["text"]), datatype, token["language"])
