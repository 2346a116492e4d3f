"""Restoring the shapes whose lists Protégé has emptied, as a part of saving them again."""

from collections.abc import Iterable

from miner.jobs import Job
from miner.model.candidates import Candidate
from miner.ontology.emptied_lists import EmptiedConstraints
from miner.ontology.insertion.additions import Unwritable
from miner.ontology.ontology import Ontology
from miner.ontology.opening import with_texts
from miner.ontology.removal.removing import proved_cut
from miner.syntax.triple_index import TripleIndex
from miner.workflows.writing.removing import CutOntology
from miner.workflows.writing.saving_shapes import ShapesToSave


def restorable(ontology: Ontology, candidates: Iterable[Candidate]) -> list[Candidate]:
    """Return the candidates whose shapes are in the ontology's files with an emptied list."""
    emptied = [EmptiedConstraints(TripleIndex(file.outline)) for file in ontology.emptied_lists]
    return [
        candidate
        for candidate in candidates
        if candidate.shape and any(file.were_of(candidate.shape) for file in emptied)
    ]


def cut_emptied(ontology: Ontology, saved: ShapesToSave, job: Job) -> CutOntology | None:
    """Plan the cuts of the emptied constraints that saving these shapes writes anew, if any."""
    candidates = restorable(ontology, [*saved.accepted, *saved.of_axioms])
    if not (shapes := [candidate.shape for candidate in candidates if candidate.shape]):
        return None
    removals = {}
    for file in ontology.emptied_lists:
        try:
            removal = proved_cut(
                file, ontology, lambda index: EmptiedConstraints(index).left_of(shapes), job
            )
        except Unwritable as obstacle:
            job.warn(f"The emptied lists stay in {file.path.name}: {obstacle}.")
            continue
        if removal.cuts:
            removals[file.path.resolve()] = removal
    rest = with_texts(ontology, [removal.rest for removal in removals.values()], job)
    return CutOntology(removals, rest) if removals else None
