"""Notes on what the counts of a scored axiom would hide, or would seem to say and do not."""

from dataclasses import replace

from miner.evidence.dataset import Dataset
from miner.evidence.health import integers_of
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate, Counts, Statement
from miner.model.terms import Term
from miner.model.values import INTEGER_RANGES
from miner.model.vocabulary import is_reserved

_OF_BREACHES = "of the instances have"


def with_notes(candidate: Candidate, known: set[Term], data: Dataset, job: Job) -> Candidate:
    """Return the candidate with every note that applies to it.

    `known` are the classes and properties of the data and the ontology.
    """
    candidate = _with_unknown_names(candidate, known)
    return with_breaches(_with_fitting_values(candidate, data, job), data, job)


def _with_unknown_names(candidate: Candidate, known: set[Term]) -> Candidate:
    """Note the names that are not known.

    A misspelt IRI has no instances, and would pass for a refutation.
    """
    if candidate.counts.confirmations or not isinstance(candidate.statement, ax.Axiom):
        return candidate
    terms = {entity.iri for entity in ax.signature(candidate.statement)} - known
    if not (unknown := sorted(term for term in terms if not is_reserved(term))):
        return candidate
    return _noted(candidate, f"Neither the data nor the ontology has {' or '.join(unknown)}.")


def _with_fitting_values(candidate: Candidate, data: Dataset, job: Job) -> Candidate:
    """Note how many misses are integers in the right range, but of another datatype.

    A plain 5 is not written as an xsd:nonNegativeInteger, but to a reasoner it is one.
    """
    axiom = candidate.statement
    match axiom:
        case ax.PropertyRange(property, ex.Datatype(datatype)) if datatype in INTEGER_RANGES:
            by_value: ax.Axiom = ax.PropertyRange(property, integers_of(datatype))
        case ax.SubClassOf(
            sub,
            ex.SomeValuesFrom(_, ex.Datatype(datatype))
            | ex.AllValuesFrom(_, ex.Datatype(datatype)) as sup,
        ) if datatype in INTEGER_RANGES:
            by_value = ax.SubClassOf(sub, replace(sup, filler=integers_of(datatype)))
        case _:
            return candidate
    if not candidate.counts.misses:
        return candidate
    (counts,) = data.count([by_value], job)
    if (more := counts.confirmations - candidate.counts.confirmations) <= 0:
        return candidate
    note = f"{more:,} of the misses are integers that fit, written with another datatype."
    return _noted(candidate, f"{note} A reasoner accepts those, and a validator does not.")


def with_breaches(candidate: Candidate, data: Dataset, job: Job) -> Candidate:
    """Count and note the instances whose own values break an `only` or an upper bound.

    The ARI calls them undecided, since a type that excludes the superclass is all it looks for.
    """
    if not (breach := breach_of(candidate.statement)):
        return candidate
    (counts,) = data.count([breach], job) if candidate.counts.misses else [Counts()]
    if not counts.known:
        return candidate
    notes = tuple(note for note in candidate.notes if _OF_BREACHES not in note)
    candidate = replace(candidate, breaches=0, notes=notes)  # those of an earlier count
    if not counts.confirmations:
        return candidate
    if isinstance(breach.sup, ex.Cardinality):
        fault = "more values than are allowed"
    else:
        fault = "a value that is not known to be of the required kind"
    note = f"{counts.confirmations:,} {_OF_BREACHES} {fault}."
    return _noted(replace(candidate, breaches=counts.confirmations), note)


def breach_of(statement: Statement) -> ax.SubClassOf | None:
    """Return the axiom that an instance confirms by breaking this `only` or upper bound."""
    match statement:
        case ax.SubClassOf(sub, ex.AllValuesFrom(property, filler)):
            return ax.SubClassOf(sub, ex.SomeValuesFrom(property, ex.ComplementOf(filler)))
        case ax.SubClassOf(sub, ex.Cardinality(bound, count, property, filler)) if (
            bound != ex.Bound.MIN
        ):
            return ax.SubClassOf(sub, ex.Cardinality(ex.Bound.MIN, count + 1, property, filler))
    return None


def _noted(candidate: Candidate, note: str) -> Candidate:
    return replace(candidate, notes=(*candidate.notes, note))
