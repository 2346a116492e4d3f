"""Turtle, TriG, N-Quads and JSON-LD through pyoxigraph, kept from what would overflow its stack."""

import io
import itertools
import re
from collections import deque
from collections.abc import Iterable, Iterator
from typing import IO, cast

import pyoxigraph

from miner.errors import InputError, LimitError
from miner.files import limits
from miner.files.sniffing import Syntax
from miner.files.text import whole_text
from miner.graph.parsers.request import ParseRequest
from miner.graph.parsers.term_grammar import TRIPLE_TERM
from miner.jobs import Job
from miner.model.terms import Term, Triple

_BATCH_SIZE = 8_000
_LINES_THAT_SHOW_TURTLE = 20
_UNFINISHED = "Unexpected end"
_POSITION = r"^Parser error (?:at|between) line \d+[^:]*: "
_LITERAL_SUBJECT = re.compile(
    r'(".*|[+-]?\.?[0-9]\S*|true|false) is not a valid subject or graph name', re.DOTALL
)


class Quads:
    """A batch of quads as the parser gave it. It turns into lines far quicker than into triples."""

    def __init__(self, quads: list[pyoxigraph.Quad]) -> None:
        self._quads = quads

    def __len__(self) -> int:
        return len(self._quads)

    def __iter__(self) -> Iterator[Triple]:
        return (
            (str(quad.subject), str(quad.predicate), _text(quad.object)) for quad in self._quads
        )

    def graph_names(self) -> Iterator[Term]:
        """Yield the name of each quad's graph, which is empty for the default graph."""
        for quad in self._quads:
            name = quad.graph_name
            yield "" if isinstance(name, pyoxigraph.DefaultGraph) else str(name)

    def lines(self) -> bytes:
        return pyoxigraph.serialize(self._quads, format=pyoxigraph.RdfFormat.N_QUADS) or b""


def oxigraph_triples(
    blocks: Iterable[bytes], request: ParseRequest
) -> Iterator[list[Triple] | Quads]:
    """Yield the batches of a document, and add its prefixes to the request at the end."""
    syntax, source, graphs, job = request.syntax, request.source, request.graphs, request.job
    if syntax == Syntax.JSON_LD:
        from miner.graph.parsers.json_ld import dropped_terms, prepared_json_ld

        text = prepared_json_ld(whole_text(blocks, source, job), request)
        yield dropped_terms(text)
        blocks, rdf_format = [text.encode()], pyoxigraph.RdfFormat.JSON_LD
    else:
        blocks = _of_limited_nesting(blocks, source)
        is_quads = syntax == Syntax.N_QUADS
        rdf_format = pyoxigraph.RdfFormat.N_QUADS if is_quads else pyoxigraph.RdfFormat.TRIG
    stream = cast(IO[bytes], _Stream(blocks, job))
    # Terms are checked later, once each. But JSON-LD itself says to drop keys that are no IRIs.
    lenient = syntax != Syntax.JSON_LD
    try:
        parser = pyoxigraph.parse(
            stream, rdf_format, base_iri=request.base or None, lenient=lenient
        )
        while quads := _next_quads(parser, request):
            if graphs.chosen:
                quads = [quad for quad in quads if graphs.takes(str(quad.graph_name))]
            yield Quads(quads)
    except SyntaxError as error:
        reason = re.sub(_POSITION, "", error.msg)[:200]
        if reason.startswith(_UNFINISHED):
            reason = "the file is cut off, or something in it is left open"
        raise InputError(f"bad {syntax}: {reason}", source, error.lineno, error.offset) from None
    except ValueError as error:  # a base that is no IRI
        raise InputError(str(error), source) from None
    except MemoryError as error:
        if "buffer" not in str(error):
            raise
        longest = limits.MAX_TERM_LENGTH // limits.MEGABYTE
        reason = f"past the limit of {longest} MB on a term, or a quotation mark is left open"
        raise LimitError(reason, source) from None
    request.prefixes.update(parser.prefixes)


def _next_quads(parser: Iterator[pyoxigraph.Quad], request: ParseRequest) -> list[pyoxigraph.Quad]:
    """Return the next batch, without the statements whose subject is a literal.

    After an error the parser goes on from the next full stop.
    """
    quads: list[pyoxigraph.Quad] = []
    while True:
        try:
            quads.extend(itertools.islice(parser, _BATCH_SIZE - len(quads)))
            return quads
        except SyntaxError as error:
            subject = _LITERAL_SUBJECT.fullmatch(re.sub(_POSITION, "", error.msg))
            if not (subject and request.skip):
                raise
            request.skip(f"the literal {subject[1][:100]} cannot be a subject", error.lineno)


def starts_as_turtle(content: bytes, base: str) -> bool:
    """Tell whether a text is Turtle or TriG to its end, or past what one bad line could explain."""
    try:
        (checked,) = _of_limited_nesting([content], None)
        deque(pyoxigraph.parse(checked, pyoxigraph.RdfFormat.TRIG, base_iri=base), maxlen=0)
    except SyntaxError as error:
        return (error.lineno or 0) > _LINES_THAT_SHOW_TURTLE or _UNFINISHED in error.msg
    except LimitError:
        return False
    return True


def _text(term: object) -> str:
    return TRIPLE_TERM if type(term) is pyoxigraph.Triple else str(term)


def _of_limited_nesting(blocks: Iterable[bytes], source: object) -> Iterator[bytes]:
    """Yield the blocks, but refuse triple terms that are nested past the limit."""
    depth = 0
    for block in blocks:
        if depth or b"<<(" in block:
            for bracket in re.findall(rb"<<\(|\)>>", block):
                depth = depth + 1 if bracket == b"<<(" else max(depth - 1, 0)
                if depth > limits.MAX_NESTING:
                    reason = f"past the nesting limit of {limits.MAX_NESTING} triple terms"
                    raise LimitError(reason, source)
        yield block


class _Stream(io.RawIOBase):
    """A file that reads from blocks, and checks for cancellation at each read."""

    def __init__(self, blocks: Iterable[bytes], job: Job) -> None:
        self._blocks = iter(blocks)
        self._current = io.BytesIO()
        self._job = job

    def read(self, size: int = -1) -> bytes:
        self._job.check()
        while not (piece := self._current.read(size)):
            if (block := next(self._blocks, None)) is None:
                break
            self._current = io.BytesIO(block)
        return piece
