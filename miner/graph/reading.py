"""Reading data files, in whatever syntax, into one graph."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from miner.errors import InputError
from miner.files import limits
from miner.files.compression import Container, Member, open_container
from miner.files.encodings import Transcoder
from miner.files.listing import DataFile
from miner.files.sniffing import Syntax, syntax_of_name
from miner.files.text import whole_text
from miner.graph.building import GraphBuilder
from miner.graph.index import Graph
from miner.graph.lines import IsTurtle, LineReader
from miner.graph.parsing import GraphChoice, parse_blocks
from miner.graph.skipped import Skipped
from miner.graph.term_grammar import fault_in_triple
from miner.jobs import Job
from miner.model.terms import Term, Triple

_LINE_SYNTAXES = (Syntax.N_TRIPLES, Syntax.N_QUADS)
# So much of the data shows its pace; until then the start may be unlike the rest.
_STEADY_FROM = 1_000_000
_NAMED_AT_MOST = 8


class DataReader:
    def __init__(self, files: Sequence[DataFile], graphs: Sequence[Term], job: Job) -> None:
        self._files = files
        self._job = job
        self._graphs = GraphChoice(graphs)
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
            for member in container.members:
                if syntax := file.syntax_of(container, member):
                    self._read_member(container, member, syntax)
                else:
                    self._left_out.append(str(member))

    def _read_member(self, container: Container, member: Member, syntax: Syntax) -> None:
        before, skipped = self._builder.triples, Skipped(member)
        try:
            statements = self._read(self._blocks(container, member), member, syntax, skipped)
        except IsTurtle:  # reading the start again only repeats triples
            statements = self._read(self._blocks(container, member), member, Syntax.TRIG, skipped)
        self._builder.end_document()
        self._documents += 1
        skipped.check(statements)
        for warning in skipped.warnings():
            self._warn(warning)
        if self._builder.triples == before and not self._graphs.chosen:
            self._warn(f"{member}: holds no triples")

    def _blocks(self, container: Container, member: Member) -> Iterator[bytes]:
        for block in Transcoder(member, self._warn).blocks(container.blocks(member)):
            share = min((self._size_read + container.position) / self._size, 1)
            self._job.progress(f"Reading {member.path.name}", int(share * 1000), 1000)
            self._check_memory(share, member)
            yield block

    def _check_memory(self, share: float, member: Member) -> None:
        """Later data repeats more terms than early data, so the forecast is halved."""
        so_far = self._builder.memory
        forecast = so_far * (1 - share) / share / 2 if self._builder.triples > _STEADY_FROM else 0
        limits.check_memory(forecast + so_far / 3, member)

    def _read(
        self, blocks: Iterable[bytes], member: Member, syntax: Syntax, skipped: Skipped
    ) -> int:
        """Returns how many statements there were, good and bad."""
        if syntax in _LINE_SYNTAXES:
            may_be_turtle = syntax_of_name(member.name) not in _LINE_SYNTAXES
            lines = LineReader(self._builder, member.base, self._graphs, skipped, may_be_turtle)
            return lines.read(blocks, syntax)
        prefixes: dict[str, str] = {}
        statements = 0
        for batch in self._batches(blocks, member, syntax, prefixes):
            self._job.check()
            statements += len(batch)
            for triple in self._builder.add(batch):
                skipped.add(fault_in_triple(triple))
        self._prefixes = prefixes | self._prefixes
        return statements

    def _batches(
        self, blocks: Iterable[bytes], member: Member, syntax: Syntax, prefixes: dict[str, str]
    ) -> Iterator[list[Triple]]:
        if syntax.is_rdf:
            yield from parse_blocks(blocks, syntax, member, member.base, prefixes, self._graphs)
            return
        from miner.syntax.owl_documents import document_triples

        text = whole_text(blocks, member, self._job)
        triples, declared = document_triples(text, syntax, member, member.base)
        prefixes.update(declared)
        if self._graphs.takes(""):
            yield triples


def _size_of(file: DataFile) -> int:
    with suppress(OSError):  # opening it says what is wrong
        return file.path.stat().st_size if file.may_be_data else 0
    return 0


def _some(names: Sequence[str]) -> str:
    more = len(names) - _NAMED_AT_MOST
    return ", ".join(names[:_NAMED_AT_MOST]) + (f" and {more:,} more" if more > 0 else "")
