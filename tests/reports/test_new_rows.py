"""Pairing the rows of two runs."""

from dataclasses import replace

from miner.model.axioms import SubClassOf
from miner.model.candidates import Candidate, Counts, Review
from miner.model.expressions import Class
from miner.model.origins import Origin
from miner.reports.changes.new_rows import row_changes
from miner.reports.run_file import Run


def run_of(*forms):
    """A survey of recommended forms, each as its class, its row, its trials and its misses."""
    candidates = [
        Candidate(
            SubClassOf(Class(f"<urn:{name}>"), Class("<urn:top>")),
            Counts(trials, trials - misses),
            review=Review(recommended=True, row=row),
        )
        for name, row, trials, misses in forms
    ]
    return Run("survey", {}, candidates)


def changes(now, then):
    return [(change.novelty, change.row.id) for change in row_changes(now, then, lambda _: False)]


def test_a_form_that_moves_to_another_row_or_gains_confirmations_is_no_news():
    then = run_of(("a", "first", 50, 0), ("b", "second", 50, 1))
    assert changes(run_of(("a", "other", 50, 0), ("b", "second", 90, 1)), then) == []
    assert changes(run_of(("a", "other", 50, 2)), then) == [
        ("changed", "other"),
        ("gone", "second"),
    ]


def test_an_incomplete_run_cannot_tell_that_a_row_is_gone():
    stopped = replace(run_of(("b", "second", 50, 0)), complete=False)
    assert changes(stopped, run_of(("a", "first", 50, 0))) == [("new", "second")]


def test_another_review_of_the_same_data_is_no_news():
    now = replace(run_of(("a", "first", 50, 0)), origin=Origin("same"))
    hidden = replace(now, candidates=[replace(now.candidates[0], review=Review())])
    assert changes(now, hidden) == changes(hidden, now) == []
    assert changes(now, replace(hidden, origin=Origin("other"))) == [("new", "first")]
