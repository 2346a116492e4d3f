"""Parsing any RDF syntax to triples of terms, with literals as they are written."""

import io
import itertools
import re
from collections import deque
from collections.abc import Iterable, Iterator

from miner.errors import InputError
from miner.files.sniffing import Syntax
from miner.files.text import whole_text
from miner.graph.blank_nodes import BlankLabels
from miner.graph.graph_choice import GraphChoice
from miner.graph.term_grammar import CANONICAL, fault_in
from miner.model.terms import Term, Triple, is_blank

_BATCH_SIZE = 5_000
_LINES_THAT_SHOW_TURTLE = 20
_POSITION = re.compile(r"^Parser error (?:at|between) line \d+[^:]*: ")


def parse_rdf(
    text: str,
    syntax: Syntax,
    source: object = None,
    base: str | None = None,
    labels: BlankLabels | None = None,
) -> tuple[list[Triple], dict[str, str]]:
    """The triples of all graphs and the prefixes. Any fault is an error.

    Documents that are parsed with the same `labels` share no blank node.
    """
    labels = labels or BlankLabels()
    checked: dict[str, Term] = {}

    def check(term: str) -> Term:
        if not CANONICAL.fullmatch(term):
            raise _located(term, text, source)
        checked[term] = labels.new(term) if is_blank(term) else term
        return checked[term]

    prefixes: dict[str, str] = {}
    content = text.removeprefix("\ufeff").encode(errors="surrogatepass")
    batches = parse_blocks([content], syntax, source, base or "", prefixes)
    terms = (checked.get(term) or check(term) for batch in batches for t in batch for term in t)
    return list(zip(terms, terms, terms, strict=True)), prefixes


def parse_blocks(
    blocks: Iterable[bytes],
    syntax: Syntax,
    source: object,
    base: str,
    prefixes: dict[str, str],
    graphs: GraphChoice | None = None,
) -> Iterator[list[Triple]]:
    """Batches of triples, whose terms are canonical if they are terms at all. Fills `prefixes`."""
    graphs = graphs or GraphChoice()
    if syntax == Syntax.RDF_XML:
        from miner.graph.rdf_xml import rdf_xml_triples

        yield from filter(
            lambda _: graphs.takes(""), rdf_xml_triples(blocks, source, base, prefixes)
        )
        return
    if not syntax.is_rdf:
        raise InputError(f"this is in {syntax}, where RDF is expected", source)
    import pyoxigraph

    if syntax == Syntax.JSON_LD:
        from miner.graph.json_ld import check_json_ld

        text = whole_text(blocks, source, None)
        check_json_ld(text, source)
        blocks = [text.encode()]
    rdf_format = {
        Syntax.JSON_LD: pyoxigraph.RdfFormat.JSON_LD,
        Syntax.N_QUADS: pyoxigraph.RdfFormat.N_QUADS,
    }.get(syntax, pyoxigraph.RdfFormat.TRIG)
    parser = pyoxigraph.parse(_Stream(blocks), rdf_format, base_iri=base or None, lenient=True)
    try:
        while quads := list(itertools.islice(parser, _BATCH_SIZE)):
            if graphs.chosen:
                quads = [quad for quad in quads if graphs.takes(str(quad.graph_name))]
            yield [
                (
                    str(quad.subject),
                    str(quad.predicate),
                    f"<<( {value} )>>"
                    if type(value := quad.object) is pyoxigraph.Triple
                    else str(value),
                )
                for quad in quads
            ]
    except SyntaxError as error:
        reason = _POSITION.sub("", error.msg)
        if re.search(r"(?i)unexpected end|end of file", reason):
            reason = f"the file is cut off, or a statement is left open ({reason})"
        raise InputError(f"bad {syntax}: {reason}", source, error.lineno, error.offset) from None
    prefixes.update(parser.prefixes)


def starts_as_turtle(content: bytes, base: str) -> bool:
    """Whether it is Turtle or TriG to its end, or well past what one bad line could explain."""
    import pyoxigraph

    try:
        parser = pyoxigraph.parse(content, pyoxigraph.RdfFormat.TRIG, base_iri=base)
        deque(parser, maxlen=0)
    except SyntaxError as error:
        return (error.lineno or 0) > _LINES_THAT_SHOW_TURTLE
    return True


class _Stream(io.RawIOBase):
    def __init__(self, blocks: Iterable[bytes]) -> None:
        self._blocks = iter(blocks)
        self._current = io.BytesIO()

    def read(self, size: int = -1) -> bytes:
        while not (piece := self._current.read(size)):
            if (block := next(self._blocks, None)) is None:
                break
            self._current = io.BytesIO(block)
        return piece


def _located(term: str, text: str, source: object) -> InputError:
    """Finds a bad term in the text by its end, since its start may be a prefix or the base."""
    ending = re.split(r'[/#"]', term.rstrip(">"))[-1].lstrip("@")
    position = text.find(ending) if ending else -1
    line = text.count("\n", 0, position) + 1 if position >= 0 else None
    return InputError(fault_in(term), source, line)
