"""Ontologies and candidates written in functional syntax, and their review."""

from miner.evidence.scoring import score
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Tolerance
from miner.ontology.ontology import Ontology
from miner.review.reviewer import Reviewer
from miner.syntax.functional.reader import parse_axiom
from miner.syntax.names import Names
from miner.syntax.owl.rdf_writer import axiom_triples
from tests.support.graphs import PREFIXES, dataset_of, triples_of

NAMES = Names(PREFIXES)
_DECLARATIONS = {
    ex.Class: "owl:Class",
    ex.ObjectProperty: "owl:ObjectProperty",
    ex.DataProperty: "owl:DatatypeProperty",
}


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
        triples=tuple(triples),
        **fields,
    )


def many(template, count, start=0):
    """Turtle, with each `#` replaced by one number after another."""
    return " ".join(template.replace("#", str(n)) for n in range(start, start + count)) + " "


def reviews_of(statements, data, ontology=None, accepted=(), rejected=(), error_rate=0.05):
    """The review of each statement, in the order given, as counted on Turtle data."""
    ontology, tolerance = ontology or Ontology(), Tolerance(error_rate)
    dataset, wanted = dataset_of(data, hierarchy=ontology.hierarchy), list(map(axiom, statements))
    reviewed = Reviewer(ontology, dataset, NAMES, tolerance).review(
        score(wanted, dataset, tolerance, Job()), Job(), map(axiom, accepted), map(axiom, rejected)
    )
    by_statement = {one.statement: one.review for one in reviewed}
    return [by_statement[statement] for statement in wanted]


def outcomes(*arguments, **options):
    return [review.hidden_as or "recommended" for review in reviews_of(*arguments, **options)]
