import csv
from statistics import mean

import pytest

from miner.evidence import possibility
from miner.model.candidates import Counts

# Table A.1 of the thesis: ARI, reference count, confirmations, exceptions.
TABLE_A1 = [
    (1, 6174, 6174, 0), (1, 370, 370, 0), (1, 325, 325, 0), (1, 62, 62, 0),
    (0.978, 741, 587, 0), (0.882, 710, 376, 0), (0.59, 598, 115, 0), (0.22, 82, 2, 0),
    (0.206, 93, 2, 0), (0.196, 2171, 42, 0), (0.139, 310, 3, 0), (0.129, 841, 7, 0),
    (0.125, 635, 5, 0), (0.094, 909, 4, 0), (0.074, 4752, 13, 0), (0.072, 5422, 14, 0),
    (0.066, 463, 1, 0), (-0.042, 6775, 56, 6), (-0.056, 3224, 22, 5), (-0.157, 3224, 23, 40),
    (-0.188, 6775, 58, 121), (-0.558, 135, 2, 23), (-0.562, 133, 2, 23),
    (-0.909, 2628, 37, 1534), (-0.909, 2533, 36, 1478),
]  # fmt: skip


def test_table_a1_of_the_thesis():
    computed = [possibility.ari(Counts(*counts)) for _, *counts in TABLE_A1]
    assert computed == pytest.approx([row[0] for row in TABLE_A1], abs=5e-4)


def test_every_published_axiom(corpus):
    with (corpus / "published/axioms-722-scores.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    scores = []
    for row in rows:
        columns = ("referenceCardinality", "numConfirmations", "numExceptions")
        counts = Counts(*(int(row[column]) for column in columns))
        assert possibility.possibility(counts) == pytest.approx(float(row["possibility"]), abs=1e-9)
        assert possibility.necessity(counts) == pytest.approx(float(row["necessity"]), abs=1e-9)
        assert possibility.ari(counts) == pytest.approx(float(row["ari"]), abs=1e-9)
        scores.append(possibility.ari(counts))
    assert len(scores) == 722
    assert sum(score >= possibility.ACCEPTED_FROM_ARI for score in scores) == 197
    assert mean(scores) == pytest.approx(-0.1936, abs=5e-5)


def test_no_trials_mean_ignorance():
    assert (possibility.possibility(Counts()), possibility.necessity(Counts())) == (1, 0)


def test_fitness():
    assert possibility.fitness(Counts(10, 2, 0)) == pytest.approx(10 * (1 + 0.6) / 2)
    assert possibility.fitness(Counts(10, 8, 2, smaller_side=4)) == pytest.approx(0.4 * 4)
