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


def suspects_csv(suspects: SuspectList) -> str:
    return csv_text([_COLUMNS, *(_csv_row(finding, suspects) for finding in suspects.findings)])


def suspects_json(suspects: SuspectList) -> str:
    """Return a run file without candidates. Unlike the table, it has every node of a finding."""
    run = run_to_json(Run("suspects", {}, [], complete=suspects.complete))
    rows = [plain_fields(finding) | {"nodes": nodes_of(finding)} for finding in suspects.findings]
    return json.dumps(run | {"suspects": rows}, ensure_ascii=False, indent=1) + "\n"


def suspects_html(suspects: SuspectList) -> str:
    title = f"Suspects in {suspects.data_description}"
    headings = "".join(f'<th scope="col">{heading}</th>' for heading in HEADINGS)
    return "\n".join(
        [
            page_start(title, _STYLE),
            f"<h1>{escape(title)}</h1>",
            f"<p><strong>{suspects.summary}</strong> A score of 10 is about one in a thousand.</p>",
            *(f"<p>{escape(note)}</p>" for note in suspects.notes),
            f"<table>\n<thead><tr>{headings}</tr></thead>\n<tbody>",
            *(
                f"<tr>{''.join(_html_cells(finding, suspects))}</tr>"
                for finding in suspects.findings
            ),
            "</tbody>\n</table>\n</body>\n</html>\n",
        ]
    )


def _csv_row(finding: Finding, suspects: SuspectList) -> list[object]:
    return [*plain_fields(finding).values(), finding.count, suspects.label(finding.cases[0].node)]


def _html_cells(finding: Finding, suspects: SuspectList) -> Iterator[str]:
    score, subject, property, value, reason = map(escape, suspects.cells(finding))
    case = finding.cases[0]
    yield f"<td>{score}</td>"
    if finding.count > 1:
        items = [
            f'<li title="{escape(in_full(listed.node))}">{escape(suspects.label(listed.node))}</li>'
            for listed in finding.cases[:_MOST_CASES_ON_A_PAGE]
        ]
        if more := len(finding.cases) - len(items):
            items.append(f"<li>and {more:,} more</li>")
        yield f"<td><details><summary>{subject}</summary><ul>{''.join(items)}</ul></details></td>"
    else:
        yield f'<td title="{escape(in_full(case.node))}">{subject}</td>'
    yield f'<td title="{escape(in_full(finding.property))}">{property}</td>'
    yield f'<td title="{escape(in_full(case.value))}">{value}</td><td>{reason}</td>'
