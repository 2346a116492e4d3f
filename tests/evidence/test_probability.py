import csv
import gzip
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

from miner.evidence.probability import assess, critical_value
from miner.evidence.verdicts import RATES, ShapeVerdict, curves, judged
from miner.model.candidates import Tolerance

HALF = Tolerance(0.5)


def columns(path):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def test_the_worked_example_of_the_thesis():
    found = assess([200], [22], Tolerance(0.1))
    assert found.likelihood[0] == pytest.approx(0.0806, abs=5e-5)
    assert found.chi_squared[0] == pytest.approx(0.222, abs=5e-4)
    assert (found.accepted[0], found.within_rate[0], found.fitness[0]) == (True, False, 178)


@pytest.mark.parametrize("rate", [0, 0.001, 0.05, 0.5, 0.93, 1])
def test_likelihood_and_acceptability_are_the_binomials(rate):
    random = np.random.default_rng(1)
    n = (10 ** random.uniform(0, 4, 400)).astype(int)
    k = random.binomial(n, random.choice([0, rate, min(1, rate + 0.03), 1], 400))
    found = assess(n, k, Tolerance(rate))
    mass = stats.binom.pmf(k, n, rate)
    peaks = [stats.binom.pmf(np.arange(size + 1), size, rate).max() for size in n]
    acceptability = np.where(found.accepted, 1, mass / peaks)
    assert found.likelihood == pytest.approx(mass, rel=1e-8, abs=1e-300)
    assert found.acceptability == pytest.approx(acceptability, rel=1e-8, abs=1e-290)
    assert found.fitness == pytest.approx((n - k) * acceptability, rel=1e-8, abs=1e-290)


def test_logarithms_stay_finite_where_the_likelihood_underflows():
    found = assess([10**7], [10**6], Tolerance())
    assert found.likelihood[0] == 0
    assert found.log_likelihood[0] == pytest.approx(stats.binom.logpmf(10**6, 10**7, 0.05))


@pytest.mark.parametrize("alpha", [1e-9, 0.01, 0.05, 0.9])
def test_the_critical_value(alpha):
    assert critical_value(alpha) == pytest.approx(stats.chi2.isf(alpha, 1))


@pytest.mark.parametrize(
    ("trials", "violations", "rate", "accepted"),
    [
        (0, 0, 0.05, False),
        (10**6, 0, 0, True),
        (10**6, 1, 0, False),
        (7, 7, 1, True),
        (100, 29, 0.29, True),
        (99, 6, 0.05, False),  # too few expected violations for the test
        (100, 6, 0.05, True),
        (100, 9, 0.05, True),
        (100, 10, 0.05, False),
        (50, 46, 0.9, True),  # 50 × (1 − 0.9) is 5, whatever floats make of it
    ],
)
def test_acceptance_at_the_edges(trials, violations, rate, accepted):
    assert assess([trials], [violations], Tolerance(rate)).accepted[0] == accepted


def test_a_shape_without_trials_is_untested_and_has_no_fitness():
    assert judged([0], [0], HALF)[0].verdict == ShapeVerdict.UNTESTED
    assert assess([0], [0], HALF).fitness[0] == 0
    assert curves([0], [0], HALF) is None
    assert curves([], [], HALF) is None


def test_curves_repeat_the_verdicts_at_each_rate():
    trials, violations = [200, 200, 40, 0], [22, 22, 30, 0]
    found = curves(trials, violations, Tolerance())
    for place, rate in enumerate(RATES):
        mean = stats.binom.pmf(violations[:3], trials[:3], rate).mean()
        assert found.mean_likelihood[place] == pytest.approx(mean)
        assert found.accepted[place] == assess(trials, violations, Tolerance(rate)).accepted.sum()
    assert found.most_likely_rate == 0.11


def test_the_most_likely_rate_is_found_even_where_every_likelihood_underflows():
    assert curves([10**9], [334 * 10**6], Tolerance()).most_likely_rate == 0.33


def test_scoring_does_not_import_scipy():
    script = "import sys, miner.evidence.verdicts; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_the_377_published_shapes(corpus):
    table = columns(corpus / "published/shapes-377-scores.csv")
    trials, violations = (
        table[name].astype(int) for name in ("referenceCardinality", "violations")
    )
    found = assess(trials, violations, HALF)
    assert list(found.accepted) == list(table["accepted"] == "true")
    assert found.accepted.sum() == 187
    assert found.likelihood == pytest.approx(table["likelihood"].astype(float), rel=1e-6, abs=0)
    tested = np.char.strip(table["chi2"]) != ""
    assert found.chi_squared[tested] == pytest.approx(table["chi2"][tested].astype(float))
    assert tested.sum() > 200
    assert curves(trials, violations, HALF).most_likely_rate == pytest.approx(0.5, abs=0.05)


def test_the_34447_published_shapes(corpus):
    table = columns(corpus / "published/shapes-34447-scores.csv.gz")
    trials = table["referenceCardinality"].astype(int)
    found = assess(trials, table["numExceptions"].astype(int), HALF)
    assert list(found.accepted) == list(table["acceptance"] == "True")
    assert (len(trials), found.accepted.sum()) == (34_447, 1_766)
    exact = trials < 30  # above that the published likelihoods are an approximation
    assert np.allclose(found.fitness[exact], table["fitness"][exact].astype(float), atol=0)
    assert np.allclose(found.likelihood[exact], table["likelihood"][exact].astype(float), atol=0)
    statistic = table["pValue"].astype(float)
    assert np.allclose(found.chi_squared[statistic > 0], statistic[statistic > 0])
