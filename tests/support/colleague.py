"""What happens to a user's work behind her window's back, and her answers to it."""

from dataclasses import replace

from PySide6.QtCore import Qt

from miner.model.axioms import SubClassOf
from miner.model.candidates import Candidate, Counts
from miner.model.expressions import Class
from miner.workflows.projects.decisions import Decision
from miner.workflows.projects.project import read_project, write_project
from tests.support.graphs import EX
from tests.support.window import click

CANDIDATES = [
    Candidate(SubClassOf(Class(EX[f"N{number}"]), Class(EX.Work)), Counts(9, 9))
    for number in range(8)
]
_NUMBERS = {candidate.statement: number for number, candidate in enumerate(CANDIDATES)}


def number_of(statement):
    return _NUMBERS[statement]


def choices(decisions):
    """Returns the choices by the number of their candidate."""
    return {number_of(decision.candidate.statement): decision.choice for decision in decisions}


def decide(user, number, choice):
    user.session.decide([CANDIDATES[number]], choice)
    user.settle()


def colleague_saves(path, changes, **others):
    """Changes the decisions in a project file by number. None takes one back."""
    project = read_project(path)
    made = choices(project.decisions) | changes
    decisions = [Decision(CANDIDATES[number], choice) for number, choice in made.items() if choice]
    write_project(replace(project, decisions=decisions, **others), path)


def settle_clashes(user, taking=()):
    """Ticks these places in the open dialog of clashes, and returns its lines."""
    dialog = user.dialog
    items = [dialog.list.topLevelItem(place) for place in range(dialog.list.topLevelItemCount())]
    lines = [tuple(item.text(column) for column in range(3)) for item in items]
    for place in taking:
        items[place].setCheckState(2, Qt.CheckState.Checked)
    click(dialog.settle_button)
    user.settle()
    return lines


def quit_window(user):
    if user.window.isWindowModified():
        user.will_answer("Keep for later")
    user.pick("quit")
    assert not user.window.isVisible()
