"""The lines that explain a candidate's ARI and fitness."""

import pytest

from miner.evidence.scoring import judge
from miner.model import shapes as sh
from miner.model.candidates import Confidence, Counts, Tolerance
from miner.review.rows.score_lines import (
    ari_reason,
    ari_text,
    fitness_reason,
    rate_text,
    unseen_breaches,
)
from miner.syntax.manchester.reader import parse_manchester
from miner.syntax.names import Names
from tests.support.graphs import EX, PREFIXES


def scored(statement, counts):
    if isinstance(statement, str):
        statement = parse_manchester(statement, Names(PREFIXES))
    return judge([statement], [counts], None, Tolerance())[0]


def test_why_78_percent_gives_an_ari_near_1():
    candidate = scored(":A SubClassOf :p some :B", Counts(100, 78))
    assert ari_text(candidate.ari) == ari_text((1 - 0.22**2) ** 0.5) == "0.975"
    assert "22 of 100" in ari_reason(candidate) and "√(1−0.22²)" in ari_reason(candidate)
    assert fitness_reason(candidate) == "100 cases × (1 + ARI) / 2."
    assert candidate.fitness == pytest.approx(100 * (1 + candidate.ari) / 2)


def test_a_confidence_is_rounded_down():
    assert [rate_text(Confidence(rate)) for rate in (0.899, 0.9, 0.57)] == ["89%", "90%", "57%"]


def test_one_exception_is_below_zero():
    candidate = scored("Functional: :p", Counts(1000, 999, 1))
    assert candidate.ari < 0 and ari_reason(candidate).startswith("1 exception in 1,000 cases.")


def test_whatever_misses_an_upper_bound_breaks_it():
    assert unseen_breaches(scored(":A SubClassOf :p max 1", Counts(54, 51))) == 3
    assert not unseen_breaches(scored(":A SubClassOf :p min 2", Counts(54, 51)))


def test_the_fitness_of_a_disjointness_and_of_a_failing_shape():
    disjoint = scored(":A DisjointWith :B", Counts(110, 110, smaller_side=10))
    assert disjoint.fitness == 10 and "10 instances × 1" in fitness_reason(disjoint)
    shape = scored(sh.node_shape(sh.Class(EX.A)), Counts(100, 88, 12))
    assert f"88 cases without a violation × {shape.fitness / 88:.2g}" in fitness_reason(shape)
