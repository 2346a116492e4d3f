"""Ontologies and candidates written in functional syntax, and their review."""

from miner.evidence.scoring import score
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Tolerance
from miner.ontology.ontology import Ontology
from miner.review.confidence.rates import Rate, Rates
from miner.review.reviewer import Reviewer
from miner.review.rows.rows import rows_of
from miner.review.rows.titles import RowTitles
from miner.search.survey.settings import SurveySettings
from miner.syntax.display import display_text
from miner.syntax.functional.reader import parse_axiom
from miner.syntax.names import Names
from miner.syntax.owl.rdf_writer import axiom_triples
from miner.workflows.data.sources import DataSource
from miner.workflows.running.methods import SURVEY
from miner.workflows.running.runs import run_method
from miner.workflows.workspace import open_workspace
from tests.support.graphs import HEADER, PREFIXES, dataset_of, triples_of

NAMES = Names(PREFIXES)
PROLOGUE = HEADER + (
    "@prefix skos: <http://www.w3.org/2004/02/skos/core#> .\n"
    "@prefix dct: <http://purl.org/dc/terms/> .\n"
    "@prefix foaf: <http://xmlns.com/foaf/0.1/> .\n"
)
_DECLARATIONS = {
    ex.Class: "owl:Class",
    ex.ObjectProperty: "owl:ObjectProperty",
    ex.DataProperty: "owl:DatatypeProperty",
}


class _SureOfAll(Rates):
    def of(self, features):
        return Rate(features, 0.95, confirmed=19, judged=20, schemas=1)


# For tests of the other rules, which should not change with the table of rates.
SURE_OF_ALL = _SureOfAll()


def axiom(text):
    return parse_axiom(text, PREFIXES) if isinstance(text, str) else text


def ontology_of(*texts, individuals="", **fields):
    """`individuals` is Turtle. Whatever the axioms name is declared."""
    axioms = [axiom(text) for text in texts]
    named = {
        kind: frozenset(e.iri for one in axioms for e in ax.signature(one) if type(e) is kind)
        for kind in _DECLARATIONS
    }
    declared = "".join(f"{t} a {_DECLARATIONS[kind]} ." for kind in named for t in named[kind])
    triples = triples_of(declared + individuals) + [t for one in axioms for t in axiom_triples(one)]
    return Ontology(
        axioms=frozenset(axioms),
        classes=named[ex.Class],
        object_properties=named[ex.ObjectProperty],
        data_properties=named[ex.DataProperty],
        outline=triples,
        **fields,
    )


def many(template, count, start=0):
    """Turtle, with each `#` replaced by one number after another."""
    return " ".join(template.replace("#", str(n)) for n in range(start, start + count)) + " "


def reviews_of(
    statements, data, ontology=None, accepted=(), rejected=(), error_rate=0.05, rates=SURE_OF_ALL
):
    """The review of each statement, in the order given, as counted on Turtle data."""
    ontology, tolerance = ontology or Ontology(), Tolerance(error_rate)
    dataset, wanted = dataset_of(data, hierarchy=ontology.hierarchy), list(map(axiom, statements))
    reviewed = Reviewer(ontology, dataset, NAMES, tolerance, rates=rates).review(
        score(wanted, dataset, tolerance, Job()), Job(), map(axiom, accepted), map(axiom, rejected)
    )
    by_statement = {one.statement: one.review for one in reviewed}
    return [by_statement[statement] for statement in wanted]


def outcomes(*arguments, **options):
    return [review.reason or "recommended" for review in reviews_of(*arguments, **options)]


class Advice:
    """A reviewed run of a method on Turtle files, as the command line would make it."""

    def __init__(self, folder, data, ontology=None, own=(), method=SURVEY, settings=None):
        (folder / "data.ttl").write_text(PROLOGUE + data, encoding="utf-8")
        if ontology is not None:
            (folder / "onto.ttl").write_text(PROLOGUE + ontology, encoding="utf-8")
        source = DataSource((str(folder / "data.ttl"),))
        opened = open_workspace(None if ontology is None else folder / "onto.ttl", source, Job())
        self.workspace = opened.with_own(own)
        self.run = run_method(
            method, settings or SurveySettings(), self.workspace, Tolerance(), Job()
        )
        names = self.workspace.names
        self.found = {display_text(one.statement, names): one for one in self.run.candidates}
        listed = (row for row in rows_of(self.run.candidates) if row.is_listed)
        self.rows = {RowTitles(names).text(row): row for row in listed}

    def recommended(self, kind=None):
        found = self.found.items()
        return {text for text, one in found if one.review.recommended and kind in (None, one.kind)}

    def reason(self, text):
        return self.found[text].review.reason or "recommended"
