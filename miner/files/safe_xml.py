"""An XML parser that reads nothing but its input, and keeps entities within their limits.

By itself expat lets entities grow to 8 MB, and drops those of an unread DTD from attributes.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn
from xml.parsers import expat

from miner.errors import InputError, LimitError
from miner.files import limits

_REFERENCE = re.compile(r"&([^#;&\s]+);")
_CUT_OFF = {
    expat.errors.XML_ERROR_NO_ELEMENTS,
    expat.errors.XML_ERROR_UNCLOSED_TOKEN,
    expat.errors.XML_ERROR_PARTIAL_CHAR,
    expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
}


@contextmanager
def xml_parser(source: object, separator: str | None = None) -> Iterator[expat.XMLParserType]:
    """Provide a parser for UTF-8 bytes or text.

    An error inside the `with` block, a handler's too, becomes an `InputError` with its position.
    """
    parser = expat.ParserCreate("utf-8", separator)
    parser.buffer_text = True
    entities = _Entities()
    parser.EntityDeclHandler = entities.declare
    parser.EndDoctypeDeclHandler = entities.check
    parser.ExternalEntityRefHandler = _refuse_external
    # Without this, expat drops from attributes the entities that an unread DTD might define.
    parser.NotStandaloneHandler = _refuse_external
    try:
        yield parser
    except expat.ExpatError as error:
        reason = expat.ErrorString(error.code)
        place = (source, error.lineno, error.offset + 1)
        if "amplification" in reason:
            growth = f"entities make the text over {limits.MAX_ENTITY_GROWTH} times longer"
            raise LimitError(f"past the limit on entity expansion: {growth}", *place) from None
        if reason == expat.errors.XML_ERROR_INVALID_TOKEN:
            reason = "a stray byte or control character, an unescaped & or <, or a malformed tag"
        reason = "the file is cut off" if reason in _CUT_OFF else f"bad XML: {reason}"
        raise InputError(reason, *place) from None
    except InputError as error:
        if error.source is not None:
            raise
        raise type(error)(error.reason, source, error.line or parser.CurrentLineNumber) from None


def check_xml_nesting(depth: int) -> None:
    if depth > limits.MAX_XML_NESTING:
        raise LimitError(f"past the nesting limit of {limits.MAX_XML_NESTING:,} XML elements")


class _Entities:
    """The entities that a DTD declares, each checked for how long and how deep it expands."""

    def __init__(self) -> None:
        self._values: dict[str, str] = {}
        self._sizes: dict[str, tuple[int, int]] = {}

    def declare(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if value is not None and not is_parameter:
            self._values.setdefault(name, value)
            self._size(name, 0)  # now, since a default value in the DTD may use it

    def check(self) -> None:
        """Check all entities again, now that those used before their declaration are known."""
        self._sizes.clear()
        for name in self._values:
            self._size(name, 0)

    def _size(self, name: str, above: int) -> tuple[int, int]:
        """Return an entity's length when expanded, and how many entities deep it goes.

        `above` is the number of entities through which this one was reached.
        """
        if name not in self._values:
            return 1, 0
        if name not in self._sizes and above <= limits.MAX_NESTING:
            value = self._values[name]
            inner = [self._size(used, above + 1) for used in _REFERENCE.findall(value)]
            self._sizes[name] = (
                len(value) + sum(length for length, _ in inner),
                1 + max((depth for _, depth in inner), default=0),
            )
        length, depth = self._sizes.get(name, (0, above))
        if depth > limits.MAX_NESTING:
            _refuse_entity(name, f"goes more than {limits.MAX_NESTING} entities deep")
        if length > limits.MAX_ENTITY_LENGTH:
            _refuse_entity(name, f"stands for more than {limits.MAX_ENTITY_LENGTH:,} characters")
        return length, depth


def _refuse_entity(name: str, reason: str) -> NoReturn:
    raise LimitError(f"past the limit on entity expansion: &{name}; {reason}")


def _refuse_external(*_: object) -> NoReturn:
    raise InputError(
        "it relies on an external entity, a parameter entity or an external DTD, which are never "
        "read; put what they hold into the file"
    )
