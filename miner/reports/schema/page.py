"""The schema as one HTML page, without scripts and with nothing to fetch."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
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

_MOST_SMALL_DIAGRAMS = 150
_MOST_IN_OPEN_LIST = 60  # classes
_PAGE_WIDTH = 900  # a wider diagram can be switched to its full size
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
    """Return the page: the diagram, a list of the classes, and a section for each of them."""
    page, title = _Page(schema), f"Schema of {data}" if data else "Schema"
    classes, shown = len(schema.sizes), len(diagram.boxes)
    extent = f"{shown} of the {classes:,} classes" if shown < classes else counted(classes, "class")
    size_switch = _FULL_SIZE if diagram.width > _PAGE_WIDTH else ""
    list_start = "<details open>" if classes <= _MOST_IN_OPEN_LIST else "<details>"
    html = [
        page_start(title, _STYLE),
        f"<h1>{escape(title)}</h1>",
        f"<p>The diagram shows {extent}. Click one for its table. What is suggested was mined"
        " from the data, and nobody has accepted it yet.</p>",
        f"<figure>{legend_svg(_INKS)}</figure>",
        f"<div>{size_switch}",
        f"{page.figure(diagram)}</div>\n<h2>Classes</h2>\n<p>{_KEY}</p>",
        f"{list_start}<summary>List of classes</summary>",
        f"<nav>{''.join(map(page.link, page.anchors))}</nav></details>",
    ]
    small_diagrams = 0
    for done, term in enumerate(page.anchors):
        job.progress("Writing the page", done, classes)
        html += page.section(term)
        has_links = any(
            line.target and line.property != IS_A for line in schema.lines.get(term, ())
        )
        if has_links and classes > MAIN.classes and small_diagrams < _MOST_SMALL_DIAGRAMS:
            small_diagrams += 1
            figure = page.figure(lay_out(schema, select(schema, [term], NEIGHBOURS)))
            html.append(f"<details><summary>Diagram of its neighbours</summary>{figure}</details>")
        html.append("</section>")
    if general := list(page.other_statements("")):
        html += ["<section><h2>Of no one class</h2>", *general, "</section>"]
    return "\n".join([*html, "</body>\n</html>\n"])


class _Page:
    """A writer of the parts of the page, which knows the anchor of each class."""

    def __init__(self, schema: Schema) -> None:
        self._schema, self._names = schema, schema.names
        by_name = sorted(schema.sizes, key=lambda term: self._names.label(term).casefold())
        self.anchors = {term: f"class-{number}" for number, term in enumerate(by_name, 1)}
        self._other_statements = defaultdict(list)
        for candidate, standing in schema.others:
            about = candidate.review.about and schema.main(candidate.review.about)
            phrase = Phrase(display_text(candidate.statement, self._names), standing)
            self._other_statements[about].append((phrase, candidate.counts))

    def figure(self, diagram: Diagram) -> str:
        svg = diagram_svg(diagram, _INKS, with_legend=False, anchors=self.anchors)
        return f"<figure>{svg}</figure>"

    def link(self, term: Term) -> str:
        return f'<a href="#{self.anchors[term]}">{escape(self._names.label(term))}</a>'

    def section(self, term: Term) -> Iterator[str]:
        """Yield the section of a class, without its closing tag."""
        schema, lines = self._schema, self._schema.lines.get(term, [])
        count = schema.sizes[term]
        size = "" if count is None else counted(count, "instance")
        name = escape(self._names.label(term))
        yield f'<section id="{self.anchors[term]}"><h2>{name} <small>{size}</small></h2>'
        yield f'<p class="muted">{escape(address_of(term))}</p>'
        parents = [
            _marked(self.link(line.target), line.standing)
            for line in lines
            if line.property == IS_A
        ]
        yield _listed("Subclass of", parents)
        aliases = [self._name(alias) for alias in schema.aliases(term) if alias != term]
        yield _listed("Equivalent to", aliases)
        yield _listed("Subclasses:", map(self.link, schema.hierarchy.children(term)))
        if rows := [self._row(line) for line in lines if line.property != IS_A]:
            yield f"<table><tr>{''.join(f'<th>{heading}</th>' for heading in _HEADINGS)}</tr>"
            yield from (*rows, "</table>")
        yield from self.other_statements(term)

    def other_statements(self, term: Term) -> Iterator[str]:
        """Yield a list of definitions, disjointness and whatever else is about no single property.

        Those that are about no one class are listed under the term "".
        """
        items = sorted(
            f"<li>{_phrase_html(phrase)} <small>{' '.join(_share_texts(counts))}</small></li>"
            for phrase, counts in self._other_statements.get(term, ())
        )
        if items:
            yield f"<details><summary>{counted(len(items), 'other statement')}</summary><ul>"
            yield from (*items, "</ul></details>")

    def _row(self, line: Line) -> str:
        """Return the table row of a property, with a cell for each of the headings."""
        use = None if line.inverse else self._schema.uses.get(line.owner, {}).get(line.use_key())
        size = self._schema.sizes[line.owner]
        used_by, example = None, ""
        if use and use.holders is not None and size:
            used_by = Counts(size, use.holders)
        if use and use.subject:
            example = f"{escape(use.value)}<small>of {escape(use.subject)}</small>"
        cells = (
            self._property_cell(line),
            _phrase_html(line.cardinality) or '<span class="muted">0..*</span>',
            self._values_cell(line),
            _share_cell(used_by),
            _share_cell(line.counts),
            example,
        )
        return f"<tr>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"

    def _property_cell(self, line: Line) -> str:
        """Return the property's name, which bears the line's standing if no other cell does."""
        name = self._name(line.property)
        phrases = (line.values, line.cardinality, *line.remarks)
        is_marked_elsewhere = any(phrase.standing == line.standing for phrase in phrases)
        standing = line.placed if is_marked_elsewhere else line.standing
        return _marked(f"inverse {name}" if line.inverse else name, standing)

    def _values_cell(self, line: Line) -> str:
        if line.target:
            values = _marked(self.link(line.target), line.values.standing)
        else:
            values = _phrase_html(line.values)
        return "; ".join(filter(None, [values, *map(_phrase_html, line.remarks)]))

    def _name(self, term: Term) -> str:
        """Return the term's label, with its IRI as a tooltip."""
        return f'<span title="{escape(address_of(term))}">{escape(self._names.label(term))}</span>'


def _share_texts(counts: Counts | None) -> tuple[str, str]:
    """Return the percentage that confirms and the numbers behind it, or two empty texts."""
    if not counts or not counts.reference:
        return "", ""
    sample = " sampled" if counts.basis == Basis.SAMPLED else ""
    return counts.percentage, f"{counts.confirmations:,} of {counts.reference:,}{sample}"


def _share_cell(counts: Counts | None) -> str:
    percentage, numbers = _share_texts(counts)
    return f"{percentage}<small>{numbers}</small>"


def _listed(opening: str, items: Iterable[str]) -> str:
    """Return a paragraph that lists the items, or "" if there are none."""
    listed = ", ".join(items)
    return f"<p>{opening} {listed}</p>" if listed else ""


def _phrase_html(phrase: Phrase) -> str:
    return _marked(escape(phrase.text), phrase.standing) if phrase.text else ""


def _marked(markup: str, standing: Standing) -> str:
    """Return the markup with the mark and colour of its standing, unless it is stated."""
    if standing == Standing.STATED:
        return markup
    return f'<span class="{standing.words}">{standing.mark}&nbsp;{markup}</span>'
