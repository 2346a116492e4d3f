"""Scoring axioms that the user typed, listed, or already has in her ontology."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from miner.evidence.scoring import score
from miner.files.text import read_text
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate, Tolerance
from miner.model.terms import Term
from miner.model.vocabulary import is_reserved
from miner.syntax.axiom_list import is_axiom_list, parse_axiom_list
from miner.syntax.functional.writer import functional
from miner.syntax.names import Kind
from miner.workflows.workspace import Workspace

_BATCH = 16


def read_axioms(path: Path, workspace: Workspace, job: Job) -> list[ax.Axiom]:
    """From a list with one axiom on each line, or from an ontology file."""
    text = read_text(path, job)
    if is_axiom_list(text):
        return parse_axiom_list(text, workspace.names, path)
    ontology = workspace.ontology
    if ontology.path is None or not ontology.path.samefile(path):
        from miner.ontology.opening import open_ontology

        ontology = open_ontology(path, job)
        workspace.names.add_labels(ontology.triples)
        if ontology.hierarchy.edges - workspace.dataset.hierarchy.edges:
            job.warn(
                f"The hierarchy of {path.name} is being tested, so it is not used to find"
                " instances. To use it, give the file as the ontology too."
            )
    return sorted(ontology.axioms, key=functional)


def score_axioms(
    axioms: Iterable[ax.Axiom], workspace: Workspace, tolerance: Tolerance, job: Job
) -> Iterator[Candidate]:
    """In the order given, or for a set in their canonical order."""
    listed = sorted(axioms, key=functional) if isinstance(axioms, frozenset | set) else list(axioms)
    known = set().union(*map(workspace.names.entities, Kind))
    for start in range(0, len(listed), _BATCH):
        job.progress("Scoring axioms", start, len(listed))
        for candidate in score(listed[start : start + _BATCH], workspace.dataset, tolerance, job):
            yield _with_breaches(_with_unknown_names(candidate, known), workspace, job)


def contradicted_first(candidates: Iterable[Candidate]) -> list[Candidate]:
    """Then the undecided, the confirmed, the unused, and last what could not be scored."""

    def rank(candidate: Candidate) -> tuple[bool, bool, bool, float]:
        counts = candidate.counts
        return (
            not counts.known,
            not counts.reference,
            not candidate.contradicted,
            candidate.ari or 0,
        )

    return sorted(candidates, key=rank)


def _with_unknown_names(candidate: Candidate, known: set[Term]) -> Candidate:
    """A misspelt IRI has no instances, and would pass for a refutation."""
    assert isinstance(candidate.statement, ax.Axiom)
    terms = {entity.iri for entity in ax.signature(candidate.statement)} - known
    if not (unknown := sorted(term for term in terms if not is_reserved(term))):
        return candidate
    note = f"Neither the data nor the ontology has {' or '.join(unknown)}."
    return replace(candidate, notes=(*candidate.notes, note))


def _with_breaches(candidate: Candidate, workspace: Workspace, job: Job) -> Candidate:
    """Counts the instances whose own values break an `only` or an upper bound.

    The ARI calls them undecided, since a type that excludes the superclass is all it looks for.
    """
    axiom = candidate.statement
    if not isinstance(axiom, ax.SubClassOf) or not candidate.counts.misses:
        return candidate
    match axiom.sup:
        case ex.AllValuesFrom(property, filler):
            breach: ex.Expression = ex.SomeValuesFrom(property, ex.ComplementOf(filler))
            fault = "a value that is not known to be of the required kind"
        case ex.Cardinality(bound, count, property, filler) if bound != ex.Bound.MIN:
            breach = ex.Cardinality(ex.Bound.MIN, count + 1, property, filler)
            fault = "more values than are allowed"
        case _:
            return candidate
    (counts,) = workspace.dataset.count([ax.SubClassOf(axiom.sub, breach)], job)
    if not counts.confirmations:
        return candidate
    note = f"{counts.confirmations:,} of the instances have {fault}."
    return replace(candidate, breaches=counts.confirmations, notes=(*candidate.notes, note))
