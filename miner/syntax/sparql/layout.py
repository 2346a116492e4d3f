"""Laying out a generated query for reading, with prefixes and one pattern to a line."""

import re
from collections.abc import Mapping

from miner.syntax.prefixes import Prefixes

_TOKEN = re.compile(
    r'"(?:[^"\\]|\\.)*"|<[^<>"\s]+>|VALUES \?\w+ \{|\} UNION \{|[{}]| \.(?= )|FILTER|&&|\|\||.',
    re.DOTALL,
)
_INDENT = "  "
_LONG_LINE = 40


def laid_out(query: str, prefixes: Mapping[str, str]) -> str:
    shortener = Prefixes(prefixes)
    lines, line, depth, in_values = [], "", 0, False

    def end_line() -> None:
        nonlocal line
        if line.strip():
            lines.append(_INDENT * depth + line.strip())
        line = ""

    for token in _TOKEN.findall(query):
        if token.startswith("VALUES"):
            in_values = True
        elif token.startswith("}") and not in_values:
            end_line()
            depth -= 1
        elif token == "FILTER" or (token in ("&&", "||") and len(line) > _LONG_LINE):
            end_line()
        line += shortener.shorten(token) if token.endswith(">") and token[0] == "<" else token
        if token.endswith("{") and not in_values:
            end_line()
            depth += 1
        elif token == " ." or (token == "}" and in_values):
            end_line()
            in_values = False
    end_line()
    declarations = [f"PREFIX {name}: <{base}>" for name, base in sorted(shortener.used.items())]
    return "".join(f"{line}\n" for line in (*declarations, *lines))
