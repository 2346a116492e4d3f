"""A validation as one HTML page, without scripts and with nothing to fetch."""

from collections.abc import Iterator, Sequence
from html import escape
from itertools import islice
from math import isnan

from miner.evidence.probability import Floats
from miner.evidence.verdicts import RATES, Curves, Judged
from miner.jobs import Job
from miner.model.candidates import Tolerance
from miner.reports.html_page import page_start
from miner.reports.validation.validation import (
    FIGURE_HEADINGS,
    Validation,
    figures,
    percent,
    tally,
    worst_first,
)

RESULTS_LISTED = 50

_STYLE = """
:root { color-scheme: light dark; --line: #8884; --muted: #5b6676; --good: #17703a; --bad: #b92525;
  --warning: #8a5700; --first: #0072b2; --second: #d55e00 }
@media (prefers-color-scheme: dark) { :root { --muted: #9aa5b4; --good: #67d38d; --bad: #ff8d85;
  --warning: #f0bd5a; --first: #56b4e9; --second: #ff9552 } }
body { font: 15px/1.45 system-ui, sans-serif; max-width: 78rem; margin: 2rem auto; padding: 0 1rem }
.row { display: grid; grid-template-columns: 1fr 6.5rem 4.5rem repeat(6, 5rem); gap: .5rem;
  padding: .3rem 0; border-top: 1px solid var(--line) }
.row > :first-child, li { overflow-wrap: anywhere }
.row > :nth-child(n+4) { text-align: right; font-variant-numeric: tabular-nums }
.head { font-weight: 600; border: 0 }
summary { cursor: pointer } summary > :first-child::before { content: "▸ " }
details[open] > summary > :first-child::before { content: "▾ " }
details details, details > div, ul { margin: 0 0 0 1.5rem } ul { padding: 0 0 .5rem 1rem }
.accepted { color: var(--good) } .rejected { color: var(--bad); font-weight: 600 }
.not_run, .unchecked { color: var(--warning) } .untested, .muted { color: var(--muted) }
.charts { display: flex; flex-wrap: wrap; gap: 1rem } figure { flex: 1 1 20rem; margin: 0 }
figcaption { font-weight: 600 } svg text { fill: var(--muted); font-size: 12px }
svg polyline { stroke-width: 2 } svg line { stroke: var(--line) }
svg .mark { stroke: var(--muted); stroke-dasharray: 4 }
"""
_HIDES_REJECTION = ' <b class="not_run" title="One of its constraints is rejected">⚠</b>'
_HEADINGS = ("Shape", "Verdict", "Severity", *FIGURE_HEADINGS, "Generality")
_LEFT, _TOP, _WIDTH, _HEIGHT = 60, 22, 400, 150
_SERIES_STYLES = ("stroke: var(--first)", "stroke: var(--second); stroke-dasharray: 6 3")


def html_report(validation: Validation, tolerance: Tolerance, job: Job) -> str:
    judged, curves = validation.judge(tolerance), validation.curves(tolerance)
    title = f"{validation.shapes_description} on {validation.data_description}"
    size = f" The data has {validation.triples:,} triples." if validation.triples else ""
    headings = "".join(f"<span>{one}</span>" for one in _HEADINGS)
    lines = [
        page_start(f"Validation: {title}", _STYLE),
        f"<h1>Validation report</h1>\n<p>{escape(title)}.{size}</p>",
        f"<p><strong>{tally(judged)}</strong>, at an error rate of"
        f" {percent(tolerance.error_rate)} and a significance level of {tolerance.alpha:g}.</p>",
        *(f'<p class="not_run">{escape(note)}</p>' for note in validation.all_notes),
        _charts(curves) if curves else "",
        f'<h2>Shapes</h2>\n<div class="row head">{headings}</div>',
    ]
    for done, number in enumerate(worst_first(judged)):
        job.progress("Writing the report", done, len(judged))
        inside = list(_constraints(validation, number, tolerance, job))
        text = " — ".join(filter(None, [validation.shape_title(number), validation.remark(number)]))
        lines.append(_row(validation, number, None, text, judged[number], inside))
    return "\n".join([*lines, "</body>\n</html>\n"])


