"""The checks before saving as warnings, for the command line and the Python API."""

from collections.abc import Mapping, Sequence

from miner.jobs import Job
from miner.model.axioms import Axiom
from miner.model.candidates import Candidate, Counts
from miner.review.before_saving import structural_problems
from miner.review.hermit_check import reasoner_available, reasoner_warnings
from miner.workflows.workspace import Workspace

_MOST_WARNINGS = 10


def warn_of_problems(
    added: Sequence[Axiom], counted: Mapping[Axiom, Candidate], workspace: Workspace, job: Job
) -> None:
    """Warn of what the built-in check finds. `counted` has those axioms that come from a run."""
    candidates = [counted.get(axiom) or Candidate(axiom, Counts()) for axiom in added]
    problems = structural_problems(
        workspace.ontology, candidates, workspace.names, workspace.data, job
    )
    for problem in problems[:_MOST_WARNINGS]:
        job.warn(problem.message)
    if len(problems) > _MOST_WARNINGS:
        job.warn(f"There are {len(problems) - _MOST_WARNINGS:,} more such warnings.")


def warn_of_reasoning(
    added: Sequence[Axiom], workspace: Workspace, job: Job, seconds: float
) -> None:
    """Give HermiT a little time, if there is Java, and warn of what it finds."""
    if added and reasoner_available():
        ontology, names = workspace.ontology, workspace.names
        for warning in reasoner_warnings(ontology, added, names, job, seconds, workspace.data):
            job.warn(warning)
