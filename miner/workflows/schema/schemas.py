"""The schema of a workspace, and what a run keeps of it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from miner.jobs import Job
from miner.model.candidates import Candidate, Status
from miner.model.terms import Term
from miner.reports.run_file import Run
from miner.reports.run_names import names_of
from miner.reports.schema.background import Background, background_of
from miner.reports.schema.facts import IS_A, Fact, is_named
from miner.reports.schema.schema import Schema, Standing, standings
from miner.syntax.statements import id_of
from miner.workflows.running.methods import method_named
from miner.workflows.schema.examples import uses_of
from miner.workflows.workspace import Workspace


def background_in(
    workspace: Workspace,
    job: Job | None,
    also: Sequence[Term] = (),
    sizes: Mapping[Term, int] | None = None,
) -> Background:
    """Return the classes of a workspace, with what its ontology states of them.

    Without a job, an endpoint is asked nothing.
    """
    data = workspace.data
    if sizes is None:
        sizes = dict(data.class_sizes(job or Job())) if data and (job or data.whole) else {}
    return background_of(
        workspace.ontology, data, workspace.names, sizes, workspace.data_properties, also
    )


def with_schema(
    run: Run,
    workspace: Workspace,
    job: Job | None = None,
    accepted: Sequence[Candidate] = (),
    suggested: Sequence[Candidate] | None = None,
) -> Run:
    """Return the run with all that a diagram or a page needs.

    Without a job, an endpoint is asked nothing.
    """
    names, data = workspace.names, workspace.data
    accepted_ids = [id_of(candidate.statement) for candidate in accepted]
    background = replace(background_in(workspace, job), accepted=accepted_ids)
    if data and (job or data.whole):
        drawn = [
            (candidate, standing)
            for candidate, standing in standings(_proposed(run, suggested), accepted)
            if standing != Standing.STATED
        ]
        uses = uses_of(Schema(background, drawn, names), data, job or Job())
        background = replace(background, uses=uses)
    terms = background.terms()
    return replace(
        run,
        schema=background.to_json(),
        labels={**run.labels, **names.given_labels(terms)},
        homonyms=sorted({*run.homonyms, *filter(names.is_homonym, terms)}),
    )


def schema_of(run: Run, suggested: Sequence[Candidate] | None = None) -> Schema:
    """Return the schema that a run holds. Unless others are given, it suggests the recommended."""
    background = stored_background(run)
    ids = set(background.accepted)
    accepted = (
        [candidate for candidate in run.candidates if id_of(candidate.statement) in ids]
        if ids
        else []
    )
    return Schema(background, standings(_proposed(run, suggested), accepted), names_of(run))


def stored_background(run: Run) -> Background:
    """Return the background that a run holds.

    An older run file knows only the hierarchy among its own terms.
    """
    if run.schema:
        return Background.from_json(run.schema)
    edges = ((lower, upper) for lower, uppers in run.superclasses.items() for upper in uppers)
    return Background(
        [
            Fact(lower, IS_A, target=upper)
            for lower, upper in edges
            if is_named(lower) and is_named(upper)
        ]
    )


def _proposed(run: Run, suggested: Sequence[Candidate] | None) -> Sequence[Candidate]:
    """Return the run's candidates, so that just those to suggest are marked as recommended.

    Scoring and validating recommend little, so what they passed is suggested.
    """
    if suggested is None and method_named(run.method).suggests_passed:
        suggested = [candidate for candidate in run.candidates if candidate.accepted]
    if suggested is None:
        return run.candidates
    stated = [
        candidate for candidate in run.candidates if candidate.review.status == Status.ASSERTED
    ]
    return stated + [
        replace(candidate, review=replace(candidate.review, recommended=True))
        for candidate in suggested
    ]
