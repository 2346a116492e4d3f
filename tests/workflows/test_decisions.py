from hypothesis import given
from hypothesis import strategies as st

from miner.model import shapes as sh
from miner.model.axioms import SubClassOf
from miner.model.candidates import Candidate, Counts
from miner.model.expressions import Class
from miner.workflows.projects.decisions import Choice, Decisions
from tests.support.graphs import EX

SHAPE = sh.node_shape(sh.Class(EX.A))
WITH_TWIN = Candidate(SubClassOf(Class(EX.B), Class(EX.A)), Counts(), shape=SHAPE)
WITHOUT_TWIN = Candidate(SubClassOf(Class(EX.C), Class(EX.A)), Counts())
PLAIN_SHAPE = Candidate(SHAPE, Counts(), shape=SHAPE)
CANDIDATES = [WITH_TWIN, WITHOUT_TWIN, PLAIN_SHAPE]


def choices(decisions):
    return [decisions.choice(candidate.statement) for candidate in CANDIDATES]


@given(st.lists(st.tuples(st.lists(st.sampled_from(CANDIDATES)), st.sampled_from([*Choice, None]))))
def test_undo_and_redo_pass_through_every_state(steps):
    decisions, states = Decisions(), [[None] * 3]
    for candidates, choice in steps:
        if decisions.decide(candidates, choice):
            assert choices(decisions) != states[-1]
            states.append(choices(decisions))
    for state in states[-2::-1]:
        decisions.undo()
        assert choices(decisions) == state
    assert not decisions.can_undo
    for state in states[1:]:
        decisions.redo()
        assert choices(decisions) == state


def test_only_an_axiom_with_a_shape_can_be_accepted_as_one():
    decisions = Decisions()
    decisions.decide(CANDIDATES, Choice.AS_SHAPE)
    assert choices(decisions) == [Choice.AS_SHAPE, None, Choice.ACCEPTED]
    assert decisions.in_force() == [SHAPE, SHAPE]
    assert decisions.unsaved_axioms() == {}


def test_undo_spares_what_is_saved():
    decisions = Decisions()
    decisions.decide(CANDIDATES, Choice.ACCEPTED)
    decisions.mark_written([WITH_TWIN.statement])
    decisions.undo()
    assert choices(decisions) == [Choice.ACCEPTED, None, None]
