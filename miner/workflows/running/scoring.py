"""Scoring axioms that the user typed, listed, or already has in her ontology."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from miner.evidence.scoring import score
from miner.files.contexts import given_places
from miner.files.text import read_text
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model.candidates import Candidate, Tolerance
from miner.model.terms import Term
from miner.syntax.axiom_list import is_axiom_list, parse_axiom_list
from miner.syntax.functional.writer import functional
from miner.syntax.names import Kind
from miner.workflows.running.new_classes import as_untested
from miner.workflows.running.scoring_notes import with_notes
from miner.workflows.workspace import Workspace

_BATCH = 16


def read_axioms(path: Path, workspace: Workspace, job: Job) -> list[ax.Axiom]:
    """Read the axioms of a list with one on each line, or of an ontology file.

    The workspace learns the names of an ontology that is not its own.
    """
    text = read_text(path, job)
    if is_axiom_list(text):
        return parse_axiom_list(text, workspace.names, path)
    ontology = workspace.ontology
    if ontology.path is None or not ontology.path.samefile(path):
        from miner.ontology.opening import open_ontology

        ontology = open_ontology(path, job, given_places(workspace.source.contexts))
        workspace.names.add_labels(ontology.labels)
        for kind, terms in (
            (Kind.CLASS, ontology.classes),
            (Kind.DATATYPE, ontology.datatypes),
            (Kind.OBJECT_PROPERTY, ontology.object_properties | ontology.untyped_properties),
            (Kind.DATA_PROPERTY, ontology.data_properties),
        ):
            workspace.names.add_entities(kind, terms)
        if ontology.hierarchy.edges - workspace.dataset.hierarchy.edges:
            job.warn(
                f"The hierarchy of {path.name} is being tested, so it is not used to find"
                " instances. To use it, give the file as the ontology too."
            )
    return sorted(ontology.axioms, key=functional)


def score_axioms(
    axioms: Iterable[ax.Axiom],
    workspace: Workspace,
    tolerance: Tolerance,
    job: Job,
    scorer: Callable[..., list[Candidate]] = score,
) -> Iterator[Candidate]:
    """Yield each axiom with its counts and notes, in the order given. A set is sorted first."""
    listed = sorted(axioms, key=functional) if isinstance(axioms, frozenset | set) else list(axioms)
    known = set[Term]().union(*map(workspace.names.entities, Kind))
    for start in range(0, len(listed), _BATCH):
        job.progress("Scoring axioms", start, len(listed))
        for candidate in scorer(listed[start : start + _BATCH], workspace.dataset, tolerance, job):
            if untested := as_untested(candidate, workspace, job):
                yield untested
            else:
                yield with_notes(candidate, known, workspace.dataset, job)


def contradicted_first(candidates: Iterable[Candidate]) -> list[Candidate]:
    """Sort candidates with the contradicted first.

    Then come the undecided, the confirmed, the unused, and last what could not be scored.
    """

    def rank(candidate: Candidate) -> tuple[bool, bool, bool, float]:
        counts = candidate.counts
        return (
            not counts.known,
            not counts.reference,
            not candidate.contradicted,
            candidate.ari or 0,
        )

    return sorted(candidates, key=rank)
