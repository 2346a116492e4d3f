"""Loading files and folders into the index, by way of the cache."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from miner.errors import InputError
from miner.files.encodings import code_page
from miner.files.listing import DataFile, data_files
from miner.graph.cache import CacheEntry
from miner.graph.file_options import FileOptions
from miner.graph.index import Graph
from miner.graph.origin import usual_spellings
from miner.graph.term_table import TermTable
from miner.jobs import Job
from miner.model.terms import Term, Triple, iri


def load_graph(
    paths: Sequence[Path], job: Job, graphs: Sequence[str] = (), options: FileOptions | None = None
) -> Graph:
    """Return the union of the files and their named graphs, or only of the named `graphs`."""
    chosen = sorted({iri(name.removeprefix("<").removesuffix(">")) for name in graphs})
    files = data_files(paths)
    options = options or FileOptions()
    kinds = [(file.is_named, file.path.resolve() in options.ontologies) for file in files]
    settings = (chosen, code_page(), kinds, options.base, sorted(options.contexts.items()))
    entry = CacheEntry([file.path for file in files], settings, job)
    if cached := entry.load():
        graph, warnings = cached
        for warning in warnings:
            job.warn(warning)
    else:
        from miner.graph.reading import DataReader

        reader = DataReader(files, chosen, options, job)
        graph = reader.graph()
        entry.store(graph, reader.warnings, reader.contexts.looked_at)
    graph.origin = _Files(files, chosen, options, graph.terms, len(graph))
    return graph


@dataclass(frozen=True)
class _Files:
    """The `Origin` of a graph that was loaded from files."""

    files: Sequence[DataFile]
    chosen: Sequence[Term]
    options: FileOptions
    terms: TermTable
    size: int

    def named_graphs(self, job: Job) -> Mapping[Term, Sequence[Triple]]:
        from miner.graph.reading import DataReader

        reader = DataReader(self.files, self.chosen, self.options, job, keeps_named_graphs=True)
        again = reader.graph()
        if len(again) != self.size or not np.array_equal(again.terms.hashed, self.terms.hashed):
            raise InputError("it uses GRAPH, and the data has changed since it was loaded")
        return reader.named_graphs

    def tag_spellings(self, job: Job) -> Mapping[str, str]:
        from miner.graph.reading import written_tags

        return usual_spellings(written_tags(self.files, job))
