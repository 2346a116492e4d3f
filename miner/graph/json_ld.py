"""Checks on JSON-LD before it is expanded."""

import re

from miner.errors import LimitError
from miner.files import limits

_UP_TO_A_BRACKET = re.compile(r'(?:[^"\[\]{}]++|"(?:[^"\\]++|\\.)*+")*+([\[\]{}])', re.DOTALL)


def check_json_ld(text: str, source: object) -> None:
    depth = position = 0
    while found := _UP_TO_A_BRACKET.match(text, position):
        position = found.end()
        depth += 1 if found[1] in "[{" else -1
        if depth > limits.MAX_JSON_NESTING:
            reason = f"past the nesting limit of {limits.MAX_JSON_NESTING} JSON brackets"
            raise LimitError.at(reason, text, position - 1, source)