def _constraints(
    validation: Validation, number: int, tolerance: Tolerance, job: Job
) -> Iterator[str]:
    names, parts = validation.names, validation.counts[number].constraints
    judged = validation.judge_constraints(number, tolerance)
    for place in worst_first(judged):
        one = judged[place]
        results = validation.results(number, job, place) if one.violations else ()
        items = [
            f'<li><span title="{escape(result.focus)}">{escape(names.label(result.focus))}</span>'
            f' <span class="muted">{escape(validation.result_text(result))}</span></li>'
            for result in islice(results, RESULTS_LISTED)
        ]
        if one.violations > len(items):
            items.append(f'<li class="muted">and {one.violations - len(items):,} more</li>')
        inside = ["<ul>", *items, "</ul>"] if items else []
        text = validation.constraint_text(parts[place])
        yield _row(validation, number, place, text, one, inside)


def _row(
    validation: Validation,
    number: int,
    place: int | None,
    text: str,
    judged: Judged,
    inside: Sequence[str],
) -> str:
    cells = f'<span>{escape(text)}</span><span class="{judged.verdict.name.lower()}">'
    cells += judged.verdict + _HIDES_REJECTION * judged.hides_rejection + "</span>"
    others = [validation.severity(number, place), *figures(judged, validation.is_sampled(number))]
    others.append(validation.generality_text(judged.trials))
    cells += "".join(f"<span>{escape(cell)}</span>" for cell in others)
    if not inside:
        return f'<div class="row">{cells}</div>'
    return "\n".join([f'<details><summary class="row">{cells}</summary>', *inside, "</details>"])


def _charts(curves: Curves) -> str:
    likelihood = _chart("Mean likelihood", [curves.mean_likelihood], curves)
    chi_squared = _chart("Mean χ² (logarithmic)", [curves.log_chi_squared], curves, True)
    title = "Accepted shapes (dashed: without the χ² test)"
    accepted = _chart(title, [curves.accepted, curves.within_rate], curves)
    return f'<div class="charts">{likelihood}{chi_squared}{accepted}</div>'


def _chart(title: str, series: Sequence[Floats], curves: Curves, in_logs: bool = False) -> str:
    marked, span = curves.most_likely_rate, curves.span
    shown = RATES.searchsorted(span, "right")
    lowest, highest, bottom = 0.0, float(series[0].max()) or 1.0, _TOP + _HEIGHT
    labels = ["0", f"{highest:,.0f}" if highest >= 1 else f"{highest:.2g}"]
    if in_logs:
        lowest, highest = curves.chi_squared_decades
        labels = [f"{10**power:g}" for power in (lowest, highest)]
    parts = []
    for share in (0, 0.25, 0.5, 0.75, 1):
        x = _LEFT + share * _WIDTH
        parts.append(f'<line x1="{x}" x2="{x}" y1="{_TOP}" y2="{bottom}"/>')
        parts.append(_text(x, bottom + 15, "middle", percent(share * span)))
    for y, label in zip((bottom, _TOP), labels, strict=True):
        parts.append(f'<line x1="{_LEFT}" x2="{_LEFT + _WIDTH}" y1="{y}" y2="{y}"/>')
        parts.append(_text(_LEFT - 6, y + 4, "end", label))
    for values, style in zip(series, _SERIES_STYLES, strict=False):
        xs = _LEFT + RATES[:shown] / span * _WIDTH
        ys = bottom - (values[:shown] - lowest) / (highest - lowest) * _HEIGHT
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(xs, ys, strict=True) if not isnan(y))
        parts.append(f'<polyline fill="none" style="{style}" points="{points}"/>')
    x = round(_LEFT + marked / span * _WIDTH, 1)
    parts.append(f'<line class="mark" x1="{x}" x2="{x}" y1="{_TOP - 4}" y2="{bottom}"/>')
    side = "start" if marked < span / 2 else "end"
    parts.append(_text(x, _TOP - 8, side, f"most likely: {percent(marked)}"))
    parts.append(_text(_LEFT + _WIDTH / 2, bottom + 32, "middle", "Error rate"))
    return (
        f'<figure><figcaption>{title}</figcaption><svg role="img" aria-label="{title}"'
        f' viewBox="0 0 {_LEFT + _WIDTH + 20} {bottom + 38}">{"".join(parts)}</svg></figure>'
    )


def _text(x: float, y: float, anchor: str, words: str) -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{words}</text>'
