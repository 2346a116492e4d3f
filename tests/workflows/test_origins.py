"""Runs and decisions record the data that they were counted on."""

import json
from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from miner.evidence.origins import origin_of
from miner.graph.index import Graph
from miner.jobs import Job
from miner.model.candidates import Tolerance
from miner.model.origins import Origin
from miner.reports.run_file import read_run, write_run
from miner.search.survey.settings import SurveySettings
from miner.workflows.checking.check import counts_as_accepted
from miner.workflows.data.sources import DataSource
from miner.workflows.projects.decisions import Choice, Decisions
from miner.workflows.projects.kept_work import MOST_RUNS, KeptWork
from miner.workflows.projects.project import PastRun, Project, read_project, write_project
from miner.workflows.running.methods import SURVEY
from miner.workflows.running.recounting import recount_decided
from miner.workflows.running.runs import run_method
from miner.workflows.workspace import open_workspace
from tests.support.atlas import Atlas, facts, without


def opened(atlas):
    return open_workspace(atlas.ontology, DataSource((str(atlas.data),)), Job())


@pytest.fixture
def atlas(tmp_path):
    return Atlas.written(tmp_path, "")


@pytest.fixture
def run(atlas):
    return run_method(SURVEY, SurveySettings(), opened(atlas), Tolerance(), Job())


def test_the_digest_ignores_order_and_notices_any_change():
    triples = [("<a>", "<p>", '"1"'), ("<b>", "<p>", '"2"'), ("<a>", "<q>", "<b>")]
    assert Graph.of(triples).digest == Graph.of(triples[::-1]).digest
    changed = [
        triples,
        triples[:2],
        [("<a>", "<p>", '"2"'), ("<b>", "<p>", '"1"'), triples[2]],
        [*triples[:2], ("<b>", "<q>", "<a>")],
        [*triples[:2], ("<a>", "<r>", "<b>")],
    ]
    assert len({Graph.of(version).digest for version in changed}) == len(changed)


def test_a_run_file_keeps_the_origin_and_is_not_rewritten_for_the_day(atlas, run, tmp_path):
    path, present = tmp_path / "run.json", origin_of(opened(atlas).data)
    write_run(replace(run, origin=replace(run.origin, time="2020-02-03T04:05:06")), path)
    write_run(run, path)
    assert {form.origin for form in read_run(path).candidates} == {
        Origin(present.digest, "2020-02-03")
    }
    document = json.loads(path.read_text())
    del document["counted"]
    path.write_text(json.dumps(document))
    assert "not known" in read_run(path).candidates[0].origin.caveat(present)


def test_a_recounted_decision_remembers_what_she_saw(atlas, run, tmp_path):
    decisions = Decisions()
    decisions.decide(run.candidates, Choice.ACCEPTED)
    atlas.set_data(without(facts(), "carCode", range(12)))
    workspace = opened(atlas)
    present = origin_of(workspace.data)
    assert all(form.origin.is_stale(present) for form in decisions.accepted())
    decisions.update_evidence(recount_decided(decisions.accepted(), workspace, Tolerance(), Job()))
    write_project(Project(decisions=list(decisions)), tmp_path / "p.axiomine")
    stored = Decisions(read_project(tmp_path / "p.axiomine").decisions)
    assert all(form.origin.is_fresh(present) for form in stored.accepted())
    assert 12 in {form.counts.misses for form in stored.accepted()}
    assert [form.counts for form in counts_as_accepted(stored)] == [
        form.counts for form in run.candidates
    ]


def test_a_pinned_run_outlasts_the_limit(run, tmp_path):
    small, start = replace(run, candidates=run.candidates[:1]), datetime(2026, 1, 1)
    runs = [PastRun(str(n), start + timedelta(n), small, n == 0) for n in range(MOST_RUNS + 3)]
    work = KeptWork(tmp_path / "work")
    work.write(Project(runs=runs), work.moment())
    other_window = KeptWork(work.folder)
    other_window.write(Project(runs=[replace(runs[-1], title="other")]), other_window.moment())
    kept = work.read_runs(Job())
    assert (kept[0].title, kept[0].is_pinned, len(kept)) == ("0", True, MOST_RUNS + 1)
