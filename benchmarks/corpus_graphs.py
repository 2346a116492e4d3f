"""The graphs that advice is judged on, each opened and surveyed as the command line would."""

from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import corpus
from miner.jobs import Job
from miner.model.candidates import Tolerance
from miner.reports.run_file import Run
from miner.search.survey.surveying import SurveySettings
from miner.workflows.data.sources import DataSource
from miner.workflows.running.methods import SURVEY
from miner.workflows.running.runs import run_method
from miner.workflows.workspace import Workspace, open_workspace

_EXAMPLE = Path(__file__).parent.parent / "resources" / "example"


class Files(NamedTuple):
    ontology: str | None
    data: str
    type_property: str = ""


GRAPHS = {
    "example": Files("world.ttl", "world-data.ttl.gz"),
    "dcat": Files(None, "dcat/catalog.ttl.gz"),
    "qudt": Files("qudt/schema.ttl", "qudt/data"),
    "soda": Files("brick/Brick.ttl.gz", "brick/soda.ttl.gz"),
    "rice": Files("brick/Brick.ttl.gz", "brick/rice.ttl.gz"),
    "crm": Files("crm/ontology.ttl", "crm/data"),
    "Mondial": Files("mondial/mondial-meta.n3", "mondial/mondial-europe.n3.gz"),
    "AIFB": Files("aifb/aifb-fixed_complete.n3.gz", "aifb/aifb-fixed_complete.n3.gz"),
    "Carcinogenesis": Files(
        "carcinogenesis/carcinogenesis.owl.gz", "carcinogenesis/carcinogenesis.owl.gz"
    ),
    "DBpedia77k": Files("dbpedia/dbpedia_2015-04.owl.gz", "dbpedia/dbpedia77k-derived.nt.gz"),
    "DBpedia77k without its ontology": Files(None, "dbpedia/dbpedia77k-derived.nt.gz"),
    "wikidata": Files(None, "wikidata/codex-m-derived.nt.gz", "wdt:P31"),
}


def located(name: str) -> tuple[Path | None, DataSource]:
    ontology, data, type_property = GRAPHS[name]
    folder = _EXAMPLE if name == "example" else corpus() / "graphs"
    source = DataSource((str(folder / data),), type_property=type_property)
    return folder / ontology if ontology else None, source


def opened(name: str) -> Workspace:
    return open_workspace(*located(name), Job())


def surveyed(workspace: Workspace) -> Run:
    return run_method(SURVEY, SurveySettings(), workspace, Tolerance(), Job())
