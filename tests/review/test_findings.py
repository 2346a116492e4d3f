"""A review that uses what a search's critic worked out says what a fresh one does."""

import pytest

from miner.jobs import Job
from miner.model.candidates import Tolerance
from miner.review import screening
from miner.review.confidence.experience import Decided
from miner.review.confidence.features import SUBCLASS
from miner.review.reviewer import Restating, Reviewer
from miner.search.evolution.settings import EvolutionSettings
from miner.workflows.running.evolving import EvolutionTask, load_grammar, start_evolution
from tests.review.test_conditionals import ORDERS, RULE, advice_on


@pytest.fixture
def searched(tmp_path):
    """A workspace in which an evolution has just run, and the candidates that it kept."""
    workspace, job = advice_on(tmp_path, ORDERS, RULE).workspace, Job()
    task = EvolutionTask(load_grammar("general", job), EvolutionSettings())
    evolution = start_evolution(task, workspace, Tolerance(), job)
    list(evolution.run(600, None, job))
    return workspace, evolution.kept


@pytest.mark.parametrize(
    ("tolerance", "decided", "spares_work"),
    [
        (Tolerance(), {}, True),
        (Tolerance(error_rate=0.001), {}, False),
        (Tolerance(), {SUBCLASS: Decided(0, 30, 27.0)}, False),
    ],
)
def test_verdicts_are_used_again_only_where_they_hold(
    searched, monkeypatch, tolerance, decided, spares_work
):
    workspace, kept = searched
    asked, first_objection = [], screening.first_objection

    def noting(candidate, *others):
        asked.append(candidate)
        return first_objection(candidate, *others)

    def reviewed(reviewer):
        asked.clear()
        found = reviewer.review(kept, Job(), restating=Restating.BOTH, experience=decided)
        return found, len(asked)

    monkeypatch.setattr(screening, "first_objection", noting)
    fresh, screened = reviewed(
        Reviewer(workspace.ontology, workspace.data, workspace.names, tolerance)
    )
    shared, screened_again = reviewed(workspace.reviewer(tolerance))
    assert fresh and shared == fresh
    assert (screened_again < screened) == spares_work
