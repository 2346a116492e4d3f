"""The codes that the products are built on, against looking at each literal."""

from itertools import product

import numpy as np

from miner.graph import literals
from miner.graph.index import Graph
from miner.model.terms import datatype_of, is_literal, language_of, literal
from miner.model.values import is_well_formed
from miner.model.vocabulary import XSD
from tests.support.graphs import EX

TEXTS = ["", "7", "-07", "+7", "7.", "7.5", "1e3", "300", "٧", "7\n", 'a"@fr', "true"]
TEXTS += ["2020-02-28", "2020-02-29", "2021-02-29", "2021-13-01", "2021-01-00", "0000-01-01"]
DATATYPES = [
    None,
    EX.own,
    *(XSD[name] for name in ("integer", "decimal", "double", "date", "byte")),
]


def test_each_term_gets_its_datatype_and_language(monkeypatch):
    monkeypatch.setattr(literals, "_EXAMINED_AT_ONCE", 5)
    values = [literal(text, datatype) for text, datatype in product(TEXTS, DATATYPES)]
    values += [literal("text", language=tag) for tag in ("en", "en-gb")] + ["_:b"]
    graph = Graph.of((EX.a, EX.p, value) for value in values)
    ids = np.arange(len(graph.terms), dtype=np.int32)
    codes = zip(graph.literals.datatype_codes(ids), graph.literals.language_codes(ids), strict=True)
    found = [(graph.literals.datatypes[one], graph.literals.languages[tag]) for one, tag in codes]
    assert found == [
        (datatype_of(term), language_of(term))
        if is_literal(term) and is_well_formed(term)
        else ("", "")
        for term in graph.terms.decode(ids)
    ]
