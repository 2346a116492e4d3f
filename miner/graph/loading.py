"""Loading files and folders into the index, by way of the cache."""

from collections.abc import Sequence
from pathlib import Path

from miner.files.encodings import code_page
from miner.files.listing import data_files
from miner.graph.cache import CacheEntry
from miner.graph.file_options import FileOptions
from miner.graph.index import Graph
from miner.jobs import Job
from miner.model.terms import iri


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
        return graph
    from miner.graph.reading import DataReader

    reader = DataReader(files, chosen, options, job)
    graph = reader.graph()
    entry.store(graph, reader.warnings, reader.contexts.looked_at)
    return graph
