"""Opening the data that the user chose."""

from dataclasses import dataclass
from pathlib import Path

from miner.evidence.dataset import Dataset
from miner.evidence.local import LocalDataset
from miner.evidence.typed_graph import TypedGraph
from miner.graph.loading import load_graph
from miner.jobs import Job
from miner.model.hierarchy import Typing
from miner.model.vocabulary import RDF, RDFS
from miner.ontology.ontology import Ontology
from miner.syntax.names import Kind, Names

_SUBCLASS_PROPERTY_FOR = {
    "<http://www.wikidata.org/prop/direct/P31>": "<http://www.wikidata.org/prop/direct/P279>"
}


@dataclass(frozen=True)
class DataSource:
    """Plain values, as the user typed them, so that a project can store them."""

    locations: tuple[str, ...] = ()  # files and folders, or one endpoint
    graphs: tuple[str, ...] = ()
    type_property: str = ""
    subclass_property: str = ""
    asserted_only: bool = False

    @property
    def is_endpoint(self) -> bool:
        return any(place.lower().startswith(("http://", "https://")) for place in self.locations)

    @property
    def paths(self) -> list[Path]:
        return [] if self.is_endpoint else [Path(place) for place in self.locations]


def open_data(source: DataSource, ontology: Ontology, job: Job) -> Dataset | None:
    if not source.locations:
        return None
    graph = load_graph(source.paths, job, source.graphs)
    names = Names({**graph.prefixes, **ontology.prefixes})
    names.add_entities(Kind.OBJECT_PROPERTY, graph.predicates)
    job.progress("Finding the instances of each class")
    typed = TypedGraph(graph, _typing(source, names), ontology.hierarchy)
    return LocalDataset(typed, ", ".join(path.name for path in source.paths))


def _typing(source: DataSource, names: Names) -> Typing:
    def resolved(text: str, default: str) -> str:
        return names.resolve(text, Kind.OBJECT_PROPERTY) if text else default

    type_property = resolved(source.type_property, RDF.type)
    usual = _SUBCLASS_PROPERTY_FOR.get(type_property, RDFS.subClassOf)
    return Typing(type_property, resolved(source.subclass_property, usual), source.asserted_only)
