"""The search of a check: counting every axiom and shape that the user relies on."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from miner.errors import EndpointError
from miner.evidence.health import MOST_MISSES_KEPT, score_as_checked, with_misses
from miner.evidence.scoring import judge
from miner.evidence.shapes.unfolding import singly
from miner.jobs import Job
from miner.model.axioms import Axiom, OtherAxiom
from miner.model.candidates import Candidate, Missed, Review, Statement, Status, Tolerance
from miner.model.shapes import Shape
from miner.model.stray_terms import StrayTerm
from miner.model.term_axioms import annotation_in, declared_by
from miner.model.vocabulary import SH
from miner.syntax.quantities import counted
from miner.syntax.shacl.reader import IllFormedShape, read_shapes
from miner.syntax.shacl.triples import shown
from miner.syntax.shacl.without_lists import with_choices
from miner.syntax.shacl.writer import canonical_form
from miner.workflows.data.mismatch import untested_note
from miner.workflows.running.scoring import score_axioms
from miner.workflows.running.stray_terms import stray_terms
from miner.workflows.workspace import Workspace


@dataclass(frozen=True)
class CheckSettings:
    """What to check besides the ontology and its own shapes."""

    shapes: Sequence[Shape] = ()  # of other files
    problems: Sequence[IllFormedShape] = ()  # in those files
    unsaved: Sequence[Statement] = ()  # accepted, and in no file yet


@dataclass(frozen=True)
class Ending:
    """The `SearchState` with which a check ends."""

    terms: Sequence[StrayTerm]
    ill_formed: int  # shapes that could not be read, and so were not checked

    def run_fields(self) -> Mapping[str, Any]:
        return {"terms": tuple(self.terms), "ill_formed": self.ill_formed}

    def amended(self, candidate: Candidate) -> Candidate:
        return candidate


def count_everything(
    settings: CheckSettings, workspace: Workspace, tolerance: Tolerance, job: Job
) -> Iterator[Candidate | Ending]:
    """Yield the axioms and then the shapes, each with the nodes that miss it, in a fixed order.

    A shape is taken apart into its constraints. So a broken one is not lost in the sums, and each
    keeps its id when its shape gains another.
    """
    saved_shapes, problems = _saved_shapes(settings, workspace, job)
    unsaved = set(settings.unsaved)
    axioms: set[Axiom] = {axiom for axiom in unsaved if not isinstance(axiom, Shape)}
    axioms = {axiom for axiom in axioms if not (declared_by(axiom) or annotation_in(axiom))}
    axioms |= workspace.ontology.axioms
    if others := {axiom for axiom in axioms if isinstance(axiom, OtherAxiom)}:
        job.warn(f"Left out: {counted(len(others), 'axiom')} of kinds that cannot be counted.")
    for candidate in score_axioms(axioms - others, workspace, tolerance, job, score_as_checked):
        is_saved = candidate.statement in workspace.ontology.axioms
        with _naming_misses(job):
            candidate = with_misses(candidate, workspace.dataset, job)
        yield replace(candidate, shape=None, review=_review(is_saved))
    saved = _constraints(saved_shapes)
    shapes = _constraints(shape for shape in unsaved if isinstance(shape, Shape)) | saved
    forms = sorted(shapes)
    judged = _counted_shapes([shapes[form] for form in forms], workspace, tolerance, job)
    for form, candidate in zip(forms, judged, strict=True):
        yield replace(candidate, review=_review(form in saved))
    yield Ending(stray_terms(workspace, job), len(problems))


def _review(is_saved: bool) -> Review:
    return Review(Status.ASSERTED if is_saved else Status.NEW)


def _saved_shapes(
    settings: CheckSettings, workspace: Workspace, job: Job
) -> tuple[list[Shape], list[IllFormedShape]]:
    """Return the shapes in the user's files, and warn of those that cannot be checked in full."""
    ontology = workspace.ontology
    shapes, problems = list(settings.shapes), list(settings.problems)
    for triples in (ontology.outline, ontology.shapes_file.triples if ontology.shapes_file else ()):
        if any(predicate in SH for predicate in {predicate for _, predicate, _ in triples}):
            held = read_shapes(triples, ontology.prefixes)
            shapes += held.shapes
            problems += held.problems
    for problem in problems:
        name = workspace.names.short(problem.name) if problem.name else "A shape"
        job.warn(f"{name} is ill-formed, and is not checked: {problem.reason}")
    for term in sorted({term for shape in shapes for term in shape.unchecked}):
        job.warn(f"{shown(term)} is not supported, so it is not checked.")
    return shapes, problems


def _constraints(shapes: Iterable[Shape]) -> dict[str, Shape]:
    """Return a shape for each constraint that has a target, by its canonical form.

    A choice that was saved without a list comes back as it was accepted, and so with its id.
    """
    parts = (part for shape in shapes if shape.targets for part in singly(with_choices(shape)))
    return {canonical_form(part): part for part in parts}


def _counted_shapes(
    shapes: Sequence[Shape], workspace: Workspace, tolerance: Tolerance, job: Job
) -> Iterator[Candidate]:
    data, all_counts = workspace.dataset, []
    with closing(workspace.validator(are_from_file=True)) as validator:
        for start in range(0, len(shapes), data.batch_size):
            job.progress("Counting shapes", start, len(shapes))
            batch = shapes[start : start + data.batch_size]
            counts = validator.count(batch, job)
            all_counts += counts
            for shape, candidate in zip(batch, judge(batch, counts, data, tolerance), strict=True):
                if violations := candidate.counts.exceptions:
                    with _naming_misses(job):
                        results = validator.results(shape, candidate.counts, job, None)
                        nodes = {result.focus for result in islice(results, MOST_MISSES_KEPT)}
                        missed = Missed(tuple(sorted(nodes)), violations <= MOST_MISSES_KEPT)
                        candidate = replace(candidate, missed=missed)
                yield candidate
    if note := untested_note(shapes, all_counts, data, job):
        job.warn(note)


@contextmanager
def _naming_misses(job: Job) -> Iterator[None]:
    """Let the check go on if a server that has counted the misses cannot list them."""
    try:
        yield
    except EndpointError as error:
        job.warn(f"Some misses are not named: {error}")
