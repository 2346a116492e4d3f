"""Cutting functional syntax into its calls and terms, whatever they mean."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

from miner.errors import InputError
from miner.files.limits import check_nesting
from miner.model.terms import Term
from miner.syntax.functional.writer import Argument, Call

# Makes a literal from what stands between the quotes, the datatype and the language tag.
LiteralReader: TypeAlias = Callable[[str, Term | None, str | None], Term]

_NAME = r'<(?:[^<>"\s]|[ ])*+>|[^\s()<>"\#^@=][^\s()<>"]*'
_TOKEN = re.compile(
    rf"""(?:\s+|\#[^\r\n]*)*+(?:
      (?P<declared>Prefix\s*\(\s*(?P<prefix>[^\s:()]*):\s*=\s*(?P<namespace><[^<>"\s]*>)\s*\))
    | (?P<call>[A-Za-z]+\s*\(|\()
    | (?P<close>\))
    | (?P<literal>"(?P<text>(?:[^"\\]++|\\.)*+)"
        (?:\s*@(?P<language>[A-Za-z0-9-]+)|\s*\^\^\s*(?P<datatype>{_NAME}))?)
    | (?P<number>[0-9]{{1,19}}(?![^\s()<>"]))
    | (?P<name>{_NAME})
    | (?P<stray>.)
    | \Z)""",
    re.VERBOSE | re.DOTALL,
)


class Span(NamedTuple):
    """A call, term or number, with its place in the text."""

    value: Argument
    start: int
    end: int
    depth: int  # how many calls are open around it


def scan(
    text: str, read_name: Callable[[str], Term], read_literal: LiteralReader
) -> Iterator[Span]:
    """Yield a span for everything in the text, each call after its arguments.

    A declaration comes as a `Prefix` call that holds the prefix and its namespace.
    """
    open_calls: list[tuple[str, int, list[Argument]]] = []  # name, start, arguments so far
    value: Argument
    for token in _TOKEN.finditer(text):
        if (kind := token.lastgroup) is None:
            break
        start = token.start(kind)
        try:
            if kind == "call":
                check_nesting(len(open_calls))
                open_calls.append((token[kind][:-1].rstrip(), start, []))
                continue
            if kind == "name":
                value = read_name(token[kind])
            elif kind == "close" and open_calls:
                name, start, arguments = open_calls.pop()
                value = Call(name, tuple(arguments))
            elif kind == "literal":
                datatype = read_name(token["datatype"]) if token["datatype"] else None
                value = read_literal(token["text"], datatype, token["language"])
            elif kind == "number":
                value = int(token[kind])
            elif kind == "declared" and not open_calls:
                value = Call("Prefix", (token["prefix"], read_name(token["namespace"])))
            else:
                raise InputError(f"unexpected {token[kind][:40]!r}")
        except InputError as error:
            raise type(error).at(error.reason, text, start) from None
        if open_calls:
            _, _, arguments = open_calls[-1]
            arguments.append(value)
        yield Span(value, start, token.end(), len(open_calls))
    if open_calls:
        name, start, _ = open_calls[-1]
        raise InputError.at(f"{name}( is never closed; is the text cut off?", text, start)
