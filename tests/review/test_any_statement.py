"""Whatever the statements and the graph, review keeps its promises."""

from dataclasses import replace
from random import Random

import pytest

from benchmarks.quality_checks import WithoutAnIndex
from miner.evidence.scoring import score
from miner.jobs import Job
from miner.model.candidates import Tolerance
from miner.model.terms import is_literal
from miner.model.vocabulary import RDF, RDFS
from miner.ontology.ontology import Ontology
from miner.review.reviewer import Restating, Reviewer
from miner.review.rows.rows import rows_of
from miner.review.rows.titles import RowTitles
from miner.syntax.names import Names
from tests.support.graphs import PREFIXES, dataset_of
from tests.support.random_statements import Generator
from tests.support.surveyed import random_graph, surveyed


def copies(triples, count):
    """So that what holds has enough trials to be recommended."""

    def copy(term, number):
        return (
            term
            if is_literal(term)
            else f"{term.removesuffix('>')}x{number}" + ">" * (term[0] == "<")
        )

    return sorted(
        {
            (s, p, o)
            if p == RDFS.subClassOf
            else (copy(s, n), p, o if p == RDF.type else copy(o, n))
            for s, p, o in triples
            for n in range(count)
        }
    )


def check(data, candidates, random):
    names = Names(PREFIXES, directory=data)

    def review(given):
        reviewer = Reviewer(Ontology(), data, names, Tolerance())
        return reviewer.review(given, Job(), restating=Restating.BOTH)

    reviewed = review(candidates)
    recommended = [one for one in reviewed if one.review.recommended]
    assert not [one for one in recommended if one.kind == "axiom" and one.contradicted]
    assert all(one.counts.share >= 0.95 for one in recommended)
    assert all(one.review.recommended or one.review.explanation for one in reviewed)
    assert all(map(RowTitles(names).text, rows_of(reviewed)))
    again = review(random.sample(reviewed, len(reviewed)))

    def verdicts(found):
        return {one.statement: replace(one.review, explanation="", because=()) for one in found}

    assert verdicts(again) == verdicts(reviewed)
    return len(recommended)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("seen", [lambda data: data, WithoutAnIndex], ids=["index", "counts"])
def test_random_statements(seed, seen):
    random = Random(seed)
    make = Generator(random)
    data = dataset_of(copies(make.graph(), 25))
    kinds = (make.class_axiom, make.property_axiom, make.shape)
    statements = list(dict.fromkeys(kind() for _ in range(80) for kind in kinds))
    assert check(seen(data), score(statements, data, Tolerance(), Job()), random)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("seen", [lambda data: data, WithoutAnIndex], ids=["index", "counts"])
def test_surveys_of_random_graphs(seed, seen):
    data = dataset_of(copies(random_graph(seed), 6))
    assert check(seen(data), surveyed(data), Random(seed))
