"""The data that the user chose, and how it is typed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from miner.evidence.local import LocalDataset
from miner.evidence.origins import origin_of
from miner.evidence.typed_graph import TypedGraph
from miner.files.contexts import given_places
from miner.files.iris import is_on_the_web
from miner.files.listing import data_files
from miner.graph.file_options import FileOptions, checked_base
from miner.graph.index import Graph
from miner.graph.loading import load_graph
from miner.graph.without_shapes import without_shapes
from miner.jobs import Job
from miner.model.hierarchy import Typing
from miner.model.terms import Term
from miner.model.vocabulary import RDF, RDFS
from miner.ontology.locations import known_contexts
from miner.ontology.ontology import Ontology
from miner.syntax.names import Kind, Names

_SUBCLASS_PROPERTY_FOR = {
    "<http://www.wikidata.org/prop/direct/P31>": "<http://www.wikidata.org/prop/direct/P279>"
}


class Way(StrEnum):
    """How to work with an endpoint."""

    AUTO = "auto"  # one of the others, by the size of the graph
    DOWNLOAD = "download"
    SAMPLE = "sample"  # searches count on samples
    SERVER = "server"  # searches look at samples, and the server counts what they find


@dataclass(frozen=True)
class DataSource:
    """Where the data is and how to read it, in plain values as the user typed them.

    A project stores it, so it never holds a secret.
    """

    locations: tuple[str, ...] = ()  # files and folders, or one endpoint
    graphs: tuple[str, ...] = ()
    type_property: str = ""
    subclass_property: str = ""
    asserted_only: bool = False
    way: str = Way.AUTO.value
    time_cap: int = 30  # seconds of an endpoint's time for one candidate
    base: str = ""  # for the relative IRIs of every file
    contexts: tuple[str, ...] = ()  # JSON-LD contexts, each as URL=FILE

    @property
    def is_endpoint(self) -> bool:
        return any(map(is_on_the_web, self.locations))

    @property
    def paths(self) -> list[Path]:
        return [] if self.is_endpoint else [Path(place) for place in self.locations]

    def typing(self, prefixes: Mapping[str, str], predicates: Iterable[Term] = ()) -> Typing:
        """Resolve the typing properties as typed. One that is left empty gets its usual value."""
        names = Names(prefixes)
        names.add_entities(Kind.OBJECT_PROPERTY, predicates)

        def resolved(text: str, default: str) -> str:
            return names.resolve(text, Kind.OBJECT_PROPERTY) if text.strip() else default

        type_property = resolved(self.type_property, RDF.type)
        usual = _SUBCLASS_PROPERTY_FOR.get(type_property, RDFS.subClassOf)
        return Typing(type_property, resolved(self.subclass_property, usual), self.asserted_only)


def read_files(source: DataSource, ontology: Ontology, job: Job) -> Graph:
    """Load the data. If the ontology's own files are among it, their shapes are no data."""
    options = FileOptions(
        checked_base(source.base),
        known_contexts(given_places(source.contexts), job),
        frozenset(file.path.resolve() for file in ontology.files),
    )
    graph = load_graph(source.paths, job, source.graphs, options)
    own = set(options.ontologies)
    if ontology.shapes_file:
        own.add(ontology.shapes_file.path.resolve())
    if own and any(file.path.resolve() in own for file in data_files(source.paths)):
        return without_shapes(graph)
    return graph


def indexed(
    graph: Graph, description: str, source: DataSource, ontology: Ontology, job: Job
) -> LocalDataset:
    """Make a dataset of a loaded graph, by finding the instances of each class."""
    typing = source.typing({**graph.prefixes, **ontology.prefixes}, graph.predicates)
    job.progress("Finding the instances of each class")
    data = LocalDataset(TypedGraph(graph, typing, ontology.hierarchy), description)
    origin_of(data)  # takes the digest now, which the window would otherwise have to wait for
    return data
