"""Making an edit pending, once it is known that the files can take it."""

from collections.abc import Sequence

from desktop.session import Session
from miner.jobs import Job
from miner.model.candidates import Candidate
from miner.model.shapes import Shape
from miner.syntax.display import display_tokens
from miner.syntax.quantities import counted
from miner.syntax.tokens import plain_text
from miner.workflows.projects.edits import edit_step


def stage(session: Session, added: Sequence[Candidate], removed: Sequence[Candidate] = ()) -> None:
    """Add some statements and remove others, as one pending step.

    A removal is first tried on the text of the files. If it is refused, nothing changes.
    """
    workspace = session.workspace
    going = [*session.decisions.unsaved_removals(), *(old.statement for old in removed)]
    new = [form.statement for form in added if not isinstance(form.statement, Shape)]
    coming = [*session.decisions.unsaved_axioms(), *new]

    def try_removing(job: Job) -> None:
        from miner.workflows.writing.removing import ToRemove, cut_ontology

        cut_ontology(workspace.ontology, ToRemove(going, workspace.names), coming, job)

    def take(_: None = None) -> None:
        if session.workspace.ontology is workspace.ontology:
            session.take_changes(edit_step(added, removed, session.decisions))
            _announce(session, added, removed)

    if removed:
        session.jobs.start("removal", try_removing, take, "Checking the removal")
    else:
        take()


def _announce(session: Session, added: Sequence[Candidate], removed: Sequence[Candidate]) -> None:
    names = session.workspace.names
    old, new = (
        display_tokens(forms[0].statement, names) if forms else [] for forms in (removed, added)
    )
    if added and removed:
        others = f" and {len(removed) - 1} more" if removed[1:] else ""
        text = f"replace “{plain_text(old)}”{others} with “{plain_text(new)}”"
    elif len(removed) > 1:
        text = f"remove {counted(len(removed), 'statement')}"
    elif removed:
        text = f"remove “{plain_text(old)}”"
    else:
        text = f"add “{plain_text(new)}”" + (f" and {len(added) - 1} more" if added[1:] else "")
    session.notify(f"Saving will {text}.", "good", about=[*old, *new])
