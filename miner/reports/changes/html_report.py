"""A check as one HTML page, without scripts and with nothing to fetch."""

from collections.abc import Iterator, Sequence
from html import escape
from itertools import groupby

from miner.model.stray_terms import StrayTerm
from miner.model.terms import in_full
from miner.reports.changes.comparison import MEANINGS, Checked, Comparison
from miner.reports.changes.wording import hint_text, statement_text, uses_text
from miner.reports.html_page import page_start
from miner.syntax.names import Names

_NODES_LISTED = 200
_STYLE = """
:root { color-scheme: light dark; --muted: #5b6676; --good: #17703a; --bad: #b92525;
  --warning: #8a5700 }
@media (prefers-color-scheme: dark) { :root { --muted: #9aa5b4; --good: #67d38d; --bad: #ff8d85;
  --warning: #f0bd5a } }
body { font: 15px/1.45 system-ui, sans-serif; max-width: 70rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse; width: 100% }
th, td { text-align: left; vertical-align: top; padding: .3rem .5rem; overflow-wrap: anywhere }
td { border-top: 1px solid #8884 } .count { text-align: right; white-space: nowrap; width: 9rem }
h2 { margin-bottom: 0; color: var(--warning) } .broken, .fails { color: var(--bad) }
.mended { color: var(--good) } .muted { color: var(--muted) } summary { cursor: pointer }
"""


def html_report(comparison: Comparison, names: Names) -> str:
    run, earlier = comparison.run, comparison.earlier
    about = f"Counted on {run.data}, {run.origin.day}."
    if earlier:
        day = f" of {earlier.origin.day}" if earlier.origin.day else ""
        about += f" Compared with an earlier run{day} on {earlier.data}."
    lines = [
        page_start(f"Check: {run.data}", _STYLE),
        "<h1>The ontology against its data</h1>",
        f"<p><b>{escape(comparison.summary)}</b></p>",
        f'<p class="muted">{escape(about)}</p>',
    ]
    for verdict, group in groupby(comparison.reported, lambda checked: checked.verdict):
        members = list(group)
        lines += [
            f'<h2 class="{verdict.name.lower()}">{verdict.capitalize()} ({len(members):,})</h2>',
            f'<p class="muted">{MEANINGS[verdict]}</p>',
            *_statements(members, earlier is not None, names),
        ]
    if comparison.terms:
        lines += _terms(comparison.terms, names)
    return "\n".join([*lines, "</body>", "</html>", ""])


def _statements(members: Sequence[Checked], has_then: bool, names: Names) -> Iterator[str]:
    then = '<th class="count">Then</th>' if has_then else ""
    yield f'<table><tr><th>Statement</th>{then}<th class="count">Now</th></tr>'
    for checked in members:
        counts = [checked.then_text, checked.now_text] if has_then else [checked.now_text]
        cells = "".join(f'<td class="count">{text}</td>' for text in counts)
        text = escape(statement_text(checked, names))
        yield f"<tr><td>{text}{_nodes(checked, names)}</td>{cells}</tr>"
    yield "</table>"


def _nodes(checked: Checked, names: Names) -> str:
    if not (nodes := checked.nodes):
        return ""
    items = [
        f'<li>{escape(names.label(node))} <span class="muted">{escape(in_full(node))}</span></li>'
        for node in nodes[:_NODES_LISTED]
    ]
    if len(nodes) > _NODES_LISTED:
        items.append(f"<li>and {len(nodes) - _NODES_LISTED:,} more</li>")
    caption = f"{checked.nodes_caption} ({len(nodes):,})"
    return f"<details><summary>{caption}</summary><ul>{''.join(items)}</ul></details>"


def _terms(terms: Sequence[StrayTerm], names: Names) -> Iterator[str]:
    yield f"<h2>Terms out of step ({len(terms):,})</h2>"
    yield "<table><tr><th>Term</th><th>Uses</th><th>Problem</th></tr>"
    for stray in terms:
        problem = f"{stray.problem.capitalize()}. {hint_text(stray, names)}"
        cells = (in_full(stray.term), uses_text(stray), problem)
        yield f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in cells)}</tr>"
    yield "</table>"
