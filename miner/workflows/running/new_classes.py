"""Sparing a class that has just been defined the verdict of data which cannot know of it yet."""

from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Basis, Candidate, Counts
from miner.model.shapes import Shape
from miner.workflows.workspace import Workspace


def as_untested(candidate: Candidate, workspace: Workspace, job: Job) -> Candidate | None:
    """Return the candidate without counts if it has misses only for want of a class's instances.

    That is so for an axiom about a class that is not saved yet, and for the definition of any
    class that the ontology states. Return None for all others.
    """
    axiom, names = candidate.statement, workspace.names
    if isinstance(axiom, Shape) or not candidate.counts.misses:
        return None
    classes = {entity for entity in ax.signature(axiom) if isinstance(entity, ex.Class)}
    new = {named for named in classes if names.is_pending(named.iri)}
    defined, definition = _sides(axiom) or (None, None)
    if defined and axiom in workspace.ontology.axioms:
        new.add(defined)
    for named in sorted(new, key=lambda named: named.iri):
        if _size(named, workspace, job) == 0:
            remark = f"{names.label(named.iri)} has no instances yet"
            covered = definition and named == defined and _size(definition, workspace, job)
            if covered:
                remark += f", and its definition covers {covered:,}"
            counts = Counts(basis=Basis.UNSCORABLE, remark=remark)
            return Candidate(axiom, counts, shape=candidate.shape, origin=candidate.origin)
    return None


def _sides(axiom: ax.Axiom) -> tuple[ex.Class, ex.Expression] | None:
    """Return the class that an axiom defines by an expression, with that expression."""
    if isinstance(axiom, ax.EquivalentClasses) and len(axiom.operands) == 2:
        first, second = sorted(axiom.operands, key=lambda side: not isinstance(side, ex.Class))
        if isinstance(first, ex.Class) and not isinstance(second, ex.Class):
            return first, second
    return None


def _size(expression: ex.Expression, workspace: Workspace, job: Job) -> int | None:
    (counts,) = workspace.dataset.count([ax.SubClassOf(expression, ex.THING)], job)
    return counts.reference if counts.known else None
