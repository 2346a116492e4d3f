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
_LEFT, _TOP, _WIDTH, _HEIGHT = 60, 22, 400, 150  # of a chart's plotting area
_BOTTOM = _TOP + _HEIGHT
_SERIES_STYLES = ("stroke: var(--first)", "stroke: var(--second); stroke-dasharray: 6 3")


def html_report(validation: Validation, tolerance: Tolerance, job: Job) -> str:
    judged, curves = validation.judge(tolerance), validation.curves(tolerance)
    title = f"{validation.shapes_description} on {validation.data_description}"
    size = f" The data has {validation.triples:,} triples." if validation.triples else ""
    headings = "".join(f"<span>{heading}</span>" for heading in _HEADINGS)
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
    """Yield a row for each constraint of a shape, the worst first, with its first violations."""
    names, parts = validation.names, validation.counts[number].constraints
    judged = validation.judge_constraints(number, tolerance)
    for place in worst_first(judged):
        judged_part = judged[place]
        results = validation.results(number, job, place) if judged_part.violations else ()
        items = [
            f'<li><span title="{escape(result.focus)}">{escape(names.label(result.focus))}</span>'
            f' <span class="muted">{escape(validation.result_text(result))}</span></li>'
            for result in islice(results, RESULTS_LISTED)
        ]
        if judged_part.violations > len(items):
            items.append(f'<li class="muted">and {judged_part.violations - len(items):,} more</li>')
        inside = ["<ul>", *items, "</ul>"] if items else []
        text = validation.constraint_text(parts[place])
        yield _row(validation, number, place, text, judged_part, inside)


def _row(
    validation: Validation,
    number: int,
    place: int | None,
    text: str,
    judged: Judged,
    inside: Sequence[str],
) -> str:
    """Return the row of a shape, or of its constraint at `place`. It unfolds to show `inside`."""
    cells = f'<span>{escape(text)}</span><span class="{judged.verdict.name.lower()}">'
    cells += judged.verdict + (_HIDES_REJECTION if judged.hides_rejection else "") + "</span>"
    others = [validation.severity(number, place), *figures(judged, validation.is_sampled(number))]
    others.append(validation.generality_text(judged.trials))
    cells += "".join(f"<span>{escape(cell)}</span>" for cell in others)
    if not inside:
        return f'<div class="row">{cells}</div>'
    return "\n".join([f'<details><summary class="row">{cells}</summary>', *inside, "</details>"])


def _charts(curves: Curves) -> str:
    likelihood = _chart("Mean likelihood", [curves.mean_likelihood], curves)
    chi_squared = _chart("Mean χ² (logarithmic)", [curves.log_chi_squared], curves, in_logs=True)
    title = "Accepted shapes (dashed: without the χ² test)"
    accepted = _chart(title, [curves.accepted, curves.within_rate], curves)
    return f'<div class="charts">{likelihood}{chi_squared}{accepted}</div>'


def _chart(title: str, series: Sequence[Floats], curves: Curves, in_logs: bool = False) -> str:
    """Return an SVG figure of one or two series over the error rate."""
    span = curves.span
    lowest, highest = 0.0, float(series[0].max()) or 1.0
    labels = ["0", f"{highest:,.0f}" if highest >= 1 else f"{highest:.2g}"]
    if in_logs:
        lowest, highest = curves.chi_squared_decades
        labels = [f"{10**power:g}" for power in (lowest, highest)]
    parts = list(_grid(span, labels))
    shown = RATES.searchsorted(span, "right")
    for values, style in zip(series, _SERIES_STYLES, strict=False):
        xs = _LEFT + RATES[:shown] / span * _WIDTH
        ys = _BOTTOM - (values[:shown] - lowest) / (highest - lowest) * _HEIGHT
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(xs, ys, strict=True) if not isnan(y))
        parts.append(f'<polyline fill="none" style="{style}" points="{points}"/>')
    parts += _most_likely_mark(curves.most_likely_rate, span)
    parts.append(_text(_LEFT + _WIDTH / 2, _BOTTOM + 32, "middle", "Error rate"))
    return (
        f'<figure><figcaption>{title}</figcaption><svg role="img" aria-label="{title}"'
        f' viewBox="0 0 {_LEFT + _WIDTH + 20} {_BOTTOM + 38}">{"".join(parts)}</svg></figure>'
    )


def _grid(span: float, labels: Sequence[str]) -> Iterator[str]:
    """Yield a chart's grid for the rates up to `span`. `labels` go at its bottom and its top."""
    for share in (0, 0.25, 0.5, 0.75, 1):
        x = _LEFT + share * _WIDTH
        yield f'<line x1="{x}" x2="{x}" y1="{_TOP}" y2="{_BOTTOM}"/>'
        yield _text(x, _BOTTOM + 15, "middle", percent(share * span))
    for y, label in zip((_BOTTOM, _TOP), labels, strict=True):
        yield f'<line x1="{_LEFT}" x2="{_LEFT + _WIDTH}" y1="{y}" y2="{y}"/>'
        yield _text(_LEFT - 6, y + 4, "end", label)


def _most_likely_mark(rate: float, span: float) -> Iterator[str]:
    x = round(_LEFT + rate / span * _WIDTH, 1)
    yield f'<line class="mark" x1="{x}" x2="{x}" y1="{_TOP - 4}" y2="{_BOTTOM}"/>'
    side = "start" if rate < span / 2 else "end"
    yield _text(x, _TOP - 8, side, f"most likely: {percent(rate)}")


def _text(x: float, y: float, anchor: str, words: str) -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{words}</text>'
