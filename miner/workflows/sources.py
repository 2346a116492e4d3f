"""The data that the user chose, and how it is typed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from miner.evidence.local import LocalDataset
from miner.evidence.typed_graph import TypedGraph
from miner.graph.index import Graph
from miner.jobs import Job
from miner.model.hierarchy import Typing
from miner.model.terms import Term
from miner.model.vocabulary import RDF, RDFS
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
    """Plain values, as the user typed them, so that a project can store them. Never a secret."""

    locations: tuple[str, ...] = ()  # files and folders, or one endpoint
    graphs: tuple[str, ...] = ()
    type_property: str = ""
    subclass_property: str = ""
    asserted_only: bool = False
    way: str = Way.AUTO.value
    time_cap: int = 30  # seconds of an endpoint's time for one candidate

    @property
    def is_endpoint(self) -> bool:
        return any(place.lower().startswith(("http://", "https://")) for place in self.locations)

    @property
    def paths(self) -> list[Path]:
        return [] if self.is_endpoint else [Path(place) for place in self.locations]

    def typing(self, prefixes: Mapping[str, str], predicates: Iterable[Term] = ()) -> Typing:
        names = Names(prefixes)
        names.add_entities(Kind.OBJECT_PROPERTY, predicates)

        def resolved(text: str, default: str) -> str:
            return names.resolve(text, Kind.OBJECT_PROPERTY) if text.strip() else default

        type_property = resolved(self.type_property, RDF.type)
        usual = _SUBCLASS_PROPERTY_FOR.get(type_property, RDFS.subClassOf)
        return Typing(type_property, resolved(self.subclass_property, usual), self.asserted_only)


def indexed(
    graph: Graph, description: str, source: DataSource, ontology: Ontology, job: Job
) -> LocalDataset:
    typing = source.typing({**graph.prefixes, **ontology.prefixes}, graph.predicates)
    job.progress("Finding the instances of each class")
    return LocalDataset(TypedGraph(graph, typing, ontology.hierarchy), description)
