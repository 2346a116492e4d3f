"""The instances behind a count, and their triples, ready to be listed."""

from collections.abc import Collection
from typing import NamedTuple

from desktop.state.entities.finding import learn_labels
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model.candidates import Candidate, Witnesses
from miner.model.expressions import THING, Class
from miner.model.terms import Term, is_literal
from miner.syntax.display import display_tokens
from miner.syntax.tokens import Role, Token
from miner.workflows.workspace import Workspace

MOST_INSTANCES = 200
MOST_TRIPLES = 200


class Line(NamedTuple):
    text: str
    detail: str = ""
    terms: tuple[Term, ...] = ()  # what the text and the detail stand for
    node: Term | None = None  # whose triples are under this line
    stressed: bool = False

    def names_in(self, column: int) -> list[Token]:
        texts, terms = (self.text, self.detail), self.terms[column : column + 1]
        return [Token(texts[column], Role.NAME, term) for term in terms]


class Instances(NamedTuple):
    misses: list[Line]
    examples: list[Line]
    miss_count: int


def instances_of(candidate: Candidate, workspace: Workspace, job: Job) -> Instances:
    wrong, unknown = "violates" if candidate.kind == "shape" else "exception", "undecided"
    if candidate.fit:
        found, wrong, unknown = _wrong_sides(candidate, workspace, job), "taken in", "left out"
    else:
        found = workspace.dataset.witnesses(candidate.statement, job, MOST_INSTANCES)
    learn_labels([*found.misses, *found.examples], workspace, job)
    name = workspace.names.caption

    def line(node: Term, detail: str = "") -> Line:
        return Line(name(node), detail, (node,), None if is_literal(node) else node)

    misses = [line(one, wrong if one in found.exceptions else unknown) for one in found.misses]
    misses.sort(key=lambda one: (one.detail != wrong, one.text.casefold()))
    examples = sorted(map(line, found.examples), key=lambda one: one.text.casefold())
    hidden = found.miss_count - len(misses)
    return Instances(misses + _rest(hidden), examples, found.miss_count)


def _wrong_sides(candidate: Candidate, workspace: Workspace, job: Job) -> Witnesses:
    """They were noted by the search, since the data may not know the class."""
    fit, axiom = candidate.fit, candidate.statement
    assert fit
    assert isinstance(axiom, ax.EquivalentClasses)
    expression = next(iter(axiom.operands - {Class(fit.defined)}), Class(fit.defined))
    members = workspace.dataset.witnesses(ax.SubClassOf(expression, THING), job, MOST_INSTANCES)
    taken_in = fit.wrongly_included[: MOST_INSTANCES // 2]
    return Witnesses(
        tuple(one for one in members.examples if one not in fit.wrongly_included),
        (*taken_in, *fit.wrongly_excluded)[:MOST_INSTANCES],
        frozenset(taken_in),
        fit.mistakes,
    )


def triples_of(node: Term, candidate: Candidate, workspace: Workspace, job: Job) -> list[Line]:
    tokens = display_tokens(candidate.statement, workspace.names)
    return described(node, {token.term for token in tokens}, workspace, job)


def described(
    node: Term, mentioned: Collection[Term | None], workspace: Workspace, job: Job
) -> list[Line]:
    """Its triples, those with a property that is mentioned first."""
    names = workspace.names
    triples = workspace.dataset.describe(node, job)
    triples = sorted(triples, key=lambda one: (one[1] not in mentioned, names.label(one[1]), one))
    shown = triples[:MOST_TRIPLES]
    learn_labels((value for _, _, value in shown), workspace, job)
    name = workspace.names.caption
    lines = [
        Line(
            names.label(predicate),
            name(value),
            (predicate, value),
            None if is_literal(value) else value,
            predicate in mentioned,
        )
        for _, predicate, value in shown
    ]
    return lines + _rest(len(triples) - len(shown)) or [Line("no triples")]


def _rest(number: int) -> list[Line]:
    return [Line(f"and {number:,} more")] if number > 0 else []
