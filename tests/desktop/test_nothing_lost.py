"""Two windows, the command line, a colleague, an editor and restarts lose nothing.

The oracle is a dictionary of the user's latest choices, a set of grammars, and rdflib's reading of
the ontology. `python -m tests.desktop.test_nothing_lost 20` runs 20 longer seeds of each kind.
"""

import os
import random
import sys

import pytest
import rdflib

from miner.workflows.projects.decisions import Choice
from miner.workflows.projects.project import read_project
from tests.support.colleague import (
    CANDIDATES,
    choices,
    colleague_saves,
    decide,
    number_of,
    quit_window,
    settle_clashes,
)
from tests.support.commands import axiomine
from tests.support.window import click

LONG_SEEDS = int(os.environ.get("AXIOMINE_SEEDS", "0"))
NUMBERS = range(len(CANDIDATES) // 2)  # few, so that they clash
CHOICES = [Choice.ACCEPTED, Choice.REJECTED, Choice.REJECTED, None]
STEPS = ["decide"] * 6 + ["type_grammar"] * 2 + ["keep", "save", "add", "edit", "restart"]
PROJECT_STEPS = ["colleague", "colleague", "look", "save_project", "save_project"]
EX = rdflib.Namespace("http://example.org/")


class Office:
    def __init__(self, new_user, library, chance, has_project):
        self.new_user, self.ontology, self.chance = new_user, library.ontology, chance
        self.chosen = {}  # her latest choice, in whichever window
        self.unseen = {}  # the colleague's choices that no window has shown yet
        self.ever_filed = set()
        self.grammars, self.saved, self.turn = set(), set(), 0
        first, self.project = self.open(*library), None
        if has_project:
            self.project = library.ontology.with_name("work.axiomine")
            first.will_choose(self.project)
            first.pick("save project")
        self.users = [first, self.open(self.project or self.ontology)]

    def open(self, *paths):
        user = self.new_user()
        user.window.preferences.use_reasoner = False
        return user.start(*paths)

    def take_turn(self, step):
        self.turn += 1
        user = self.chance.choice(self.users)
        print(self.turn, step, "in window", self.users.index(user))  # shown if it fails
        getattr(self, step)(user)
        for user in self.users:
            self.answer(user)
        in_file = rdflib.Graph().parse(self.ontology).subjects(rdflib.RDFS.subClassOf, EX.Work)
        assert self.saved <= set(in_file)

    def answer(self, user):
        """Settles what a window says of the other, and notes what it shows of the colleague's."""
        user.settle()
        if user.notice("other window"):
            user.take_up("other window", "Compare…")
            self.settle(user)
        shown = choices(user.session.decisions)
        self.unseen = {key: made for key, made in self.unseen.items() if shown.get(key) != made}

    def settle(self, user):
        numbers = [number_of(clash.statement) for clash in user.dialog.clashes]
        places = [place for place in range(len(numbers)) if self.chance.random() < 0.5]
        print(settle_clashes(user, places), places)
        for number in numbers:
            self.chosen[number] = choices(user.session.decisions).get(number)
        return numbers

    def decide(self, user):
        number, choice = self.chance.choice(NUMBERS), self.chance.choice(CHOICES)
        if user.session.decisions.would_change(CANDIDATES[number], choice):
            print(number, choice)
            decide(user, number, choice)
            self.chosen[number] = choice

    def type_grammar(self, user):
        editor = user.open_tab("evolve").editor
        self.grammars.discard(editor.toPlainText())
        editor.setPlainText(text := f"# typed in turn {self.turn}")
        self.grammars.add(text)

    def keep(self, user):
        user.window.documents.projects.keeper.write_soon()

    def save(self, user):
        if axioms := user.session.decisions.unsaved_axioms():
            user.press("save")
            click(user.dialog.save_button)
            self.saved |= {EX[f"N{number_of(axiom)}"] for axiom in axioms}

    def add(self, _):
        axiom = f"SubClassOf(:Added{self.turn} :Work)"
        assert axiomine("add", self.ontology, "--axiom", axiom).status == 0
        self.saved.add(EX[f"Added{self.turn}"])

    def edit(self, user):
        with self.ontology.open("a") as file:
            file.write(f":Typed{self.turn} a owl:Class ; rdfs:subClassOf :Work .\n")
        self.saved.add(EX[f"Typed{self.turn}"])
        user.window.documents.watcher.look()

    def colleague(self, _):
        number, choice = self.chance.choice(NUMBERS), self.chance.choice(CHOICES)
        filed = choices(read_project(self.project).decisions)
        self.ever_filed |= filed.items()
        if filed.get(number) != choice:
            print(number, choice)
            colleague_saves(self.project, {number: choice})
            self.unseen.pop(number, None)
            # To a window that missed the time between, a choice that is put back is no change.
            if choice and (number, choice) not in self.ever_filed:
                self.unseen[number] = choice

    def look(self, user):
        user.window.documents.projects.shared.look()

    def save_project(self, user):
        user.pick("save project")
        if not user.dialog:
            self.answer(user)
        while user.dialog:
            for number in self.settle(user):
                self.unseen.pop(number, None)
        filed = choices(read_project(self.project).decisions)
        self.ever_filed |= filed.items()
        assert {number: filed.get(number) for number in self.unseen} == self.unseen

    def restart(self, user):
        if self.chance.random() < 0.5:
            quit_window(user)
        else:
            self.crash(user)
        fresh = self.users[self.users.index(user)] = self.open(self.project or self.ontology)
        self.check(fresh)

    def rename_folder(self, _):
        for user in self.users:
            quit_window(user)
        old = self.ontology.parent
        folder = old.rename(old.with_name(f"{old.name}+"))
        self.ontology = folder / self.ontology.name
        self.project = self.project and folder / self.project.name
        first = self.open(self.project or self.ontology)
        if first.notice("moved work"):
            first.take_up("moved work", "Bring it back")
        if first.dialog:
            self.settle(first)
        self.answer(first)
        self.check(first)
        self.users = [first, self.open(self.project or self.ontology)]

    def crash(self, user):
        """Ends a window without a last write. Only decisions are written at once."""
        projects = user.window.documents.projects
        if user.window.centre.settings().get("evolve", {}).get("own_grammars"):
            self.keep(user)
            self.answer(user)
        user.session.jobs.shut_down()
        projects.shared.stop()
        projects.keeper.keep_in(None)
        user.window.hide()

    def check(self, user):
        """Checks that a new window has her latest choices, and shows or asks about theirs."""
        shown = choices(user.session.decisions)
        made = {number: choice for number, choice in self.chosen.items() if choice}
        assert {number: shown.get(number) for number in made} == made
        if self.project:
            asked = {
                number_of(clash.statement)
                for clash in user.window.documents.projects.shared.clashes
            }
            assert all(shown.get(key) == made or key in asked for key, made in self.unseen.items())
        else:
            assert shown == made

    def close(self):
        for user in self.chance.sample(self.users, 2):
            quit_window(user)
        last = self.open(self.project or self.ontology)
        self.check(last)
        assert self.grammars <= set(last.open_tab("evolve").picker.own.values())


@pytest.mark.parametrize("has_project", [True, False] if LONG_SEEDS else [True])
@pytest.mark.parametrize("seed", range(LONG_SEEDS or 1))
def test_no_decision_grammar_or_saved_statement_is_lost_without_a_word(
    new_user, library, monkeypatch, seed, has_project
):
    for module in ("keeping", "sharing", "watching"):  # so that the seed alone decides the order
        monkeypatch.setattr(f"desktop.documents.{module}._INTERVAL_MILLISECONDS", 10**9)
    chance = random.Random(seed)
    office = Office(new_user, library, chance, has_project)
    steps = STEPS + PROJECT_STEPS if has_project else STEPS
    if LONG_SEEDS:
        steps = [*steps, "rename_folder"]
    for _ in range(3 if LONG_SEEDS else 1):
        for step in chance.sample(steps, len(steps)):
            office.take_turn(step)
    office.close()


if __name__ == "__main__":
    os.environ["AXIOMINE_SEEDS"] = sys.argv[1]
    sys.exit(pytest.main([__file__, *sys.argv[2:]]))
