"""Reading data files, in whatever syntax, into one graph."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import nullcontext, suppress
from typing import TypeVar

from miner.errors import InputError
from miner.files import limits
from miner.files.compression import Container, Member, open_container
from miner.files.encodings import Transcoder
from miner.files.listing import DataFile
from miner.files.sniffing import Syntax, syntax_of_name
from miner.files.text import whole_text
from miner.graph.building import GraphBuilder
from miner.graph.index import Graph
from miner.graph.line_reader import IsTurtle, LineReader
from miner.graph.parsers.line_blocks import line_blocks
from miner.graph.parsers.request import GraphFilter, ParseRequest
from miner.graph.parsers.skipped import Skipped
from miner.graph.parsers.term_grammar import fault_in_triple
from miner.graph.parsing import parse_blocks
from miner.graph.prefetching import prefetched
from miner.jobs import Job
from miner.model.terms import Term, Triple

T = TypeVar("T")

_LINE_SYNTAXES = (Syntax.N_TRIPLES, Syntax.N_QUADS)
_STREAMED_SYNTAXES = (Syntax.TURTLE, Syntax.TRIG, Syntax.RDF_XML)
# So much of the data shows its pace; until then the start may be unlike the rest.
_STEADY_FROM = 1_000_000
_SHARE_TAKEN_AT_THE_END = 1 / 3
_NAMED_AT_MOST = 8


class DataReader:
    def __init__(self, files: Sequence[DataFile], graphs: Sequence[Term], job: Job) -> None:
        self._files = files
        self._job = job
        self._graphs = GraphFilter(graphs)
        self._builder = GraphBuilder(job)
        self._prefixes: dict[str, str] = {}
        self._size = max(sum(map(_size_of, files)), 1)
        self._size_read = 0
        self._documents = 0
        self._left_out: list[str] = []
        self.warnings: list[str] = []

    def graph(self) -> Graph:
        for file in self._files:
            if file.may_be_data:
                self._read_file(file)
                self._size_read += _size_of(file)
            else:
                self._left_out.append(str(file.path))
        if self._left_out and not self._documents:
            raise InputError(f"none of these files is RDF: {_some(self._left_out)}")
        if self._left_out:
            self._warn(f"left out, as not RDF: {_some(self._left_out)}")
        if missing := sorted(self._graphs.chosen - self._graphs.seen):
            names = sorted(name for name in self._graphs.seen if name.startswith("<"))
            has = f"its graphs are {_some(names)}" if names else "it has no named graphs"
            raise InputError(f"the data has no graph {_some(missing)}; {has}")
        return self._builder.finish(self._prefixes)

    def _warn(self, message: str) -> None:
        self.warnings.append(message)
        self._job.warn(message)

    def _read_file(self, file: DataFile) -> None:
        with open_container(file.path) as container:
            if not container.members:
                raise InputError("the archive is empty", file.path)
            if file.is_named and not _size_of(file):
                raise InputError("the file is empty", file.path)
            for member in container.members:
                if syntax := file.syntax_of(container, member):
                    self._read_member(container, member, syntax)
                else:
                    self._left_out.append(str(member))

    def _read_member(self, container: Container, member: Member, syntax: Syntax) -> None:
        before, skipped = self._builder.triples, Skipped(member)
        guesses: list[str] = []

        def blocks() -> Iterator[bytes]:
            return Transcoder(member, guesses.append).blocks(container.blocks(member))

        def followed(items: Iterable[T]) -> Iterator[T]:
            for item in items:
                self._report(container.position, member)
                yield item

        if syntax in _LINE_SYNTAXES:
            may_be_turtle = syntax_of_name(member.name) not in _LINE_SYNTAXES
            reader = LineReader(self._builder, member.base, self._graphs, skipped, may_be_turtle)
            try:
                with prefetched(line_blocks(blocks(), member), self._job) as cut:
                    for block in followed(cut):
                        reader.read(block)
            except IsTurtle:  # reading the start again only repeats triples
                syntax = Syntax.TRIG
        if syntax not in _LINE_SYNTAXES:
            self._read_parsed(followed(blocks()), member, syntax, skipped)
        self._builder.end_document()
        self._documents += 1
        skipped.check()
        for warning in [*guesses[:1], *skipped.warnings()]:
            self._warn(warning)
        if self._builder.triples == before and not self._graphs.chosen:
            self._warn(f"{member}: holds no triples")

    def _report(self, position: int, member: Member) -> None:
        share = min(max(self._size_read + position, 1) / self._size, 1)
        self._job.progress(f"Reading {member.path.name}", int(share * 1000), 1000)
        # Later data repeats more terms than early data, so the forecast is halved.
        so_far = self._builder.memory
        forecast = so_far * (1 - share) / share / 2 if self._builder.triples > _STEADY_FROM else 0
        limits.check_memory(forecast + so_far * _SHARE_TAKEN_AT_THE_END, member)

    def _read_parsed(
        self, blocks: Iterable[bytes], member: Member, syntax: Syntax, skipped: Skipped
    ) -> None:
        job, parsed_whole = self._job, syntax not in _STREAMED_SYNTAXES
        if parsed_whole:  # in one call, which only another thread can walk away from
            blocks = [whole_text(blocks, member, job).encode()]
        request = ParseRequest(syntax, member, member.base, job, self._graphs)
        batches = parse_blocks(blocks, request)
        with prefetched(batches, job) if parsed_whole else nullcontext(batches) as parsed:
            for batch in parsed:
                job.check()
                self._add(batch, skipped)
        self._prefixes = request.prefixes | self._prefixes

    def _add(self, batch: list[Triple], skipped: Skipped) -> None:
        bad = self._builder.add(batch)
        skipped.good += len(batch) - len(bad)
        for triple in bad:
            if any("\n" in term for term in triple):  # and has swallowed the lines after it
                raise InputError(f"an IRI is left open: {fault_in_triple(triple)}", skipped.source)
            skipped.add(fault_in_triple(triple))


def _size_of(file: DataFile) -> int:
    with suppress(OSError):  # opening it says what is wrong
        return file.path.stat().st_size if file.may_be_data else 0
    return 0


def _some(names: Sequence[str]) -> str:
    more = len(names) - _NAMED_AT_MOST
    return ", ".join(names[:_NAMED_AT_MOST]) + (f" and {more:,} more" if more > 0 else "")
