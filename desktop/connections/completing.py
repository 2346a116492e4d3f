"""The size and the lists of a large endpoint arrive while the user already works with it."""

from desktop.session import Session
from miner.jobs import Job
from miner.workflows.workspace import Workspace

_SLOT = "endpoint lists"


def complete_first_look(session: Session) -> None:
    """For each new workspace."""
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
