"""The instances behind a count, and their triples, ready to be listed."""

from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from desktop.state.entities.finding import learn_labels
from miner.evidence.health import as_checked
from miner.evidence.origins import origin_of
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model.candidates import Candidate, Witnesses
from miner.model.expressions import THING, Class
from miner.model.terms import Term, Triple, is_iri, is_literal, local_name
from miner.syntax.display import display_tokens
from miner.syntax.names import Names
from miner.syntax.tokens import Role, Token
from miner.workflows.running.scoring_notes import breach_of
from miner.workflows.workspace import Workspace

MOST_INSTANCES = 200
MOST_TRIPLES = 200


class Line(NamedTuple):
    """A line of two columns: an instance and how it misses, or a property and its value."""

    text: str
    detail: str = ""
    terms: tuple[Term, ...] = ()  # what the text and the detail stand for
    node: Term | None = None  # whose triples are under this line
    stressed: bool = False

    def names_in(self, column: int) -> list[Token]:
        """Return the name that a column shows, if it stands for a term."""
        texts, terms = (self.text, self.detail), self.terms[column : column + 1]
        return [Token(texts[column], Role.NAME, term) for term in terms]


class Instances(NamedTuple):
    """The instances that miss and that confirm a candidate. `miss_count` includes the unlisted."""

    misses: list[Line]
    examples: list[Line]
    miss_count: int
    breaches: int = 0  # the misses whose own values break an `only` or an upper bound


def instances_of(candidate: Candidate, workspace: Workspace, job: Job) -> Instances:
    """Fetch the candidate's misses, the outright exceptions first, and some examples."""
    if candidate.fit:
        witnesses = _witnesses_of_definition(candidate, workspace, job)
        wrong, unknown = "taken in", "left out"
    else:
        witnesses = _witnesses(candidate, workspace, job)
        wrong = "violates" if candidate.kind == "shape" else "exception"
        unknown = "undecided"
    breaking, breaches = _breaking(candidate, workspace, job)
    learn_labels([*breaking, *witnesses.misses, *witnesses.examples], workspace, job)
    captions = _captions(witnesses.examples, workspace.names)
    captions |= _captions({*breaking, *witnesses.misses}, workspace.names)

    def line_of(node: Term, detail: str = "") -> Line:
        return Line(captions[node], detail, (node,), None if is_literal(node) else node)

    details = dict.fromkeys(breaking, "breaks it")
    for node in witnesses.misses:
        details.setdefault(node, wrong if node in witnesses.exceptions else unknown)
    misses = [line_of(node, detail) for node, detail in details.items()]
    misses.sort(key=lambda line: (line.detail == unknown, line.text.casefold()))
    del misses[MOST_INSTANCES:]
    examples = sorted(map(line_of, witnesses.examples), key=lambda line: line.text.casefold())
    unlisted = witnesses.miss_count - len(misses)
    return Instances(misses + _and_more(unlisted), examples, witnesses.miss_count, breaches)


def _captions(nodes: Collection[Term], names: Names) -> dict[Term, str]:
    """Return each node's caption, with its local name where another has the same caption."""
    captions = {node: names.caption(node) for node in nodes}
    uses = Counter(captions.values())
    for node, caption in captions.items():
        if uses[caption] > 1 and is_iri(node):
            is_unlabelled = caption == local_name(node)
            captions[node] = (
                names.short(node) if is_unlabelled else f"{caption} ({local_name(node)})"
            )
    return captions


def _witnesses(candidate: Candidate, workspace: Workspace, job: Job) -> Witnesses:
    """Return the nodes behind the counts, found in the way that a check did if one made them."""
    data, missed = workspace.dataset, candidate.missed
    if missed is None:
        return data.witnesses(candidate.statement, job, MOST_INSTANCES)
    witnesses = data.witnesses(as_checked(candidate.statement), job, MOST_INSTANCES)
    if candidate.kind == "axiom" or not candidate.origin.is_fresh(origin_of(data)):
        return witnesses
    # The shapes of a file follow the ontology's hierarchy, which `witnesses` does not.
    violating, shown = frozenset(missed.nodes), missed.nodes[:MOST_INSTANCES]
    examples = tuple(node for node in witnesses.examples if node not in violating)
    return Witnesses(examples, shown, violating, len(violating))


def _breaking(candidate: Candidate, workspace: Workspace, job: Job) -> tuple[list[Term], int]:
    """Return some of the instances whose own values break the axiom, and how many there are."""
    if not candidate.counts.misses or not (breach := breach_of(candidate.statement)):
        return [], 0
    (counts,) = workspace.dataset.count([breach], job)
    if not counts.confirmations:
        return [], 0
    witnesses = workspace.dataset.witnesses(breach, job, MOST_INSTANCES)
    return list(witnesses.examples), counts.confirmations


def _witnesses_of_definition(candidate: Candidate, workspace: Workspace, job: Job) -> Witnesses:
    """Return the nodes that a learnt definition gets right and wrong.

    The wrong ones were noted by the search, since the data may not know the class.
    """
    fit, axiom = candidate.fit, candidate.statement
    assert fit
    assert isinstance(axiom, ax.EquivalentClasses)
    expression = next(iter(axiom.operands - {Class(fit.defined)}), Class(fit.defined))
    members = workspace.dataset.witnesses(ax.SubClassOf(expression, THING), job, MOST_INSTANCES)
    taken_in = fit.wrongly_included[: MOST_INSTANCES // 2]
    return Witnesses(
        tuple(node for node in members.examples if node not in fit.wrongly_included),
        (*taken_in, *fit.wrongly_excluded)[:MOST_INSTANCES],
        frozenset(taken_in),
        fit.mistakes,
    )


def triples_of(node: Term, candidate: Candidate, workspace: Workspace, job: Job) -> list[Line]:
    """Return the node's triples, with those that the candidate speaks of first."""
    tokens = display_tokens(candidate.statement, workspace.names)
    return described(node, {token.term for token in tokens}, workspace, job)


def described(
    node: Term, mentioned: Collection[Term | None], workspace: Workspace, job: Job
) -> list[Line]:
    """Return the node's triples, with those whose property is `mentioned` first and stressed."""
    names = workspace.names

    def order(triple: Triple) -> tuple[bool, str, Triple]:
        _, predicate, _ = triple
        return predicate not in mentioned, names.label(predicate), triple

    triples = sorted(workspace.dataset.describe(node, job), key=order)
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
    lines += _and_more(len(triples) - len(shown))
    return lines or [Line("no triples")]


def _and_more(number: int) -> list[Line]:
    return [Line(f"and {number:,} more")] if number > 0 else []
