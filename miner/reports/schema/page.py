"""The schema as one HTML page, without scripts and with nothing to fetch."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from html import escape

from miner.jobs import Job
from miner.model.candidates import Basis, Counts
from miner.model.terms import Term, address_of
from miner.reports.html_page import page_start
from miner.reports.schema.facts import IS_A
from miner.reports.schema.layout import Diagram, lay_out
from miner.reports.schema.schema import Line, Phrase, Schema, Standing
from miner.reports.schema.selection import MAIN, NEIGHBOURS, select
from miner.reports.schema.svg import Inks, diagram_svg, legend_svg
from miner.syntax.display import display_text
from miner.syntax.quantities import counted

_MOST_SMALL_DIAGRAMS, _MOST_IN_OPEN_LIST, _PAGE_WIDTH = 150, 60, 900
_FULL_SIZE = '<input type="checkbox" id="whole"> <label for="whole">Full size</label>'
_INKS = Inks(*(f"var(--{name})" for name in Inks._fields))
_LIGHT = "; ".join(f"--{name}: {ink}" for name, ink in Inks()._asdict().items())
_STYLE = (
    f":root {{ color-scheme: light dark; {_LIGHT}; --line: #8884; --link: #1f63c6 }}"
    + """
@media screen and (prefers-color-scheme: dark) { :root { --base: #181b20; --window: #2a2f38;
  --selection: #243d60; --text: #e4e8ee; --muted: #a4aebc; --good: #67d38d; --warning: #f0bd5a;
  --link: #6aa9ff } }
body { font: 15px/1.45 system-ui, sans-serif; max-width: 78rem; margin: 2rem auto; padding: 0 1rem;
  background: var(--base); color: var(--text); overflow-wrap: anywhere }
a { color: var(--link); text-decoration: none } a:hover { text-decoration: underline }
figure { margin: .5rem 0; overflow: auto } figure svg { max-width: 100%; height: auto }
#whole:checked ~ figure { max-height: 90vh } #whole:checked ~ figure svg { max-width: none }
nav { columns: 15rem } nav a { display: block } summary, label { cursor: pointer }
section { margin-top: 2.2rem } h2 { margin-bottom: 0 } section p { margin: .2rem 0 }
h2 small { font-size: 15px; font-weight: 400 }
table { border-collapse: collapse; width: 100%; table-layout: fixed; margin: .5rem 0 }
th, td { text-align: left; vertical-align: top; padding: .3rem .5rem;
  border-bottom: 1px solid var(--line) } th { background: var(--window) }
th:nth-child(2) { width: 9% } th:nth-child(4), th:nth-child(5) { width: 11% }
.muted, small { color: var(--muted) } td small { display: block }
.accepted { color: var(--good) } .suggested { color: var(--warning); font-style: italic }
@media (max-width: 55rem) { section { overflow-x: auto } table { min-width: 52rem } }
@media print { section { break-inside: avoid } input, label { display: none } }
"""
)
_HEADINGS = ("Property", "Cardinality", "Values", "Used by", "Holds", "Example")
_KEY = (
    "A cardinality such as 0..1 is the fewest and the most values of one instance. <b>Used by</b>"
    " is the share of the instances that have the property. <b>Holds</b> is how often the weakest"
    " part of the line is true, where that was counted. A class also has the properties of its"
    " superclasses."
)


def schema_page(schema: Schema, diagram: Diagram, data: str, job: Job) -> str:
    page, title = _Page(schema), f"Schema of {data}" if data else "Schema"
    classes, shown = len(schema.sizes), len(diagram.boxes)
    extent = f"{shown} of the {classes:,} classes" if shown < classes else counted(classes, "class")
    drawn = 0
    lines = [
        page_start(title, _STYLE),
        f"<h1>{escape(title)}</h1>",
        f"<p>The diagram shows {extent}. Click one for its table. What is suggested was mined"
        " from the data, and nobody has accepted it yet.</p>",
        f"<figure>{legend_svg(_INKS)}</figure>",
        "<div>" + _FULL_SIZE * (diagram.width > _PAGE_WIDTH),
        f"{page.figure(diagram)}</div>\n<h2>Classes</h2>\n<p>{_KEY}</p>",
        f"<details{' open' * (classes <= _MOST_IN_OPEN_LIST)}><summary>List of classes</summary>",
        f"<nav>{''.join(map(page.link, page.anchors))}</nav></details>",
    ]
    for done, term in enumerate(page.anchors):
        job.progress("Writing the page", done, classes)
        lines += page.section(term)
        has_links = any(one.target and one.property != IS_A for one in schema.lines.get(term, ()))
        if has_links and classes > MAIN.classes and drawn < _MOST_SMALL_DIAGRAMS:
            drawn += 1
            small = page.figure(lay_out(schema, select(schema, [term], NEIGHBOURS)))
            lines.append(f"<details><summary>Diagram of its neighbours</summary>{small}</details>")
        lines.append("</section>")
    if general := list(page.others("")):
        lines += ["<section><h2>Of no one class</h2>", *general, "</section>"]
    return "\n".join([*lines, "</body>\n</html>\n"])


class _Page:
    def __init__(self, schema: Schema) -> None:
        self._schema, self._names = schema, schema.names
        by_name = sorted(schema.sizes, key=lambda one: self._names.label(one).casefold())
        self.anchors = {term: f"class-{at}" for at, term in enumerate(by_name, 1)}
        self._others = defaultdict(list)
        for one, standing in schema.others:
            about = one.review.about and schema.main(one.review.about)
            self._others[about].append(
                (Phrase(display_text(one.statement, self._names), standing), one)
            )

    def figure(self, diagram: Diagram) -> str:
        return f"<figure>{diagram_svg(diagram, _INKS, False, self.anchors)}</figure>"

    def link(self, term: Term) -> str:
        return f'<a href="#{self.anchors[term]}">{escape(self._names.label(term))}</a>'

    def section(self, term: Term) -> Iterator[str]:
        schema, lines = self._schema, self._schema.lines.get(term, [])
        size = "" if (count := schema.sizes[term]) is None else counted(count, "instance")
        name = escape(self._names.label(term))
        yield f'<section id="{self.anchors[term]}"><h2>{name} <small>{size}</small></h2>'
        yield f'<p class="muted">{escape(address_of(term))}</p>'
        parents = [_marked(self.link(x.target), x.standing) for x in lines if x.property == IS_A]
        yield _listed("Subclass of", parents)
        yield _listed("Equivalent to", [self._name(x) for x in schema.aliases(term) if x != term])
        yield _listed("Subclasses:", list(map(self.link, schema.hierarchy.children(term))))
        if rows := [self._row(one) for one in lines if one.property != IS_A]:
            yield f"<table><tr>{''.join(f'<th>{one}</th>' for one in _HEADINGS)}</tr>"
            yield from (*rows, "</table>")
        yield from self.others(term)

    def others(self, term: Term) -> Iterator[str]:
        """Definitions, disjointness and whatever else is about no single property."""
        items = sorted(
            f"<li>{_said(said)} <small>{' '.join(_holds(one.counts))}</small></li>"
            for said, one in self._others.get(term, ())
        )
        if items:
            yield f"<details><summary>{counted(len(items), 'other statement')}</summary><ul>"
            yield from (*items, "</ul></details>")

    def _row(self, line: Line) -> str:
        use = None if line.inverse else self._schema.uses.get(line.owner, {}).get(line.use_key())
        size = self._schema.sizes[line.owner]
        used = Counts(size, use.holders) if use and use.holders is not None and size else None
        values = (
            _marked(self.link(line.target), line.values.standing)
            if line.target
            else _said(line.values)
        )
        parts = (line.values, line.cardinality, *line.remarks)
        is_marked = any(one.standing == line.standing for one in parts)
        cells = (
            _marked(
                "inverse " * line.inverse + self._name(line.property),
                line.placed if is_marked else line.standing,
            ),
            _said(line.cardinality) or '<span class="muted">0..*</span>',
            "; ".join(filter(None, [values, *map(_said, line.remarks)])),
            *("{}<small>{}</small>".format(*_holds(one)) for one in (used, line.counts)),
            f"{escape(use.value)}<small>of {escape(use.subject)}</small>"
            if use and use.subject
            else "",
        )
        return f"<tr>{''.join(f'<td>{one}</td>' for one in cells)}</tr>"

    def _name(self, term: Term) -> str:
        return f'<span title="{escape(address_of(term))}">{escape(self._names.label(term))}</span>'


def _holds(counts: Counts | None) -> Sequence[str]:
    if not counts or not counts.reference:
        return "", ""
    sample = " sampled" * (counts.basis == Basis.SAMPLED)
    return counts.percentage, f"{counts.confirmations:,} of {counts.reference:,}{sample}"


def _listed(opening: str, items: Iterable[str]) -> str:
    return f"<p>{opening} {listed}</p>" if (listed := ", ".join(items)) else ""


def _said(said: Phrase) -> str:
    return said.text and _marked(escape(said.text), said.standing)


def _marked(markup: str, standing: Standing) -> str:
    return (
        f'<span class="{standing.words}">{standing.mark}&nbsp;{markup}</span>'
        if standing
        else markup
    )
