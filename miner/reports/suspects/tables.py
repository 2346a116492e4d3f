"""Suspects as CSV, as JSON, and as one HTML page without scripts and with nothing to fetch."""

import json
from collections.abc import Iterator
from html import escape

from miner.model.terms import in_full
from miner.reports.html_page import page_start
from miner.reports.run_file import Run, run_to_json
from miner.reports.suspects.listing import HEADINGS, SuspectList, nodes_of, plain_fields
from miner.reports.tables import csv_text
from miner.suspects.findings import Finding

_COLUMNS = ("node", "score", "property", "value", "reason", "kind", "id", "count", "label")
_MOST_CASES_ON_A_PAGE = 1000
_STYLE = """
:root { color-scheme: light dark }
body { font: 15px/1.45 system-ui, sans-serif; max-width: 90rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse; width: 100% } summary { cursor: pointer }
th, td { text-align: left; vertical-align: top; padding: .3rem .5rem; border-top: 1px solid #8884 }
td { overflow-wrap: anywhere; min-width: 8rem } ul { margin: 0; padding-left: 1rem }
td:first-child { min-width: 3rem; font-variant-numeric: tabular-nums }
"""


def suspects_csv(found: SuspectList) -> str:
    return csv_text([_COLUMNS, *(_line(one, found) for one in found.findings)])


def suspects_json(found: SuspectList) -> str:
    """A run file without candidates. Unlike the table, it has every node of each finding."""
    run = run_to_json(Run("suspects", {}, [], complete=found.complete))
    suspects = [plain_fields(one) | {"nodes": nodes_of(one)} for one in found.findings]
    return json.dumps(run | {"suspects": suspects}, ensure_ascii=False, indent=1) + "\n"


def suspects_html(found: SuspectList) -> str:
    title = f"Suspects in {found.data_description}"
    headings = "".join(f'<th scope="col">{one}</th>' for one in HEADINGS)
    return "\n".join(
        [
            page_start(title, _STYLE),
            f"<h1>{escape(title)}</h1>",
            f"<p><strong>{found.summary}</strong> A score of 10 is about one in a thousand.</p>",
            *(f"<p>{escape(note)}</p>" for note in found.notes),
            f"<table>\n<thead><tr>{headings}</tr></thead>\n<tbody>",
            *(f"<tr>{''.join(_cells(one, found))}</tr>" for one in found.findings),
            "</tbody>\n</table>\n</body>\n</html>\n",
        ]
    )


def _line(one: Finding, found: SuspectList) -> list[object]:
    return [*plain_fields(one).values(), one.count, found.label(one.cases[0].node)]


def _cells(one: Finding, found: SuspectList) -> Iterator[str]:
    score, who, property, value, reason = map(escape, found.cells(one))
    case = one.cases[0]
    yield f"<td>{score}</td>"
    if one.count > 1:
        items = [
            f'<li title="{escape(in_full(each.node))}">{escape(found.label(each.node))}</li>'
            for each in one.cases[:_MOST_CASES_ON_A_PAGE]
        ]
        if more := len(one.cases) - len(items):
            items.append(f"<li>and {more:,} more</li>")
        yield f"<td><details><summary>{who}</summary><ul>{''.join(items)}</ul></details></td>"
    else:
        yield f'<td title="{escape(in_full(case.node))}">{who}</td>'
    yield f'<td title="{escape(in_full(one.property))}">{property}</td>'
    yield f'<td title="{escape(in_full(case.value))}">{value}</td><td>{reason}</td>'
