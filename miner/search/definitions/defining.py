"""The definitions of a class, or of a set of examples, as scored candidates."""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

from miner.errors import InputError
from miner.evidence.extensions import Extensions
from miner.evidence.local import LocalDataset
from miner.evidence.possibility import weakest
from miner.evidence.scoring import axiom_candidate
from miner.evidence.sufficiency import FEWEST_OF_A_KIND
from miner.graph.nodesets import EMPTY, NodeSet, intersect, subtract, union
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate, Counts, Fit
from miner.search.definitions.identifiers import identifies
from miner.search.definitions.learning import Learner
from miner.search.definitions.phrasing import length
from miner.search.definitions.settings import DefinitionSettings
from miner.search.definitions.variety import Definition
from miner.search.definitions.vocabulary import Allowed, vocabulary_for
from miner.search.patterns.listed import listed_nodes
from miner.syntax.quantities import counted

MOST_LISTED = 1000  # of the nodes on each wrong side


def contradicting(expression: ex.Expression, nodes: NodeSet, extensions: Extensions) -> NodeSet:
    """Return the nodes that fail by what is said of them, and not for what is left unsaid."""
    match expression:
        case ex.IntersectionOf(operands):
            return union(contradicting(part, nodes, extensions) for part in operands)
        case ex.UnionOf(operands):
            return reduce(intersect, (contradicting(part, nodes, extensions) for part in operands))
        case ex.Class():
            return EMPTY
    failing = subtract(nodes, extensions.of(expression))
    if isinstance(expression, ex.Restriction):
        return intersect(failing, extensions.relation(expression.property).domain)
    return failing


def least_support(
    expression: ex.Expression, examples: NodeSet, extensions: Extensions
) -> int | None:
    """Return how few examples turn on a part that is longer than their number, if any is."""

    def covered(condition: ex.Expression) -> int:
        return len(intersect(examples, extensions.of(condition)))

    whole = covered(expression)
    decided = ((abs(covered(rest) - whole), part) for part, rest in _omissions(expression))
    # A part that decides nothing is there for OWL's sake.
    return min((count for count, part in decided if 0 < count < length(part)), default=None)


def _omissions(expression: ex.Expression) -> Iterator[tuple[ex.Expression, ex.Expression]]:
    """Yield each operand, at any depth, with the expression that is left without it."""
    if isinstance(expression, ex.IntersectionOf | ex.UnionOf):
        join = ex.union_of if isinstance(expression, ex.UnionOf) else ex.intersection_of
        for operand in expression.operands:
            others = expression.operands - {operand}
            yield operand, join(others)
            yield from ((part, join([*others, rest])) for part, rest in _omissions(operand))


def define(
    data: LocalDataset, settings: DefinitionSettings, allowed: Allowed, job: Job
) -> Iterator[Candidate]:
    """Yield `defined EquivalentTo expression`, the best first."""
    merged = data.for_axioms
    positives, negatives = _sides(merged, settings, job)
    vocabulary = vocabulary_for(merged.typed, settings, allowed)
    definitions = Learner(merged, positives, negatives, vocabulary, settings, job).definitions()
    if not definitions and not job.cancelled:
        job.warn("Nothing was found that tells these nodes from the others.")
    for definition in definitions:
        yield _candidate(definition, positives, union([positives, negatives]), data, settings)
    job.check()


def flawless_definition(
    data: LocalDataset, settings: DefinitionSettings, allowed: Allowed, job: Job
) -> Candidate | None:
    """Return the best definition of a class that makes no mistake and looks like no accident.

    Nobody has asked for it, so it must be plain. It has no `not` and no `or`, with which nearly any
    class can be pieced together, and does not even ask whether a node has some name or id.
    """
    positives, everyone = data.typed.instances(settings.defined), data.typed.individuals
    negatives = subtract(everyone, positives)
    if len(positives) < FEWEST_OF_A_KIND or not len(negatives):
        return None
    telling = [path for path in allowed.properties if not identifies(data.typed.implied, path.iri)]
    vocabulary = vocabulary_for(data.typed, settings, allowed._replace(properties=telling))
    definitions = Learner(data, positives, negatives, vocabulary, settings, job).definitions()
    job.check()
    flawless = (
        _candidate(definition, positives, union([positives, negatives]), data, settings)
        for definition in definitions
        if not definition.mistakes and _is_plain(definition.expression)
    )
    return next((candidate for candidate in flawless if not candidate.caution), None)


def _is_plain(expression: ex.Expression) -> bool:
    return not any(isinstance(part, ex.ComplementOf | ex.UnionOf) for part in ex.walk(expression))


def _candidate(
    definition: Definition,
    positives: NodeSet,
    examples: NodeSet,
    data: LocalDataset,
    settings: DefinitionSettings,
) -> Candidate:
    expression, missed, intruders = definition.expression, definition.missed, definition.intruders
    axiom = ax.EquivalentClasses(frozenset({ex.Class(settings.defined), expression}))
    fit = Fit(
        settings.defined,
        length(expression),
        len(positives) - len(missed),
        len(intruders),
        len(missed),
        tuple(data.graph.terms.decode(intruders[:MOST_LISTED])),
        tuple(data.graph.terms.decode(missed[:MOST_LISTED])),
    )
    if settings.positive is None:
        (counts,) = data.count([axiom], Job())
        scored = axiom_candidate(axiom, counts, data.translator.shape_of(axiom))
    else:
        scored = axiom_candidate(axiom, _on_examples(fit, settings.negative is not None))
    notes, caution = [], ""
    if others := len(subtract(data.for_axioms.extensions.of(expression), examples)):
        notes.append(f"Outside the examples, it holds for {counted(others, 'node')}.")
    if few := least_support(expression, examples, data.for_axioms.extensions):
        caution = (
            f"One of its conditions decides only {counted(few, 'node')}: it may be an accident."
        )
    breaches = len(contradicting(expression, missed, data.for_axioms.extensions))
    return replace(scored, fit=fit, breaches=breaches, notes=tuple(notes), caution=caution)


def _sides(data: LocalDataset, settings: DefinitionSettings, job: Job) -> tuple[NodeSet, NodeSet]:
    """Return the positive and the negative examples."""
    typed = data.typed
    if settings.positive is not None:
        positives = listed_nodes(typed, settings.positive, "positive example", job)
    elif not len(positives := typed.instances(settings.defined)):
        raise InputError(f"the data has no instances of {settings.defined}")
    if settings.negative is not None:
        return positives, listed_nodes(typed, settings.negative, "negative example", job)
    if not len(negatives := subtract(typed.individuals, positives)):
        raise InputError("the data has no other nodes to tell these from")
    return positives, negatives


def _on_examples(fit: Fit, has_listed_negatives: bool) -> Counts:
    """Count both inclusions on the examples, and return the weaker, as for any equivalence.

    Only a node that the user listed as negative is an exception.
    """
    hits, intruders = fit.true_positives, fit.false_positives
    necessary = Counts(hits + fit.false_negatives, hits)
    sufficient = Counts(hits + intruders, hits, intruders if has_listed_negatives else 0)
    return weakest([necessary, sufficient])
