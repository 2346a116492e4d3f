"""Reading data files, in whatever syntax, into one graph."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import nullcontext, suppress
from functools import partial
from typing import TypeVar
from urllib.parse import unquote

from miner.errors import InputError
from miner.files import limits
from miner.files.compression import Container, Member, open_container
from miner.files.contexts import ContextFinder
from miner.files.encodings import Transcoder
from miner.files.listing import DataFile
from miner.files.sniffing import Syntax, syntax_of_name
from miner.files.text import whole_text
from miner.graph.building import GraphBuilder
from miner.graph.file_options import FileOptions
from miner.graph.index import Graph
from miner.graph.line_reader import IsTurtle, LineReader
from miner.graph.parsers.line_blocks import cut_lines, line_blocks
from miner.graph.parsers.request import GraphFilter, ParseRequest, SpacedIris
from miner.graph.parsers.skipped import Skipped
from miner.graph.parsers.term_grammar import NO_TRIPLE_TERMS, fault_in_triple
from miner.graph.parsing import Batch, parse_blocks
from miner.graph.prefetching import prefetched
from miner.graph.relative_ids import split_ids_warning
from miner.jobs import Job, Subjob
from miner.model.terms import Term
from miner.syntax.quantities import counted, first_few

T = TypeVar("T")

_LINE_SYNTAXES = (Syntax.N_TRIPLES, Syntax.N_QUADS)
_STREAMED_SYNTAXES = (Syntax.TURTLE, Syntax.TRIG, Syntax.RDF_XML)
# So much of the data shows its pace; until then the start may be unlike the rest.
_STEADY_FROM = 1_000_000
_SHARE_TAKEN_AT_THE_END = 1 / 3  # of the builder's memory
_PROGRESS_STEPS = 1000
_NAMED_AT_MOST = 8
# After a literal, in an XML attribute, as a value in JSON-LD, or as a key of its language maps.
_WRITTEN_TAG = re.compile(
    rb"""(?:["']@|xml:lang\s*=\s*["']|"@language"\s*:\s*"|"(?=[a-z]{2}-[A-Z]\w+"\s*:))"""
    rb"([A-Za-z]+(?:-[A-Za-z0-9]+)*)"
)


class DataReader:
    """A reader of data files into one graph, which gathers the warnings that they give."""

    def __init__(
        self,
        files: Sequence[DataFile],
        graphs: Sequence[Term],
        options: FileOptions,
        job: Job,
        keeps_named_graphs: bool = False,
    ) -> None:
        self._options = options
        self._files = files
        self._job = job = Subjob(job)
        self._graphs = GraphFilter(graphs)
        self._builder = GraphBuilder(job, keeps_named_graphs)
        self.named_graphs = self._builder.named_graphs  # filled by `graph`, if they are kept
        self._prefixes: dict[str, str] = {}
        self._size = max(sum(map(_size_of, files)), 1)
        self._size_read = 0
        self._documents: dict[Member, bool] = {}  # whether each had triples
        self._about_triples = 0
        self._left_out: list[str] = []
        self.contexts = ContextFinder(job, options.contexts)
        self.warnings = job.warnings

    def graph(self) -> Graph:
        """Read all the files, and return their union."""
        for file in self._files:
            if file.may_be_data:
                self._read_file(file)
                self._size_read += _size_of(file)
            else:
                self._left_out.append(str(file.path))
        if self._left_out and not self._documents:
            raise InputError(f"none of these files is RDF: {_listed(self._left_out)}")
        if self._left_out:
            self._job.warn(f"left out, as not RDF: {_listed(self._left_out)}")
        if missing := sorted(self._graphs.chosen - self._graphs.seen):
            names = sorted(name for name in self._graphs.seen if name.startswith("<"))
            has = f"its graphs are {_listed(names)}" if names else "it has no named graphs"
            raise InputError(f"the data has no graph {_listed(missing)}; {has}")
        graph = self._builder.finish(self._prefixes)
        self._warn_of_all_files(graph)
        return graph

    def _warn_of_all_files(self, graph: Graph) -> None:
        """Give the warnings that can be known only when every file has been read."""
        contexts = set(map(unquote, self.contexts.used))
        for member, had_triples in self._documents.items():
            if not (had_triples or self._graphs.chosen or unquote(member.base) in contexts):
                self._job.warn(f"{member}: holds no triples")
        if count := self._about_triples:
            self._job.warn(
                f"{NO_TRIPLE_TERMS}, so {counted(count, 'statement')} about triples "
                f"{'are' if count > 1 else 'is'} left out; the asserted triples are loaded"
            )
        bases = set() if self._options.base else {member.base for member in self._documents}
        if warning := split_ids_warning(graph.terms, bases, self._job):
            self._job.warn(warning)

    def _read_file(self, file: DataFile) -> None:
        with open_container(file.path) as container:
            if not container.members:
                raise InputError("the archive is empty", file.path)
            if file.is_named and not _size_of(file):
                raise InputError("the file is empty", file.path)
            self.contexts.packed = partial(_packed_text, container, self._job)
            for member in container.members:
                if syntax := file.syntax_of(container, member):
                    self._read_member(container, member, syntax)
                else:
                    self._left_out.append(str(member))

    def _read_member(self, container: Container, member: Member, syntax: Syntax) -> None:
        """Read one document: a plain file, or a member of an archive."""
        triples_before, skipped = self._builder.triples, Skipped(member)
        encoding_guesses: list[str] = []
        base = self._options.base or member.base
        is_ontology = self._options.ontologies and member.path.resolve() in self._options.ontologies
        spaced = SpacedIris() if is_ontology else None

        def blocks() -> Iterator[bytes]:
            return Transcoder(member, encoding_guesses.append).blocks(container.blocks(member))

        def with_progress(items: Iterable[T]) -> Iterator[T]:
            for item in items:
                self._report(container.position, member)
                yield item

        if syntax in _LINE_SYNTAXES:
            may_be_turtle = syntax_of_name(member.name) not in _LINE_SYNTAXES
            reader = LineReader(self._builder, base, self._graphs, skipped, may_be_turtle)
            try:
                with prefetched(line_blocks(blocks(), member), self._job) as cut_blocks:
                    for block in with_progress(cut_blocks):
                        reader.read(block)
            except IsTurtle:  # reading the start again only repeats triples
                syntax = Syntax.TRIG
        if syntax not in _LINE_SYNTAXES:
            request = ParseRequest(
                syntax,
                member,
                base,
                self._job,
                graphs=self._graphs,
                contexts=self.contexts,
                location=member.base,
                spaced=spaced,
                skip=skipped.add,
            )
            self._read_parsed(with_progress(blocks()), request, skipped)
        self._builder.end_document()
        self._documents[member] = self._builder.triples > triples_before
        self._about_triples += skipped.about_triples
        skipped.check()
        warnings = encoding_guesses[:1] + skipped.warnings()
        if spaced:
            warnings += spaced.warnings(member)
        for warning in warnings:
            self._job.warn(warning)

    def _report(self, position: int, member: Member) -> None:
        """Report progress, and refuse data that at this pace will not fit in memory."""
        share = min(max(self._size_read + position, 1) / self._size, 1)
        done = int(share * _PROGRESS_STEPS)
        self._job.progress(f"Reading {member.path.name}", done, _PROGRESS_STEPS)
        # Later data repeats more terms than early data, so the forecast is halved.
        so_far = self._builder.memory
        forecast = so_far * (1 - share) / share / 2 if self._builder.triples > _STEADY_FROM else 0
        limits.check_memory(forecast + so_far * _SHARE_TAKEN_AT_THE_END, member)

    def _read_parsed(
        self, blocks: Iterable[bytes], request: ParseRequest, skipped: Skipped
    ) -> None:
        """Add a document that is not read line by line, but by the parser of its syntax."""
        job, parsed_whole = self._job, request.syntax not in _STREAMED_SYNTAXES
        if parsed_whole:  # in one call, which only another thread can walk away from
            blocks = [whole_text(blocks, request.source, job).encode()]
        batches = parse_blocks(blocks, request)
        with prefetched(batches, job) if parsed_whole else nullcontext(batches) as parsed:
            for batch in parsed:
                job.check()
                self._add(batch, skipped, request.spaced)
        self._prefixes = request.prefixes | self._prefixes

    def _add(self, batch: Batch, skipped: Skipped, spaced: SpacedIris | None) -> None:
        """Add a batch's sound triples, and record the others as skipped."""
        is_added = not isinstance(batch, list) and self._add_lines(batch.lines(), len(batch))
        graphs = () if isinstance(batch, list) else batch.graph_names()
        bad = [] if is_added else self._builder.add(list(batch), graphs)
        if spaced:
            bad = self._builder.add(list(map(spaced.mended, bad)))
        skipped.good += len(batch) - len(bad)
        for triple in bad:
            if any("\n" in term for term in triple):  # and has swallowed the lines after it
                raise InputError(f"an IRI is left open: {fault_in_triple(triple)}", skipped.source)
            skipped.add(fault_in_triple(triple))

    def _add_lines(self, lines: bytes, count: int) -> bool:
        """Add `count` lines of N-Quads, or none if any is unusual. Tell whether they were added."""
        if not count:
            return False
        block = cut_lines(lines)
        if not block.usual.all() or len(block.usual) != count:
            return False
        rows = self._builder.number(block.words).take(block.places)
        if is_sound := bool(self._builder.are_sound(rows).all()):
            self._builder.add_rows(rows)
        return is_sound


def written_tags(files: Sequence[DataFile], job: Job) -> Iterator[str]:
    """Yield the language tags in the files as they are written. The parsers lower their case."""
    for file in files:
        if not file.may_be_data:
            continue
        with open_container(file.path) as container:
            for member in container.members:
                if file.syntax_of(container, member):
                    blocks = Transcoder(member, lambda _: None).blocks(container.blocks(member))
                    for block in blocks:
                        job.check()
                        yield from map(bytes.decode, _WRITTEN_TAG.findall(block))


def _packed_text(container: Container, job: Job, address: str) -> str | None:
    """Return the text of the archive's member at an address, if there is one."""
    for member in container.members:
        if member.entry and unquote(member.base) == unquote(address):
            blocks = Transcoder(member, job.warn).blocks(container.blocks(member))
            return whole_text(blocks, member, job)
    return None


def _size_of(file: DataFile) -> int:
    with suppress(OSError):  # opening it says what is wrong
        return file.path.stat().st_size if file.may_be_data else 0
    return 0


def _listed(names: Sequence[str]) -> str:
    return first_few(names, _NAMED_AT_MOST)
