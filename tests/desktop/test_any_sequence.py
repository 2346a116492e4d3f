"""Whatever the user does, and whenever the window dies, no decision is lost and "saved" is true.

The oracle is a dictionary of decisions, and rdflib's reading of the file.
"""

import random
import shutil
from functools import cache

import pytest
import rdflib
from PySide6.QtCore import Qt

from desktop.state.listing import Show
from miner.model import axioms as ax
from miner.workflows.projects.decisions import Choice
from tests.support.library import ONTOLOGY
from tests.support.window import click

STEPS = 30
KEYS = {Qt.Key.Key_A: Choice.ACCEPTED, Qt.Key.Key_S: Choice.AS_SHAPE, Qt.Key.Key_R: Choice.REJECTED}
IN_FILE = {
    Choice.ACCEPTED: "?class rdfs:subClassOf [ owl:onProperty ?path ; owl:someValuesFrom ?of ]",
    Choice.AS_SHAPE: """[] sh:targetClass ?class ; sh:property [ sh:path ?path ;
        sh:qualifiedValueShape/(sh:class|sh:datatype) ?of ]""",
}


@cache
def said_in(text, choice):
    graph, query = (
        rdflib.Graph().parse(data=text),
        f"SELECT ?class ?path ?of {{ {IN_FILE[choice]} }}",
    )
    return {tuple(term.n3() for term in row) for row in graph.query(query)}


class Sitting:
    def __init__(self, new_user, library, home, chance):
        self.new_user, self.library, self.home, self.chance = new_user, library, home, chance
        self.decided, self.undoable = {}, []
        self.versions = [ONTOLOGY]
        self.user = new_user()
        self.user.window.preferences.use_reasoner = False
        self.user.start(*library)

    def run(self):
        self.user.mine(self.chance.choice(["Book", "Novel"]))

    def decide(self):
        user = self.user
        if not user.session.runs.current:
            self.run()
        user.window.centre.candidates.filters.choose(Show.ALL)
        user.settle()
        lines = user.table.model().lines
        place = self.chance.choice([at for at, one in enumerate(lines) if is_restriction(one)])
        statement, key = user.select(place).statement, self.chance.choice(list(KEYS))
        before, choice = self.decided.get(statement), KEYS[key]
        is_fixed = self.is_saved(statement) and (before, choice) != (Choice.AS_SHAPE, "accepted")
        user.key(key)
        if choice != before and not is_fixed:
            self.undoable.append((statement, before))
            self.decided[statement] = choice

    def undo(self):
        assert self.user.window.commands["undo"].isEnabled() == bool(self.undoable)
        if self.undoable:
            self.user.pick("undo")
            statement, before = self.undoable.pop()
            self.decided.pop(statement)
            self.decided |= {statement: before} if before else {}

    def save(self):
        accepted = [one for one in self.decided if self.decided[one] != Choice.REJECTED]
        unsaved = [one for one in accepted if not self.is_saved(one)]
        assert self.user.window.commands["save"].isEnabled() == bool(unsaved)
        if unsaved:
            self.user.press("save")
            click(self.user.dialog.save_button)
            self.user.settle()
            assert all(map(self.is_saved, accepted))
            self.undoable = [step for step in self.undoable if step[0] not in accepted]
            self.versions.append(self.library.ontology.read_text())

    def edit_outside(self):
        remark = "#" * self.chance.randrange(1, 999)
        self.library.ontology.write_text(f"{self.chance.choice(self.versions)}{remark}\n")
        self.user.window.documents.watcher.look()
        self.user.settle()

    def reload(self):
        if not self.user.notice("ontology changed"):
            self.edit_outside()
        self.user.take_up("ontology changed", "Reload")

    def quit(self):
        runs = len(self.user.session.runs.history)
        if self.user.window.decided.unsaved:
            self.user.will_answer("Keep for later")
        self.user.pick("quit")
        assert not self.user.window.isVisible()
        self.start_again()
        assert bool(self.user.session.runs.history) == bool(runs)

    def kill(self):
        """The disk stays as it is at this instant, whatever the dying window still writes."""
        settings, frozen = self.home / "settings", self.home / "frozen"
        shutil.copytree(settings, frozen)
        keeper = self.user.window.documents.projects.keeper
        self.user.session.jobs.shut_down()
        keeper.keep_in(None)
        self.user.window.hide()
        shutil.rmtree(settings)
        frozen.rename(settings)
        self.start_again()

    def start_again(self):
        self.user, self.undoable = self.new_user().start(), []
        assert self.user.session.workspace.input_files == list(self.library)

    def is_saved(self, statement):
        choice = self.decided.get(statement)
        if choice in (None, Choice.REJECTED):
            return False
        terms = (statement.sub.iri, statement.sup.property.iri, statement.sup.filler.iri)
        return terms in said_in(self.library.ontology.read_text(), choice)

    def check(self):
        shown = {one.candidate.statement: one for one in self.user.session.decisions}
        assert {key: one.choice for key, one in shown.items()} == self.decided
        saved = {key for key in shown if self.is_saved(key)}
        assert {key for key, one in shown.items() if one.written} == saved
        tally = self.user.window.decided
        assert tally.axioms + tally.shapes - tally.unsaved == len(saved)


def is_restriction(line):
    statement = getattr(line, "statement", None)
    return isinstance(statement, ax.SubClassOf) and hasattr(
        getattr(statement.sup, "filler", None), "iri"
    )


@pytest.mark.parametrize("seed", range(2))
def test_no_decision_is_lost_and_what_is_shown_as_saved_is_in_the_file(
    new_user, library, home, seed
):
    chance = random.Random(seed)
    sitting = Sitting(new_user, library, home, chance)
    steps = ["decide"] * 6 + ["save"] * 2 + ["undo"] * 2
    steps += ["run", "edit_outside", "reload", "quit", "kill"]
    for _ in range(STEPS // len(steps)):
        for step in chance.sample(steps, len(steps)):
            print(step)  # shown if it fails
            getattr(sitting, step)()
            sitting.check()
