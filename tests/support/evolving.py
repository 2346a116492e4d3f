"""Grammars, graphs and runs for the tests of evolution."""

from itertools import product
from random import Random

from miner.jobs import Job
from miner.model.candidates import Tolerance
from miner.model.vocabulary import RDF
from miner.ontology.ontology import Ontology
from miner.review.reviewer import Reviewer
from miner.search.evolution.evolution import Evolution
from miner.search.evolution.grammars.dynamic_rules import DynamicRules
from miner.search.evolution.grammars.language import Phenotype, slots_of
from miner.search.evolution.grammars.preparation import prepare_grammar
from miner.search.evolution.settings import EvolutionSettings
from miner.syntax.names import Names
from miner.workflows.running.evolving import load_grammar
from tests.support.graphs import EX, PREFIXES, dataset_of

TERM_RULES = """
<Class> := "SPARQL ?x a ?Class"
<Property> := "SPARQL ?Property a axiomine:ObjectProperty"
"""
HAS_TYPE = """
<Shape> := "sh:targetClass " <Class> "; sh:property [ sh:path rdf:type; sh:hasValue " <Class> "]"
<Class> := "SPARQL ?x a ?Class"
"""
ENDLESS = f"""
<Axiom> := "SubClassOf(" <Class> " " <Expression> ")"
<Expression> := <Class> | "ObjectSomeValuesFrom(" <Property> " " <Expression> ")"
              | "ObjectIntersectionOf(" <Expression> " " <Expression> ")"
{TERM_RULES}"""


def shipped(name):
    return load_grammar(name, Job()).text


def topics(classes=60, articles=300, seed=0):
    """Articles of a few popular classes, and of two neighbouring rare ones; they cite others."""
    random, triples = Random(seed), []
    for number in range(articles):
        rare = random.randrange(3, classes - 1)
        for kind in (random.randrange(3), rare, rare + random.randrange(2)):
            triples.append((EX[f"a{number}"], RDF.type, EX[f"C{kind}"]))
        triples.append((EX[f"a{number}"], EX[f"p{rare % 4}"], EX[f"a{random.randrange(articles)}"]))
    return dataset_of(triples)


def rules_for(data, ontology=()):
    return DynamicRules(data, ontology, Names(PREFIXES, directory=data))


def prepared(text, data):
    return prepare_grammar(text, rules_for(data), Job(), "test.bnf")


def every_phenotype(language):
    return [
        Phenotype(form, terms)
        for form in language.forms()
        for terms in product(*[slot.values for slot in slots_of(form)])
    ]


def started(text, data, error_rate=0.05, **settings):
    chosen, tolerance = EvolutionSettings(**settings), Tolerance(error_rate)

    def critic_of(searched):
        return Reviewer(Ontology(), searched, Names(directory=searched), tolerance).critic()

    return Evolution(prepared(text, data), data, chosen, tolerance, critic_of, Job())


def evolved(text, data, effort=20_000, job=None, **settings):
    evolution = started(text, data, **settings)
    list(evolution.run(effort, None, job or Job()))
    return evolution


def statements(candidates):
    return {candidate.statement for candidate in candidates}
