"""Axioms and shapes in Manchester syntax, under headings."""

from collections.abc import Mapping, Sequence

from desktop.widgets.rich_text import span, tokens_html
from miner.model.candidates import Statement
from miner.syntax.display import display_tokens
from miner.syntax.names import Names
from miner.syntax.tokens import plain_text

_MOST_LISTED = 500


def statements_html(groups: Mapping[str, Sequence[Statement]], names: Names) -> str:
    """Return groups of statements as HTML, each under its heading.

    They are sorted by their text, which brings those about one entity together.
    """
    parts = []
    for heading, statements in groups.items():
        ordered = sorted(
            (display_tokens(statement, names) for statement in statements), key=plain_text
        )
        lines = list(map(tokens_html, ordered[:_MOST_LISTED]))
        if rest := len(ordered) - len(lines):
            lines.append(span(f"and {rest:,} more", "muted"))
        if lines:
            parts.append(f'<div style="margin-top: 6px">{span(heading, "muted", bold=True)}</div>')
        style = "margin-left: 28px; text-indent: -20px; margin-top: 3px"
        parts += [f'<div style="{style}">{line}</div>' for line in lines]
    return "".join(parts)
