"""Fetching a large endpoint's size and lists while the user already works with it."""

from desktop.session import Session
from miner.jobs import Job
from miner.workflows.workspace import Workspace

_SLOT = "endpoint lists"


def complete_first_look(session: Session) -> None:
    """Start fetching what the first look at an endpoint left out, if the workspace has one.

    Call it for each new workspace, since it also discards the fetch for the one before.
    """
    session.jobs.discard(_SLOT)
    workspace = session.workspace
    if not workspace.source.is_endpoint:
        return
    from miner.workflows.data.endpoints import completed, is_first_look

    def complete(job: Job) -> Workspace:
        source = workspace.source
        data = completed(workspace.dataset, source, workspace.ontology, job)
        return session.named(workspace.with_dataset(source, data, job))

    if is_first_look(workspace.data):
        session.jobs.start(_SLOT, complete, session.set_workspace)
